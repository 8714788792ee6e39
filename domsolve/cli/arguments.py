"""The command line's grammar. It imports nothing heavy, so that --help is quick."""

import argparse
import re
from typing import Any, NoReturn

from .. import __version__
from ..errors import InputError, unknown
from ..variants import VARIANTS


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if wrong := re.match(
            r"argument (\S+): invalid choice: '(.*)' \(choose from (.*)\)", message
        ):
            raise unknown(wrong[1].lower().lstrip("-"), wrong[2], re.findall(r"[\w-]+", wrong[3]))
        raise InputError(f"{message} (see {self.prog} --help)")


def seconds(text: str) -> float:
    if not 0 <= float(text) < 1e12:
        raise ValueError(text)
    return float(text)


def number(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def size(text: str) -> int:
    if not (match := re.fullmatch(r"(\d{1,15}\.?\d*) *([kmgt]?)i?b?", text.lower())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


def shard(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d+)/(\d+)", text)):
        raise argparse.ArgumentTypeError(f"expected I/N, such as 3/64, not {text!r}")
    return int(match[1]), int(match[2])


def _file(action: Any) -> None:
    action.complete = {"bash": "_shtab_compgen_files", "zsh": "_files", "tcsh": "f"}


def _input(command: Parser, format_flag: str = "--format") -> None:
    _file(
        command.add_argument(
            "graph",
            metavar="GRAPH",
            help="a file, - for standard input, or a family such as queen:8",
        )
    )
    add = command.add_argument_group("reading the graph").add_argument
    add(
        format_flag,
        dest="input_format",
        metavar="F",
        help="the file's format, if it is not to be detected",
    )
    add("--directed", action="store_const", const=True, help="an edge u v only lets u dominate v")
    add(
        "--undirected",
        dest="directed",
        action="store_const",
        const=False,
        help="every arc goes both ways",
    )
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether an edge list's first row is a header",
    )
    add(
        "--ignore-extra-columns",
        action="store_true",
        help="skip what follows the two vertices of an edge",
    )
    add("--encoding", metavar="E", help="of the text files (default: detected)")


def _problem(command: Parser, format_flag: str = "--format") -> None:
    _input(command, format_flag)
    add = command.add_argument_group(
        "the problem", "SET is 3,5,9 or @FILE or a family's named set, such as border."
    ).add_argument
    add(
        "--variant",
        default="dominating",
        type=str.lower,
        choices=list(VARIANTS),
        metavar="V",
        help=", ".join(VARIANTS),
    )
    add(
        "--sigma", metavar="COUNTS", help="chosen neighbours of a chosen vertex: 0,1 or 1.. or 2..4"
    )
    add("--rho", metavar="COUNTS", help="chosen neighbours of an unchosen vertex")
    add("--maximize", action="store_const", const=True, help="default: the variant's usual sense")
    add("--minimize", dest="maximize", action="store_const", const=False)
    add("--minimal", action="store_true", help="only sets from which no vertex can be dropped")
    add("--maximal", action="store_true", help="only sets to which no vertex can be added")
    add("--connected", action="store_true", help="the set induces a connected subgraph")
    add("--radius", type=number, metavar="R", help="how near a chosen vertex must be")
    _file(
        add(
            "--vertex-data",
            metavar="FILE",
            help="a CSV with the columns vertex and weight, radius or outside",
        )
    )
    add(
        "--decimal",
        choices=[".", ","],
        metavar="MARK",
        help="the decimal mark of the vertex data (default: detected)",
    )
    add(
        "--weight", metavar="NAME", help="take weights from this node attribute of the graph's file"
    )
    add("--candidates", metavar="SET", action="append", help="who may be chosen")
    add("--targets", metavar="SET", action="append", help="who must be dominated")
    add("--require", metavar="SET", action="append", help="forced in")
    add("--exclude", metavar="SET", action="append", help="forced out")
    add(
        "--tied",
        metavar="SET",
        action="append",
        help="chosen all or none; repeat it, or give @FILE or rotations",
    )
    add("--min-size", type=number, metavar="K", help="the fewest vertices")
    add("--max-size", type=number, metavar="K", help="the most vertices")


def _running(command: Parser) -> Any:
    add = command.add_argument_group("running").add_argument
    add("--time-limit", type=seconds, metavar="S", help="in seconds")
    add("--workers", type=number, metavar="N", help="cores to use (default: all)")
    return add


def _long_run(add: Any) -> None:
    _file(
        add(
            "--checkpoint", metavar="FILE", help="save the search here; the same command resumes it"
        )
    )
    add("--shard", type=shard, metavar="I/N", help="run slice I of N, from 1; see merge")
    add("--scheduler", metavar="ADDRESS", help="spread the search over a Dask cluster")


def _which_sets(command: Parser) -> None:
    command.add_argument(
        "--all", action="store_true", help="every feasible set, not only the optimal ones"
    )
    command.add_argument(
        "--classes",
        action="store_true",
        help="one set for each class under the problem's symmetries",
    )


def parser() -> Parser:
    top = Parser(
        prog="domsolve",
        description="Solve domination problems on graphs exactly.",
        epilog="Try: domsolve solve queen:8",
    )
    top.add_argument("--version", action="version", version=f"domsolve {__version__}")
    commands = top.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, handler: str, summary: str, json: bool = True) -> Parser:
        added = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        added.set_defaults(handler=handler)
        if json:
            added.add_argument("--json", action="store_true", help="print one JSON object per line")
        return added

    solve = command("solve", "solving:solve", "find an optimal set, and prove it")
    _problem(solve)
    solve.add_argument(
        "--output", choices=["pace", "unidom"], help="print that tool's solution format"
    )
    solve.add_argument(
        "--explain", action="store_true", help="say what was reduced, what was chosen, and why"
    )
    _file(solve.add_argument("--plot", metavar="FILE", help="draw the solution as a PNG or an SVG"))
    add = _running(solve)
    add(
        "--backend",
        default="auto",
        metavar="B",
        help="auto, race, or one that `domsolve backends` lists",
    )
    add("--seed", type=number, default=0, metavar="N", help="for the heuristics and the solvers")
    add("--no-reduce", dest="reduce", action="store_false", help="turn the reductions off")
    add(
        "--strategy",
        metavar="S",
        help="backtrack's bound: prices, or the thesis's fixed, dd or mdd",
    )
    add("--cardinality", metavar="E", help="sat's encoding: totalizer, seqcounter, sortnetwrk, ...")
    _file(add("--decomposition", metavar="FILE", help="a PACE .td file for dp"))
    add(
        "--memory-limit",
        type=size,
        metavar="SIZE",
        help="for dp's tables, such as 4G (default: 3/4 of what is free)",
    )
    _long_run(add)

    check = command("check", "solving:check", "run the engines side by side, and compare them")
    _problem(check)
    _running(check)(
        "--backend",
        action="extend",
        nargs="+",
        metavar="B",
        help="default: auto and all that accept it",
    )

    verify = command("verify", "tools:verify", "check a solution against the definitions")
    _problem(verify)
    _file(
        verify.add_argument("solution", metavar="SOLUTION", help="a file, or - for standard input")
    )
    verify.add_argument(
        "--solution-format", choices=["list", "pace", "unidom", "json"], help="default: detected"
    )

    listing = command(
        "enumerate", "listing:enumerate_sets", "list the solutions, one per line", json=False
    )
    _problem(listing)
    _which_sets(listing)
    listing.add_argument("--limit", type=number, metavar="N", help="stop after N sets")
    listing.add_argument(
        "--diff", action="store_true", help="print only what changed: +added -removed"
    )
    _running(listing)("--shard", type=shard, metavar="I/N", help="list slice I of N, from 1")

    count = command("count", "listing:count", "count the solutions")
    _problem(count)
    _which_sets(count)
    count.add_argument("--by-size", action="store_true", help="a size and its count on each line")
    _long_run(_running(count))

    backbone = command(
        "backbone", "listing:backbone", "show the vertices in every optimal set, and those in none"
    )
    _problem(backbone)
    _running(backbone)

    generate = command(
        "generate", "tools:generate", "write a family's graph, or convert a file", json=False
    )
    _input(generate, "--input-format")
    generate.add_argument(
        "--format",
        default="pace",
        metavar="F",
        help="pace, dimacs, edges, csv, adjacency, matrix, graph6 or sparse6",
    )

    export = command(
        "export", "tools:export", "write the compiled model for another solver", json=False
    )
    _problem(export, "--input-format")
    export.add_argument(
        "--format",
        default="lp",
        type=str.lower,
        choices=["lp", "mps", "cnf", "wcnf"],
        help="default: lp",
    )

    merge = command("merge", "tools:merge", "combine the JSON of a job's shards")
    _file(merge.add_argument("files", nargs="+", metavar="FILE"))
    command("backends", "tools:backends", "show what each backend accepts")
    command("unidom", "", "take unidom's flags, and print its output format", json=False)
    command("warm", "tools:warm", "compile every kernel now, not on first use", json=False)
    completion = command(
        "completion", "tools:completion", "print a shell's completion script", json=False
    )
    completion.add_argument("shell", choices=["bash", "zsh", "tcsh"])
    return top
