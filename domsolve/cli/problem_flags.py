"""The flags that state the problem."""

import argparse
import re
from decimal import Decimal

from ..variants import VARIANTS, spelt_otherwise
from .flag_types import completes_files, number
from .graph_flags import add_graph_flags


class _Variants(list[str]):
    """The names, for completion. A file is a choice too."""

    def __contains__(self, given: object) -> bool:
        return super().__contains__(given) or str(given).lower().endswith(".toml")


def _variant(text: str) -> str:
    if how := spelt_otherwise(text):
        raise argparse.ArgumentTypeError(f"for {text!r}, use {how}")
    return text if text.lower().endswith(".toml") else text.lower()


def _amount(text: str) -> int | Decimal:
    if not re.fullmatch(r"([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?", text):
        raise argparse.ArgumentTypeError(f"expected a number, 0 or more, not {text!r}")
    return int(text) if text.isdigit() else Decimal(text)


def _share(text: str) -> int | Decimal:
    return Decimal(f"{Decimal(_amount(text[:-1])):f}e-2") if text.endswith("%") else _amount(text)


def add_problem_flags(command: argparse.ArgumentParser, format_flag: str = "--format") -> None:
    add_graph_flags(command, format_flag)
    add = command.add_argument_group(
        "the problem",
        "SET is 3,5,9 or @FILE; a named set, such as border; or a node attribute or a column of the"
        " vertex data that says yes or no.",
    ).add_argument
    add(
        "--variant",
        default="dominating",
        type=_variant,
        choices=_Variants(VARIANTS),
        metavar="V",
        help=", ".join(VARIANTS) + ", or a .toml file that defines one",
    )
    add(
        "--sigma", metavar="COUNTS", help="chosen neighbours of a chosen vertex: 0,1 or 1.. or 2..4"
    )
    add("--rho", metavar="COUNTS", help="chosen neighbours of an unchosen vertex")
    add("--demand", type=number, metavar="K", help="how many dominators each vertex needs")
    add("--maximize", action="store_const", const=True, help="default: the variant's usual sense")
    add("--minimize", dest="maximize", action="store_const", const=False)
    add(
        "--minimal",
        action="store_true",
        help="only sets from which no single vertex can be dropped; for perfect domination"
        " that is not inclusion-minimal",
    )
    add("--maximal", action="store_true", help="only sets to which no single vertex can be added")
    add("--connected", action="store_true", help="the set induces a connected subgraph")
    add("--radius", type=_amount, metavar="R", help="how near a chosen vertex must be")
    add("--length", metavar="COLUMN", help="measure distances by this attribute of the edges")
    completes_files(
        add(
            "--vertex-data",
            metavar="FILE",
            help="a CSV: vertex, and any of weight, profit, radius, outside, demand, propagating;"
            " and x,y or lon,lat for --plot",
        )
    )
    add(
        "--vertex-column",
        metavar="COLUMN",
        help="the name or position of the vertex data's column of vertices (default: vertex)",
    )
    add(
        "--decimal",
        choices=[".", ","],
        metavar="MARK",
        help="the decimal mark of lengths and vertex data (default: detected)",
    )
    add(
        "--weight",
        metavar="NAME",
        help="take weights from this node attribute or column of the vertex data",
    )
    add(
        "--profit",
        metavar="NAME",
        help="take the targets' profits from such an attribute or column",
    )
    add("--budget", type=_amount, metavar="B", help="for coverage: the most that the set may weigh")
    add("--share", type=_share, metavar="S", help="dominate only this share, such as 0.95 or 95%%")
    add("--candidates", metavar="SET", action="append", help="who may be chosen")
    add("--targets", metavar="SET", action="append", help="who must be dominated")
    add(
        "--propagating",
        metavar="SET",
        action="append",
        help="who passes observation on, for power and zero-forcing (default: all)",
    )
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
