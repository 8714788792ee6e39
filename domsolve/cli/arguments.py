"""The command line's grammar. It imports nothing heavy, so that --help is quick."""

import argparse
import re
import warnings
from functools import cached_property
from typing import Any, NoReturn

from .. import __version__
from ..errors import InputError, unknown
from .flag_types import completes_files, number, seconds, shard, share, size
from .graph_flags import add_graph_flags
from .problem_flags import add_problem_flags

# These take no abbreviation away from another flag: --sh is --shard.
YIELDING = (
    "--budget --certificate --columns --demand --gap --length --profit --propagating --share"
    " --sheet --start"
)
CONTRADICTING = ("variant", "maximize")  # two of these are no change of mind, but a mistake


class Parser(argparse.ArgumentParser):
    @cached_property
    def given(self) -> dict[str, tuple[str, Any]]:
        return {}

    def _get_values(self, action: argparse.Action, words: list[str]) -> Any:
        """argparse would let an empty value pass, and keep the last of two in silence."""
        value, flag = super()._get_values(action, words), "/".join(action.option_strings)
        if flag and isinstance(action, argparse._StoreAction | argparse._StoreConstAction):
            if words == [""]:
                raise InputError(f"{flag} was given an empty value; leave the flag out for none")
            now = " ".join([flag, *words]), value if words else action.const
            before, self.given[action.dest] = self.given.get(action.dest, now), now
            if before[1] != now[1] and action.dest in CONTRADICTING:
                raise InputError(f"{before[0]} and {now[0]} can't both hold; give one")
            if before[1] != now[1]:
                warnings.warn(f"{now[0]} takes the place of {before[0]}", stacklevel=1)
        return value

    def _get_option_tuples(self, option_string: str) -> Any:
        matches = super()._get_option_tuples(option_string)
        return [match for match in matches if match[1] not in YIELDING.split()] or matches

    def error(self, message: str) -> NoReturn:
        if wrong := re.match(
            r"argument (\S+): invalid choice: '(.*)' \(choose from (.*)\)", message
        ):
            raise unknown(wrong[1].lower().lstrip("-"), wrong[2], re.findall(r"[\w-]+", wrong[3]))
        command = " COMMAND" * message.startswith("unrecognized")  # only the top parser says that
        raise InputError(f"{message} (see {self.prog}{command} --help)")


def _running(command: Parser) -> Any:
    add = command.add_argument_group("running").add_argument
    add("--time-limit", type=seconds, metavar="S", help="in seconds")
    add("--workers", type=number, metavar="N", help="cores to use (default: all)")
    return add


def _long_run(add: Any) -> None:
    completes_files(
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

    def command(name: str, summary: str, json: bool = True) -> Parser:
        added = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        added.set_defaults(command=name)
        if json:
            added.add_argument("--json", action="store_true", help="print one JSON object per line")
        return added

    solve = command("solve", "find an optimal set, and prove it")
    add_problem_flags(solve)
    solve.add_argument(
        "--output",
        choices=["pace", "unidom", "csv"],
        help="print that tool's solution format, or a table of who serves whom",
    )
    solve.add_argument(
        "--explain", action="store_true", help="say what was reduced, what was chosen, and why"
    )
    completes_files(
        solve.add_argument(
            "--plot",
            metavar="FILE",
            help="draw the solution: .png, .svg, .pdf, or TikZ as .tikz or a whole .tex",
        )
    )
    completes_files(
        solve.add_argument(
            "--certificate",
            metavar="FILE",
            help="write a proof that others can check; .gz or .xz compresses it",
        )
    )
    add = _running(solve)
    add(
        "--backend",
        default="auto",
        metavar="B",
        help="auto, race, or one that `domsolve backends` lists",
    )
    add("--seed", type=number, default=0, metavar="N", help="for the heuristics and the solvers")
    completes_files(add("--start", metavar="FILE", help="a solution to improve on, as for verify"))
    add("--gap", type=share, metavar="G", help="stop this near the bound, such as 0.05 or 5%%")
    add("--no-reduce", dest="reduce", action="store_false", help="turn the reductions off")
    add(
        "--strategy",
        metavar="S",
        help="backtrack's bound: prices, or the thesis's fixed, dd or mdd",
    )
    add("--cardinality", metavar="E", help="sat's encoding: totalizer, seqcounter, sortnetwrk, ...")
    completes_files(add("--decomposition", metavar="FILE", help="a PACE .td file for dp"))
    add(
        "--memory-limit",
        type=size,
        metavar="SIZE",
        help="for all engines together, such as 4G (default: most of what is free)",
    )
    _long_run(add)

    check = command("check", "run the engines side by side, and compare them")
    add_problem_flags(check)
    _running(check)(
        "--backend",
        action="extend",
        nargs="+",
        metavar="B",
        help="default: auto and all that accept it",
    )

    verify = command("verify", "check a solution or a certificate against the definitions")
    add_problem_flags(verify)
    solution = verify.add_argument(
        "solution", metavar="SOLUTION", help="a file, or - for standard input; or --certificate"
    )
    solution.required = False  # with nargs="?", argparse would not look for it after a flag
    completes_files(solution)
    completes_files(
        verify.add_argument(
            "--certificate", metavar="FILE", help="check this proof of optimality or infeasibility"
        )
    )
    verify.add_argument(
        "--solution-format", choices=["list", "pace", "unidom", "json"], help="default: detected"
    )

    listing = command("enumerate", "list the solutions, one per line", json=False)
    add_problem_flags(listing)
    _which_sets(listing)
    listing.add_argument("--limit", type=number, metavar="N", help="stop after N sets")
    listing.add_argument(
        "--diff", action="store_true", help="print only what changed: +added -removed"
    )
    _running(listing)("--shard", type=shard, metavar="I/N", help="list slice I of N, from 1")

    count = command("count", "count the solutions")
    add_problem_flags(count)
    _which_sets(count)
    count.add_argument(
        "--by-size",
        action="store_true",
        help="a size and its count on each line; a labelling's size is how many vertices have a"
        " positive label, not its weight",
    )
    _long_run(_running(count))

    backbone = command("backbone", "show the vertices in every optimal set, and those in none")
    add_problem_flags(backbone)
    _running(backbone)

    generate = command("generate", "write a family's graph, or convert a file", json=False)
    add_graph_flags(generate, "--input-format")
    generate.add_argument(
        "--format",
        default="pace",
        metavar="F",
        help="pace, dimacs, edges, csv, adjacency, matrix, graph6 or sparse6",
    )

    export = command("export", "write the compiled model for another solver", json=False)
    add_problem_flags(export, "--input-format")
    export.add_argument(
        "--format",
        default="lp",
        type=str.lower,
        choices=["lp", "mps", "cnf", "wcnf"],
        help="default: lp",
    )

    merge = command("merge", "combine the JSON of a job's shards")
    completes_files(merge.add_argument("files", nargs="+", metavar="FILE"))
    command("backends", "show what each backend accepts")
    command("unidom", "take unidom's flags, and print its output format", json=False)
    command("warm", "compile every kernel now, not on first use", json=False)
    completion = command("completion", "print a shell's completion script", json=False)
    completion.add_argument("shell", choices=["bash", "zsh", "tcsh"])
    return top
