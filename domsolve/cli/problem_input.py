"""From parsed arguments to problems."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from ..errors import InputError, unknown
from ..formats.labels import Names
from ..formats.solutions import read_groups
from ..formats.source import Text, read_text
from ..formats.vertex_data import COLUMNS, read_vertex_data
from ..graph import Graph
from ..problem import Problem
from ..problem.options import meaningless
from ..variants import variant_of

SET_FLAGS = ("candidates", "targets", "propagating", "require", "exclude")
NUMBER_FLAGS = ("radius", "demand", "budget", "share", "min_size", "max_size")
PLAIN_FLAGS = ("minimal", "maximal", "connected", "weight", "profit", "length", *NUMBER_FLAGS)
_GIVEN = {"weight": "weights", "profit": "profits", "propagating": "the propagating vertices"}


def has_only_a_variant(args: Namespace) -> bool:
    flags = (*SET_FLAGS, *PLAIN_FLAGS, "tied", "vertex_data")
    return all(getattr(args, flag) is None or getattr(args, flag) is False for flag in flags)


def problem_of(args: Namespace, graph: Graph) -> Problem:
    options = {flag: getattr(args, flag) for flag in (*PLAIN_FLAGS, "sigma", "rho", "maximize")}
    for flag in (flag for flag in SET_FLAGS if getattr(args, flag) is not None):
        options[flag] = [
            v
            for given in getattr(args, flag)
            for group in _groups(args, graph, flag, given)
            for v in group
        ]
    if args.tied is not None:
        options["tied"] = [
            group for given in args.tied for group in _groups(args, graph, "tied", given)
        ]
    if args.vertex_data:
        data = _vertex_data(args, graph)
        places = {
            name: dict(zip(graph.labels, data.pop(name), strict=True))
            for name in set(data).difference(COLUMNS)
        }
        graph = replace(graph, attributes={**graph.attributes, **places}) if places else graph
        options.update(data)
    return Problem(graph, args.variant, **options)


def _vertex_data(args: Namespace, graph: Graph) -> dict[str, Any]:
    """One table may serve several questions, so a column that this one can't use is passed over."""
    text, kind = read_text(args.vertex_data, args.encoding), variant_of(args.variant)
    lengths, places = args.length is not None, bool(getattr(args, "plot", None))
    data = read_vertex_data(text, graph, args.decimal, lengths=lengths, places=places)
    idle = meaningless(kind) & {"demand", "profit", "propagating"}
    if args.share is None and kind.measure != "dominated":
        idle.add("profit")
    for name in sorted(idle & set(data)):
        text.note(f"the column {name!r} has no use in this problem, and is ignored")
        del data[name]
    for name in sorted({"weight", "profit", "propagating"} & set(data)):
        if getattr(args, name):
            raise InputError(f"both --{name} and the vertex data give {_GIVEN[name]}")
    for name in {"radius", "demand"} & set(data):  # the flag fills the empty cells
        data[name] = [getattr(args, name) if value is None else value for value in data[name]]
    if cells := data.get("propagating"):
        blank = not any(cells)  # a column may mark just those that do, or just those that don't
        marks = zip(graph.labels, cells, strict=True)
        data["propagating"] = [v for v, cell in marks if (blank if cell is None else cell)]
    return data


def _groups(args: Namespace, graph: Graph, flag: str, given: str) -> Any:
    named = {**{name: [members] for name, members in graph.sets.items()}, **graph.groups}
    is_vertex = Names(graph).get(given) is not None
    if given.startswith("@") and not is_vertex:
        return read_groups(read_text(given[1:], args.encoding), graph)
    if given.lower() in named and not is_vertex:
        return named[given.lower()]
    if named and given[:1].isalpha() and isinstance(graph.labels, range):
        raise InputError(f"--{flag}: {unknown('named set', given, named)}")
    return read_groups(Text(f"--{flag}", given.encode(errors="replace")), graph, titled=False)
