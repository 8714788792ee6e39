"""The formats with a `p` line: PACE graphs and hitting sets, and DIMACS."""

from collections.abc import Iterator

import numpy as np

from ...graph import Graph
from ...runtime.limits import check_size
from ..numbers import lengths_in
from ..source import Text
from ..table import ANY_SEPARATOR, Table


def declared(text: Text, letter: str, shape: str) -> tuple[str, list[int], Table]:
    """The kind and the numbers of the header line, and the rows that follow it."""
    table = Table.of(text, blanks=ANY_SEPARATOR, comments="#%cC")
    if not (is_header := table.starts_with(letter)).any():
        raise text.error(f"expected a line {shape!r}")
    row = int(is_header.argmax())
    table[:row].expect(
        (table.integers[table.first[:row]] < 0) & ~table[:row].starts_with("eab"), repr(shape)
    )
    numbers = table.integers[table.first[row] :][2 : table.width[row]]
    good = len(numbers) == len(shape.split()) - 2 and (numbers >= 0).all()
    table[row:].expect(np.array([good]), repr(shape))
    return table.row(row)[1].lower(), numbers.tolist(), table[row + 1 :]


def check_count(text: Text, found: int, expected: int, what: str) -> None:
    if found != expected:
        hint = "; is the file cut short?" if found < expected else ""
        raise text.error(f"the header declares {expected} {what}, but the file has {found}{hint}")


def read(text: Text) -> Iterator[Graph]:
    kind, (n, m), rows = declared(text, "p", "p ds VERTICES EDGES")
    if kind in ("cnf", "wcnf"):
        raise text.error("it is a formula in DIMACS CNF, not a graph")
    check_size(n, m, text.name)
    if kind == "hs":
        yield hitting_set(text, n, m, rows)
        return
    attributes, marked = {}, int(len(rows) > 0 and rows.starts_with("ean")[0])
    if marked and (is_value := rows.starts_with("n")).any():
        values, rows = rows[is_value], rows[~is_value]
        values.expect(values.width == 3, "'n VERTEX WEIGHT'")
        labels = (values.vertices(values.first + 1, n, 1) + 1).tolist()
        attributes["weight"] = dict(zip(labels, map(values.field, values.first + 2), strict=True))
        text.note("its vertex weights count only with --weight weight")
    if marked:
        rows.expect(rows.starts_with("ea"), "an edge 'e U V'")
    has_lengths = kind == "sp" or text.ignore_extra_columns or bool(text.length)
    is_table = bool(marked or (rows.width == rows.width[:1]).all())
    rows.expect(rows.width >= 2 + marked, "an edge of two vertices")
    rows.expect(
        (rows.width == 2 + marked) | has_lengths,
        "two vertices and no more" + " (see --ignore-extra-columns)" * is_table,
    )
    tails, heads = (rows.vertices(rows.first + marked + i, n, 1) for i in (0, 1))
    arcs, found = kind == "sp" and text.directed is None, len(rows)
    data = lengths_in(rows, marked + 2, tails, heads) if has_lengths else None
    del rows
    graph = Graph.from_indices(
        tails,
        heads,
        range(1, n + 1),
        arcs or bool(text.directed),
        attributes=attributes,
        edge_data=data,
        format="dimacs" if marked else "pace",
    )
    # Some DIMACS files list each edge both ways, and count it once.
    both_ways = marked and found == 2 * m == 2 * graph.number_of_edges()
    check_count(text, m if both_ways else found, m, "edges")
    if marked and kind != "sp" and text.directed is None and text.data.find(b"\na ") >= 0:
        text.note("it lists arcs, but is read as undirected; --directed keeps the arcs")
    if kind == "sp" and not text.length:
        text.note("distances count edges, unless you say --length length")
    yield graph.simplest() if arcs else graph


def hitting_set(text: Text, n: int, m: int, rows: Table) -> Graph:
    """A digraph with an arc from each element to each of its sets."""
    check_count(text, len(rows), m, "sets")
    elements, sets = rows.vertices(rows.fields(), n, 1), n + np.repeat(np.arange(m), rows.width)
    names = [f"set{i}" for i in range(1, m + 1)]
    roles = {"candidates": range(1, n + 1), "targets": names}
    return Graph.from_indices(
        elements, sets, (*range(1, n + 1), *names), True, sets=roles, format="hgr"
    )


def write(graph: Graph, kind: str = "ds", mark: str = "") -> Iterator[str]:
    yield f"p {kind} {len(graph)} {graph.number_of_edges()}"
    tails, heads = ((ends + 1).tolist() for ends in graph.pairs())
    yield from (f"{mark}{u} {v}" for u, v in zip(tails, heads, strict=True))
