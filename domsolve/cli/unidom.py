"""`domsolve unidom`: the flags and the output of Bird's program, on top of the public interface."""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import domsolve

from .. import formats
from ..errors import InputError, unknown
from ..formats import adjacency
from ..graph import Graph
from . import PROVED, display, say

_RESTRICTED = {
    "queen": None,
    "border_queen": "border",
    "border_queen_left": "left-border",
    "border_queen_top_left": "top-left-border",
    "diagonal_queen": "diagonal",
    "xdiagonal_queen": "diagonals",
    "queen_topleft": "top-left",
    "queen_tlbr": "top-left-bottom-right",
    "queen_ut": "upper-triangle",
    "queen_utx": "strict-upper-triangle",
}
SOURCES: dict[str, tuple[str, str | None]] = {
    "basic_input": ("-", None),
    **{name: ("queen:{n}", candidates) for name, candidates in _RESTRICTED.items()},
    "bishop": ("bishop:{n}", None),
    "border_bishop": ("bishop:{n}", "border"),
    "kneser": ("kneser:{n},{k}", None),
    "code_graph": ("code:{base},{n},{r}", None),
    "TG": ("trigrid:{n}", None),
    "hexrook": ("hexrook:{n}", None),
}
_BOUNDS = (
    "fixed_order DD DD_minCD_asc DD_minCD_desc"
    " MDD MDD_minCD_asc MDD_minCD_desc MDD_minMDD_desc MDD_maxMDD_desc"
)
SOLVERS = ["none", *(name + ending for name in _BOUNDS.split() for ending in ("", "_all"))]
FILTERS = [
    "force_in",
    "force_out",
    "print_graph_stderr",
    *(f"renumber_{how}" for how in ("mindeg", "maxdeg", "bfs", "random")),
]
OUTPUTS = [
    "output_all",
    "output_best",
    "graph_only",
    "queen_board",
    "bishop_board",
    "triangle_board",
]
_STAGES = {
    "-I": ("input source", list(SOURCES)),
    "-S": ("solver", SOLVERS),
    "-F": ("filter", FILTERS),
    "-O": ("output", OUTPUTS),
}
_NUMBERS = "-n -start -end -k -base -r -u -max -l -min -res -mod -resmod_depth -seed"
_SWITCHES = "-quiet -verbose -stats -nostats -gamma -size_only -size-only -graph -all"


@dataclass
class Request:
    stages: dict[str, str] = field(
        default_factory=lambda: {"-I": "basic_input", "-S": "fixed_order", "-O": "output_all"}
    )
    numbers: dict[str, int] = field(default_factory=dict)
    forced: dict[str, list[int]] = field(default_factory=lambda: {"force_in": [], "force_out": []})
    switches: set[str] = field(default_factory=set)


def parse(argv: Sequence[str]) -> Request:
    request, words, last = Request(), iter(argv), ""
    for word in words:
        if word in _STAGES:
            kind, known = _STAGES[word]
            if (last := next(words, "")) not in known:
                raise unknown(kind, last, known)
            request.stages[word] = last
            request.switches.add(last)
        elif word in _NUMBERS.split():
            if not re.fullmatch("[0-9]{1,18}", value := next(words, "")):
                raise InputError(f"{word} needs a whole number")
            request.numbers[{"-max": "u", "-min": "l"}.get(word, word[1:])] = int(value)
        elif word in _SWITCHES.split():
            request.switches.add(word)
        elif last in request.forced and re.fullmatch("[0-9]{1,18}", word):
            request.forced[last].append(int(word))
        else:
            raise unknown("unidom flag", word, [*_STAGES, *_NUMBERS.split(), *_SWITCHES.split()])
    return request


def main(argv: Sequence[str]) -> int:
    if {"-h", "-help", "--help"} & set(argv):
        print("usage: domsolve unidom [-I SOURCE] [-F FILTER]... [-S SOLVER] [-O OUTPUT] [options]")
        print(
            *(f"{flag} {kind}: {' '.join(known)}" for flag, (kind, known) in _STAGES.items()),
            sep="\n",
        )
        print(f"options with a number: {_NUMBERS}\nother options: {_SWITCHES}")
        return PROVED
    request = parse(argv)
    for graph in _graphs(request):
        if "print_graph_stderr" in request.switches:
            print(_lists(graph), file=sys.stderr)
        _print(
            request, graph, iter(()) if request.stages["-S"] == "none" else _sets(request, graph)
        )
    return PROVED


def _lists(graph: Graph) -> str:
    count, *lists = adjacency.write(graph)
    return f"{count}\n" + "".join(f"{line} \n" for line in lists)


def _graphs(request: Request) -> Iterator[Graph]:
    spec, numbers = SOURCES[request.stages["-I"]][0], {"r": 1, **request.numbers}
    if spec == "-":
        yield from formats.each_graph(formats.read("-", "adjacency"))
        return
    try:
        first, last = (numbers["n"],) * 2 if "n" in numbers else (numbers["start"], numbers["end"])
        yield from (
            domsolve.load(spec.format(**{**numbers, "n": n})) for n in range(first, last + 1)
        )
    except KeyError as missing:
        raise InputError(
            f"{request.stages['-I']} needs -{missing.args[0].replace('start', 'n')}"
        ) from None


def _sets(request: Request, graph: Graph) -> Iterator[Any]:
    numbers = request.numbers
    problem = domsolve.Problem(
        graph,
        candidates=SOURCES[request.stages["-I"]][1],
        require=request.forced["force_in"],
        exclude=request.forced["force_out"],
        min_size=numbers.get("l"),
        max_size=numbers.get("u"),
    )
    if numbers.get("res", 0) >= numbers.get("mod", 1):
        raise InputError("-res must be less than -mod")
    shard = (numbers.get("res", 0) + 1, numbers["mod"]) if numbers.get("mod", 1) > 1 else None
    if request.stages["-S"].endswith("_all"):
        return domsolve.solutions(problem, optimal=False, shard=shard)
    result = domsolve.solve(problem, shard=shard)
    return iter([] if result.value is None else [result.vertices])


def _print(request: Request, graph: Graph, sets: Iterator[Any]) -> None:
    output, switches = request.stages["-O"], request.switches
    if output == "graph_only" or "-graph" in switches:
        print(_lists(graph))
    if output == "graph_only":
        return
    if output.endswith("_board") and not (
        graph.board and graph.board.triangular == (output == "triangle_board")
    ):
        raise InputError(f"{output} does not fit the input source {request.stages['-I']}")
    if output != "output_all" and "-all" not in switches:
        best = min(sets, key=len, default=None)
        sets = iter([] if best is None else [best])
        if best is None:
            say("no dominating set found")
    for chosen in sets:
        if graph.board and output.endswith("_board"):
            marks = [
                ("X" if output == "triangle_board" else "Q") if v in chosen else "_"
                for v in graph.labels
            ]
            print(*(row + " " for row in display.board_rows(graph.board, marks)), "", sep="\n")
        else:
            print(
                len(chosen),
                *([] if switches & {"-gamma", "-size_only", "-size-only"} else sorted(chosen)),
                "",
            )
    if output == "output_all":
        print(-1)
