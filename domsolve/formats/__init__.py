"""Reading and writing graphs: the table of formats, and the way in to them."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from ..errors import InputError, look_up
from ..families import FAMILIES, generate
from ..families.line import line_graph, operand
from ..graph import Graph
from ..graph.columns import column_named, two_columns, usual_ends
from . import edges
from .detection import detect, is_graph6_stream
from .graphs import (
    adjacency,
    dot,
    epanet,
    gml,
    graph6,
    literals,
    markup,
    matpower,
    matrix,
    matrix_market,
    metis,
    neighbours,
    orlib,
    pace,
    pajek,
    sif,
    tparse,
    tuples,
)
from .source import CHUNK, Text, chunks, decode, gather, source_name
from .workbooks import is_workbook, sheet_as_csv


class Format(NamedTuple):
    read: Callable[[Text], Iterator[Graph]]
    write: Callable[[Graph], Iterator[str]] | None
    suffixes: str  # they settle what the content leaves open
    has_columns: bool = False


FORMATS = {
    "pace": Format(pace.read, pace.write, ".gr"),
    "dimacs": Format(pace.read, partial(pace.write, kind="edge", mark="e "), ".col .clq .dimacs"),
    "hgr": Format(pace.read, None, ".hgr"),
    "edges": Format(edges.read, edges.write, ".edges .edgelist .el", True),
    "csv": Format(edges.read, partial(edges.write, separator=","), "", True),
    "xlsx": Format(edges.read, None, "", True),
    "konect": Format(edges.read, None, "", True),
    "tuples": Format(tuples.read, None, "", True),
    "sif": Format(sif.read, None, ".sif"),
    "adjacency": Format(adjacency.read, adjacency.write, ""),
    "adjlist": Format(neighbours.read, None, ".adjlist"),
    "neighbours": Format(neighbours.read_with_colons, None, ""),
    "metis": Format(metis.read, None, ".graph .metis"),
    "matrix": Format(matrix.read, matrix.write, ""),
    "graph6": Format(graph6.read, graph6.write, ".g6 .graph6"),
    "sparse6": Format(graph6.read, partial(graph6.write, sparse=True), ".s6"),
    "digraph6": Format(graph6.read, None, ".d6"),
    "graphml": Format(markup.read_graphml, None, ".graphml"),
    "gml": Format(gml.read, None, ".gml"),
    "gexf": Format(markup.read_gexf, None, ".gexf"),
    "json": Format(literals.read, None, "", True),
    "dot": Format(dot.read, None, ".dot .gv"),
    "pajek": Format(pajek.read, None, ".paj"),
    "matpower": Format(matpower.read, None, ""),
    "epanet": Format(epanet.read, None, ""),
    "scp": Format(orlib.read_scp, None, ".scp"),
    "sets": Format(orlib.read_sets, None, ""),
    "pmed": Format(orlib.read_pmed, None, ""),
    "mtx": Format(matrix_market.read, None, ".mtx"),
    "tparse": Format(tparse.read, None, ".tparse"),
}
_ALIASES = {
    "gr": "pace",
    "edgelist": "edges",
    "unidom": "adjacency",
    "g6": "graph6",
    "s6": "sparse6",
    "sp": "dimacs",
    "tsv": "csv",
    "neighbors": "neighbours",
    "lst": "neighbours",
    "node-link": "json",
    "net": "pajek",
    "inp": "epanet",
    "rail": "scp",
}
_BY_SUFFIX = {suffix: name for name, known in FORMATS.items() for suffix in known.suffixes.split()}


def format_named(name: str) -> Format:
    return look_up("format", _ALIASES.get(str(name).lower(), name), FORMATS)


class Lines(NamedTuple):
    """Whole lines of a graph6 stream, as they arrive."""

    text: Text
    first: int


def read(
    source: Any,
    format: str | None = None,
    encoding: str | None = None,
    *,
    columns: Any = None,
    sheet: str | None = None,
    **choices: Any,
) -> Iterator[Graph | Lines]:
    """The graphs of a family or a file. A graph6 stream comes as lines, and may be endless."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a family such as 'queen:8', not {source!r}")
    if isinstance(source, str) and not os.path.exists(source):
        if source.lower().startswith("line:"):
            inner = operand(source)
            items = read(inner, format, encoding, columns=columns, sheet=sheet, **choices)
            yield from map(line_graph, each_graph(items))
            return
        if re.fullmatch(r"[\w-]{2,}:[^/\\]*", source) or source.lower() in FAMILIES:
            _refuse_unused(source, "a family", columns=columns, sheet=sheet)
            yield generate(source)
            return
    reader = format_named(format).read if format else None
    format = format and _ALIASES.get(format.lower(), format.lower())
    columns = None if columns is None else two_columns(columns)
    text = Text(source_name(source), b"", columns=columns, declared=bool(format), **choices)
    pieces = chunks(source)
    start = next(pieces, b"")
    while b"\n" not in start and len(start) < CHUNK and (more := next(pieces, b"")):
        start += more
    if reader in (None, graph6.read) and not (encoding or columns or sheet):
        if not start and (reader or re.search(r"^-$|\.(g6|s6|d6)(\.\w+)?$", os.fspath(source))):
            return  # a stream of no graphs, as a shard of geng's often is
        if is_graph6_stream(start, declared=bool(reader), piped=source == "-"):
            yield from _lines(text, chain([start], pieces))
            return
    data = gather(text.name, chain([start], pieces))
    if from_workbook := is_workbook(text.name, data):
        data, encoding = sheet_as_csv(text.name, data, sheet, partial(_is_header, columns)), "utf-8"
        format = None if format == "xlsx" else format
        text = replace(text, declared=bool(format))
    elif format == "xlsx" or sheet is not None:
        raise text.error("it is not an .xlsx workbook")
    text = replace(text, data=decode(text.name, data, encoding))
    del data
    format = format or detect(text, _BY_SUFFIX)
    if not FORMATS[format].has_columns:
        _refuse_unused(text.name, f"the format {format}", columns=columns)
    name = "xlsx" if from_workbook else format
    graphs = (replace(graph, format=graph.format or name) for graph in FORMATS[format].read(text))
    first_graph = next(graphs, None)
    if first_graph is None:
        raise text.error("there is no graph in it")
    yield from chain([first_graph], graphs)


