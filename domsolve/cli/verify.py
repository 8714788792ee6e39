"""`verify`."""

from argparse import Namespace
from dataclasses import asdict

from ..errors import InputError
from ..formats.solutions import read_solution
from ..formats.source import read_text
from . import INVALID, PROVED, answer, display
from .graph_input import one_graph
from .problem_input import problem_of


def main(args: Namespace) -> int:
    from ..checking.definitions import verify as judge

    if args.certificate is not None:
        return _check_certificate(args)
    if args.solution is None:
        raise InputError("give a SOLUTION, or --certificate FILE")
    if args.graph == args.solution == "-":
        raise InputError("the graph and the solution can't both come from standard input")
    problem, text = (
        problem_of(args, one_graph(args)),
        read_text(args.solution, args.encoding),
    )
    readings = read_solution(text, problem.graph, problem.kind.is_labelled, args.solution_format)
    verdict, *others = (judge(problem, reading) for reading in readings)
    if others and others[0] and not verdict:
        raise text.error(
            "is its first number the size or a vertex? Say --solution-format unidom or list"
        )
    if others:
        text.note(
            "its first number is taken as the size; say --solution-format list if it is a vertex"
        )
    if args.json:
        answer(
            display.as_json(
                {"valid": bool(verdict), "value": verdict.value, "reason": verdict.reason}
            )
        )
    else:
        answer(
            f"valid, with value {display.number(verdict.value)}"
            if verdict
            else f"invalid: {verdict}"
        )
    return PROVED if verdict else INVALID


def _check_certificate(args: Namespace) -> int:
    from ..checking.certificates import verify_certificate

    if args.solution is not None or args.solution_format:
        raise InputError("a certificate holds its own solution, so give one or the other")
    verdict = verify_certificate(problem_of(args, one_graph(args)), args.certificate)
    record = {"valid": verdict.reason is None, "proof_checked": bool(verdict), **asdict(verdict)}
    answer(
        display.as_json(record) if args.json else f"{'invalid: ' * (not record['valid'])}{verdict}"
    )
    return PROVED if record["valid"] else INVALID
