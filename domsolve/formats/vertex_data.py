"""A table of weights, radii and other values, with a row for each vertex."""

import difflib
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..graph import Graph
from ..graph.columns import AXES, usual_ends, words_of
from ..problem.sets import truth_of
from ..support.sparse import Array
from .labels import Names
from .numbers import Kind, read_numbers
from .source import Text
from .table import Table, delimited

KINDS = {  # None is yes or no
    "weight": Kind(signed=True),
    "radius": Kind(whole=True, infinite=True),
    "outside": Kind(whole=True, infinite=True),
    "demand": Kind(whole=True),
    "profit": Kind(),
    "propagating": None,
}
COLUMNS = tuple(KINDS)
_COMMON_WORDS = ("demand", "profit")  # a table may well have a `demand_mw` or a `profile` too
_KEYS = ("id", "name", "label", "node", "node id", "vertex id", "bus", "bus id", "junction", "site")


@dataclass(frozen=True, eq=False)
class VertexTable:
    graph: Graph
    header: Table
    body: Table
    names: list[str]  # in lower case
    key: int  # the column of the vertices
    decimal: str | None

    @classmethod
    def of(
        cls,
        text: Text,
        graph: Graph,
        wanted: Sequence[str],
        decimal: str | None = None,
        key: str | None = None,
    ) -> "VertexTable":
        """The header is the row with most of the `wanted` names. `key` is `--vertex-column`."""
        rows, top = _header(text, wanted, key)
        names, body = [name.lower() for name in rows.row(top)], rows[top + 1 :]
        for name in {"vertex", *wanted}:
            if names.count(name) > 1:
                raise rows.error(top, f"the column {name!r} comes twice")
        header = rows[top : top + 1]
        return cls(graph, header, body, names, _key(header, names, wanted, key), decimal)

    @cached_property
    def vertices(self) -> Array:
        body, width = self.body, len(self.names)
        body.expect((self.key < body.width) & (body.width <= width), f"{width} columns")
        indices = _vertices(body, body.first + self.key, self.graph)
        body.expect(np.bincount(indices)[indices] == 1, "each vertex only once")
        return indices

    def values(self, name: str, kind: Kind | None) -> list[Any]:
        """One for each vertex, or None. With no `kind`, they are yes or no."""
        column, vertices = self.names.index(name), self.vertices
        filled = self.body.width > column
        rows, table = self.body[filled], (self.body, (self.key,))
        if kind is None:
            which, distinct = _truths(rows, column, name)
        else:
            which, distinct = read_numbers(rows, column, name, kind, self.decimal, table)
        values = np.full(len(self.graph), None)
        values[vertices[filled]] = np.array(distinct, object)[which]
        return list(values)

    def usual(
        self, columns: Sequence[str], asked: Collection[str] = (), lengths: bool = False
    ) -> dict[str, list[Any]]:
        """Those of `columns` that are there. The caller reads the `asked` ones itself."""
        names, text = self.names, self.body.text
        is_used = bool({*columns, *asked} & set(names))
        for name in names:
            near = difflib.get_close_matches(name, columns, 1, 0.7) or [
                c for c in columns if name.startswith(c)
            ]
            if name not in (*COLUMNS, *columns, *asked) and near and near[0] not in names:
                if near[0] not in _COMMON_WORDS or not is_used:
                    raise self.header.error(
                        0, f"unknown column {name!r}; did you mean {near[0]!r}?"
                    )
                text.note(f"the column {name!r} is ignored; did you mean {near[0]!r}?")
        if not is_used and not (self.axes and len(names) == 3):
            hint = ", or name another, as in --weight COLUMN" * ("weight" in columns)
            raise self.header.error(0, f"expected one of the columns {', '.join(columns)}{hint}")
        data = {}
        for name in (name for name in columns if name in names):
            kind = KINDS.get(name, Kind(whole=True, signed=True))
            is_length = lengths and kind and kind.infinite
            data[name] = self.values(name, Kind(infinite=True) if is_length else kind)
        return data

    @property
    def axes(self) -> tuple[str, ...]:
        return next((pair for pair in AXES if set(pair) <= set(self.names)), ())


def read_vertex_data(
    text: Text, graph: Graph, columns: tuple[str, ...] = COLUMNS, *, lengths: bool = False
) -> dict[str, list[Any]]:
    """For each column that is there, a value or None for each vertex.

    With `lengths`, distances need not be whole.
    """
    return VertexTable.of(text, graph, columns).usual(columns, lengths=lengths)


def rate_header(wanted: Sequence[str], key: str | None, row: list[str]) -> int:
    """How like the header of vertex data a row is; 0 if not at all."""
    names = [cell.strip().lower() for cell in row]
    values = len({*wanted, *(axis for pair in AXES for axis in pair)}.intersection(names))
    if not str(key).isdigit() and (key or "vertex").lower() in names:
        return 100 + values
    return 0 if usual_ends(names) else values


def _header(text: Text, wanted: Sequence[str], key: str | None) -> tuple[Table, int]:
    """The table, and its header row. If that has only spaces in it, commas are decimal commas."""

    def best(rows: Table) -> tuple[int, int]:
        tops = range(min(len(rows), 10))
        return max(((rate_header(wanted, key, rows.row(i)), -i) for i in tops), default=(0, 0))

    tables = [delimited(text)]
    if best(tables[0])[0] < 100:
        with suppress(InputError):  # quotes that are right between commas are wrong between spaces
            tables.append(Table.of(text))
    rows = max(tables, key=best)
    rating, top = best(rows)
    if not rating:
        raise text.error(f"expected a header with 'vertex' and some of {', '.join(wanted)}")
    return rows, -top


def _key(header: Table, names: list[str], wanted: Sequence[str], key: str | None) -> int:
    if (given := (key or "vertex").lower()) in names:
        return names.index(given)
    if given in map(str, range(1, len(names) + 1)):
        return int(given) - 1
    if key is not None:
        raise header.error(0, f"--vertex-column: {unknown('column', key, filter(None, names))}")
    others = [i for i, name in enumerate(names) if name and name not in wanted]
    usual = [i for i in others if " ".join(words_of(names[i])) in _KEYS]
    if len(usual) != 1:
        raise header.error(
            0, "no column is called 'vertex'; say --vertex-column with its name or position"
        )
    if len(others) > 1:
        header.text.note(f"the vertices are those of the column {names[usual[0]]!r}")
    return usual[0]


def _vertices(rows: Table, fields: Array, graph: Graph) -> Array:
    if isinstance(graph.labels, range):
        indices = rows.integers[fields] - graph.labels.start
        if (rows.integers[fields] >= 0).all() and ((indices >= 0) & (indices < len(graph))).all():
            return np.asarray(indices)
    numbers, texts = rows.texts(fields)
    labels = list(map(Names(graph).get, texts))
    if None in labels:
        stranger = labels.index(None)
        raise rows.error(
            int((numbers == stranger).argmax()),
            f"vertex {texts[stranger][:60]!r} is not in the graph",
        )
    return np.asarray(graph.locate(labels, rows.text.name)[numbers])


def _truths(rows: Table, column: int, name: str) -> tuple[Array, list[Any]]:
    numbers, texts = rows.texts(rows.first + column)
    truths = []
    for number, text in enumerate(texts):
        try:
            truths.append(truth_of(text))
        except KeyError:
            rows.expect(numbers != number, f"yes or no, or 1 or 0, as {name}")
    return numbers, truths
