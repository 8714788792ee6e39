"""From parsed arguments to problems."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

from ..errors import InputError, unknown
from ..formats.labels import Names
from ..formats.numbers import Kind
from ..formats.solutions import chosen_in, read_groups
from ..formats.source import Text, read_text
from ..formats.vertex_data import COLUMNS, KINDS, VertexTable, rate_header
from ..graph import Graph
from ..problem import Problem
from ..problem.options import meaningless
from ..problem.sets import marked
from ..variants import variant_of

SET_FLAGS = ("candidates", "targets", "propagating", "require", "exclude")
NUMBER_FLAGS = ("radius", "demand", "budget", "share", "min_size", "max_size")
PLAIN_FLAGS = ("minimal", "maximal", "connected", "weight", "profit", "length", *NUMBER_FLAGS)
_GIVEN = {"weight": "weights", "profit": "profits", "propagating": "the propagating vertices"}


def has_only_a_variant(args: Namespace) -> bool:
    flags = (*SET_FLAGS, *PLAIN_FLAGS, "tied", "vertex_data", "vertex_column")
    return all(getattr(args, flag) is None or getattr(args, flag) is False for flag in flags)


def problem_of(args: Namespace, graph: Graph) -> Problem:
    options = {flag: getattr(args, flag) for flag in (*PLAIN_FLAGS, "sigma", "rho", "maximize")}
    table = _vertex_table(args, graph)
    for flag in (flag for flag in SET_FLAGS if getattr(args, flag) is not None):
        options[flag] = [
            v
            for given in getattr(args, flag)
            for group in _groups(args, graph, flag, given, table)
            for v in group
        ]
    if args.tied is not None:
        options["tied"] = [
            group for given in args.tied for group in _groups(args, graph, "tied", given)
        ]
    if table:
        options.update(_vertex_data(args, table))
    if table and table.axes and getattr(args, "plot", None):
        places = {
            axis: dict(zip(graph.labels, table.values(axis, Kind(signed=True)), strict=True))
            for axis in table.axes
        }
        graph = replace(graph, attributes={**graph.attributes, **places})
    return Problem(graph, args.variant, **options)


def _asked(args: Namespace) -> list[str]:
    """What the flags give that may be the name of a column."""
    sets = [given for flag in SET_FLAGS for given in getattr(args, flag) or ()]
    return [given.lower() for given in (args.weight, args.profit, *sets) if given]


def _vertex_table(args: Namespace, graph: Graph) -> VertexTable | None:
    if not args.vertex_data:
        if args.vertex_column is not None:
            raise InputError("--vertex-column needs --vertex-data")
        return None
    wanted = [*COLUMNS, *(name for name in _asked(args) if name[0].isalpha())]
    is_header = partial(rate_header, wanted, args.vertex_column)
    text = read_text(args.vertex_data, args.encoding, is_header)
    return VertexTable.of(text, graph, wanted, args.decimal, args.vertex_column)


def _is_column(table: VertexTable | None, flag: str, given: str) -> bool:
    """The graph's own attribute comes first."""
    if table is None or given.lower() not in table.names:
        return False
    if given in table.graph.attributes and given.lower() != flag:
        table.body.text.note(f"--{flag} takes the graph's attribute {given!r}, not this column")
    return given not in table.graph.attributes