def _is_header(columns: tuple[Any, Any] | None, row: list[str]) -> bool:
    is_named = columns and all(column_named(column, row) is not None for column in columns)
    return bool(
        is_named
        or (
            usual_ends(row)
            and not (columns and isinstance(columns[0], str) and not columns[0].isdigit())
        )
    )


def _refuse_unused(name: str, what: str, **options: Any) -> None:
    for option, value in options.items():
        if value is not None:
            raise InputError(f"{name}: --{option} is for tables of edges, not for {what}")


def _lines(text: Text, pieces: Iterator[bytes]) -> Iterator[Lines]:
    number, held = 1, b""
    for piece in chain(pieces, [b"\n"]):
        if b"\n" not in piece:  # a long line: wait for its end, within the limit on input
            piece = gather(text.name, _through_newline(piece, pieces))
        whole, _, rest = piece.rpartition(b"\n")
        yield Lines(replace(text, data=held + whole + b"\n"), number)
        number, held = number + piece.count(b"\n"), rest


def _through_newline(piece: bytes, pieces: Iterator[bytes]) -> Iterator[bytes]:
    yield piece
    while b"\n" not in piece:
        yield (piece := next(pieces, b"\n"))


def each_graph(items: Iterator[Graph | Lines]) -> Iterator[Graph]:
    for item in items:
        if isinstance(item, Graph):
            yield item
            continue
        for number, line in enumerate(item.text.data.decode("latin-1").split("\n"), item.first):
            if (graph := graph6.parse(item.text, line.rstrip("\x1a"), number)) is not None:
                yield graph


def only_graph(source: Any, items: Iterator[Graph | Lines]) -> Graph:
    graphs = list(islice(each_graph(items), 2))
    if len(graphs) != 1:
        held = "several" if graphs else "none"
        raise InputError(f"{source_name(source)}: expected one graph, but it holds {held}")
    return graphs[0]


def load(
    source: str | os.PathLike[str],
    format: str | None = None,
    *,
    directed: bool | None = None,
    header: bool | None = None,
    ignore_extra_columns: bool = False,
    encoding: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Graph:
    """Read a graph from a file, or build one of a family such as `queen:8`.

    The formats, by their names for `format`:

    - Tables of edges: `edges`, `csv`, `xlsx`, `konect`, `tuples`, `sif`.
    - Lists and matrices: `adjacency`, `adjlist`, `neighbours`, `metis`, `matrix`, `mtx`.
    - Graph files: `pace`, `dimacs`, `graph6`, `sparse6`, `digraph6`, `graphml`, `gml`, `gexf`,
      `json`, `dot`, `pajek`, `tparse`.
    - Networks and covers: `matpower`, `epanet`, `pmed`, `scp`, `hgr`, `sets`.

    The families:

    - Boards, as `name:rows[,columns]`, numbered row by row from 0: `queen`, `rook`, `bishop`,
      `king`, `knight`, `fiveleaper`, `grid`, `torus`, `torus-queen`, `torus-knight`; and
      `leaper:a,b,rows[,columns]`, `hexrook:side`, `trigrid:side`.
    - Others: `path:n`, `cycle:n`, `complete:n`, `hypercube:n`, `folded-cube:n`, `halved-cube:n`,
      `kneser:n,k`, `code:q,n[,r]`; and `line:SOURCE`, the line graph of a file or a family.

    Args:
        source: A family, the path of a file, which may be compressed, or `"-"` for standard input.
        format: The file's format. By default it is detected from the content.
        directed: Whether an edge u v lets only u dominate v. By default the file says, and a list
            of edges is undirected. False makes every arc go both ways.
        header: Whether the first row of a list of edges is a header (default: detected).
        ignore_extra_columns: Skip what follows the two vertices of an edge.
        encoding: The text's encoding (default: detected).
        columns: The two ends in a table of edges, by name or by position from 1.
        sheet: The name of the workbook's sheet that holds the graph.
        decimal: The decimal mark, `"."` or `","` (default: detected).

    Returns:
        The graph.

    Raises:
        InputError: If the file is malformed, can be read in two ways, or does not hold exactly one
            graph. The message names the line, or the option that settles the doubt.
        UnsupportedError: If the graph is too large.

    Warns:
        UserWarning: If the reader had to assume something.

    Examples:
        >>> import domsolve as ds
        >>> ds.load("grid:3,4")
        <Graph: 12 vertices, 17 edges>
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    items = read(
        source,
        format,
        encoding,
        directed=directed,
        header=header,
        ignore_extra_columns=ignore_extra_columns,
        columns=columns,
        sheet=sheet,
        decimal=decimal,
    )
    return only_graph(source, items)