def _vertex_data(args: Namespace, table: VertexTable) -> dict[str, Any]:
    """One table may serve several questions, so a column that this one can't use is passed over."""
    text, graph, kind = table.body.text, table.graph, variant_of(args.variant)
    named, asked = {}, _asked(args)
    for flag in ("weight", "profit"):
        if (given := getattr(args, flag)) and _is_column(table, flag, given):
            named[flag] = table.values(given.lower(), KINDS[flag])
        elif given and given not in graph.attributes:
            known = [*filter(None, table.names), *map(str, graph.attributes)]
            raise InputError(f"--{flag}: {unknown('column or node attribute', given, known)}")
    taken = {
        *named,
        *(flag for flag in SET_FLAGS if set(table.names) & _lower(getattr(args, flag))),
    }
    for name in sorted(({*SET_FLAGS} - {*COLUMNS} | taken) & {*table.names} - {*asked}):
        text.note(f"the column {name!r} is ignored, as --{name} does not name it")
    data = table.usual([name for name in COLUMNS if name not in taken], asked, bool(args.length))
    idle = meaningless(kind) & {"demand", "profit", "propagating"}
    if args.share is None and kind.measure != "dominated":
        idle.add("profit")
    empty = {name for name in data if all(value is None for value in data[name])}
    if empty == set(data) and not named:  # the table is there for them, so they are missed
        empty -= {"weight", "profit"}
    for name in list(data):
        if name in idle | empty:
            why = "has no use in this problem" if name in idle else "is empty"
            if name not in asked:
                text.note(f"the column {name!r} {why}, and is ignored")
            del data[name]
    for name in sorted({"weight", "profit", "propagating"} & set(data)):
        if getattr(args, name):
            raise InputError(f"both --{name} and the vertex data give {_GIVEN[name]}")
    for name in {"radius", "demand"} & set(data):  # the flag fills the empty cells
        data[name] = [getattr(args, name) if value is None else value for value in data[name]]
    if "propagating" in data:
        data["propagating"] = _marked(table, "propagating")
    _note_missing(args, table, {*data, *named})
    return data | named


def _note_missing(args: Namespace, table: VertexTable, read: set[str]) -> None:
    """A budget with no costs, or coverage with no populations, is more likely a misnamed column."""
    counts_targets = args.share is not None or variant_of(args.variant).measure == "dominated"
    wanted = {"weight": args.budget is not None, "profit": counts_targets}
    known = {"", table.names[table.key], *COLUMNS, *table.axes, *_asked(args)}
    unread = ", ".join([repr(name) for name in table.names if name not in known][:5])
    for flag in wanted if unread else ():
        if wanted[flag] and flag not in read and not getattr(args, flag):
            table.body.text.note(f"no column gives a {flag}; --{flag} can name one of {unread}")


def _lower(names: list[str] | None) -> set[str]:
    return {name.lower() for name in names or ()}


def _marked(table: VertexTable, name: str) -> list[Any]:
    cells = table.values(name, None)
    if name == "propagating" and not any(cells):  # it may mark just those that don't
        cells = [cell is None for cell in cells]
    return table.graph.name(marked(table.graph, cells, name).nonzero()[0])


def _groups(
    args: Namespace, graph: Graph, flag: str, given: str, table: VertexTable | None = None
) -> Any:
    """A name is a vertex, or else a named set, a node attribute or a column, in that order."""
    named = {**{name: [members] for name, members in graph.sets.items()}, **graph.groups}
    columns = [] if table is None else list(filter(None, table.names))
    if Names(graph).get(given) is None:
        if given.startswith("@"):
            text = read_text(given[1:], args.encoding)
            chosen = None if flag == "tied" else chosen_in(text, graph)
            return read_groups(text, graph) if chosen is None else [chosen]
        if given.lower() in named:
            return named[given.lower()]
        if table and _is_column(table, flag, given):
            return [_marked(table, given.lower())]
        if given in graph.attributes and flag != "tied":
            return [graph.name(marked(graph, given, f"--{flag}").nonzero()[0])]
        known = [*named, *columns, *map(str, graph.attributes)]
        if known and given[:1].isalpha() and all(isinstance(v, int) for v in graph.labels[:9]):
            kind = "named set" if len(known) == len(named) else "set, attribute or column"
            raise InputError(f"--{flag}: {unknown(kind, given, known)}")
    elif given.lower() in columns or given in graph.attributes:
        Text(f"--{flag}", b"").note(f"{given!r} is taken as the vertex, not as yes or no for each")
    return read_groups(Text(f"--{flag}", given.encode(errors="replace")), graph, titled=False)
