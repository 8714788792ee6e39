"""Drawn problems, each beside a greedy loop and the better hand-written model, on one core."""

import argparse
import json
import os
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import domsolve as ds
from domsolve.cli.warm import compile_kernels

from .common import instance, print_row
from .drawn import ROWS, Case, draw, named
from .question import Answer
from .rivals import ask_peers
from .verdicts import HEADINGS, Record, summarise


def _whole(value: Any) -> int | None:
    return None if value is None else int(value)


def run(case: Case, seed: int, limit: float, stored: Record | None) -> Record:
    """domsolve's time includes making the Problem."""
    question = case.build()
    record = Record(seed, case.name, case.row, limit, question.sign, "-", {}, [])
    if stored and not stored.failures:
        record.answers |= stored.answers
    else:
        ask_peers(record, question)
    began = time.perf_counter()
    try:
        result = ds.solve(question.problem(), time_limit=limit, workers=1)
        found = _whole(result.value), _whole(result.bound), result.proven
        record.engine = result.backend
    except Exception as error:
        found = None, None, False
        record.failures.append(f"domsolve: {error!r}")
    record.answers["domsolve"] = Answer(time.perf_counter() - began, *found)
    return record


def read(paths: Iterable[Path]) -> dict[tuple[int, str, float], Record]:
    """By seed, name and limit. Of two records of a problem, the later counts."""
    lines = (line for path in paths for line in path.read_text().splitlines())
    records = (Record.from_json(json.loads(line)) for line in lines)
    return {(record.seed, record.name, record.limit): record for record in records}


def part(text: str) -> slice:
    number, total = map(int, text.split("/"))
    if not 1 <= number <= total:
        raise ValueError(text)
    return slice(number - 1, None, total)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("only", nargs="*", help="words that a name or its group must hold; a,b means either")
    add("--seed", type=int, default=1)
    add("--count", type=int, default=200, help="how many problems to draw, before any filter")
    add("--numbers", type=int, nargs="+", help="draw just these problems")
    add("--data", type=Path, help="the folder of real networks and covers")
    add("--named", action="store_true", help="the real cases, in place of drawn ones")
    add("--cap", type=float, default=10, help="the longest time limit, in seconds")
    add("--part", type=part, default=slice(None), metavar="I/N", help="every Nth, from the Ith")
    add("--out", type=Path, help="a file to which a line of JSON is added for each problem")
    add("--peers", type=Path, nargs="+", default=[], help="take the peers' answers from these")
    add("--summary", type=Path, nargs="+", help="summarise these files, and run nothing")
    add("--list", action="store_true", help="print the names and limits, and run nothing")
    args = parser.parse_args()
    if args.named and not args.data:
        parser.error("--named needs --data")
    for path in filter(None, (args.data, *args.peers, *(args.summary or ()))):
        if not path.exists():
            parser.error(f"{path} does not exist")
    return args


def warm_up() -> None:
    """Load the kernels and the solvers, and keep this process and its children to one core."""
    list(compile_kernels())
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for backend in ("cpsat", "scip", "maxsat"):
        ds.solve(instance("queen:4"), backend, reduce=False)


def main() -> None:
    args = arguments()

    def wanted(name: str, row: str) -> bool:
        text = f"{name} {ROWS[row].group.split()[0]}"
        return all(any(word in text for word in words.split(",")) for words in args.only)

    if args.summary:
        records = [each for each in read(args.summary).values() if wanted(each.name, each.row)]
    else:
        drawn = (draw(args.seed, number, args.data) for number in args.numbers or range(args.count))
        cases = named(args.seed, args.data) if args.named else drawn
        chosen = [case for case in cases if wanted(case.name, case.row)][args.part]
        if args.list:
            print("\n".join(f"{case.name}, {min(case.limit, args.cap):g} s" for case in chosen))
            return
        records, stored = [], read(args.peers)
        warm_up()
        print_row(*HEADINGS, header=True)
        for case in chosen:
            limit = min(case.limit, args.cap)
            records.append(run(case, args.seed, limit, stored.get((args.seed, case.name, limit))))
            records[-1].show()
            if args.out:
                with args.out.open("a") as file:
                    print(json.dumps(records[-1].to_json()), file=file)
    summarise(records)
    raise SystemExit(any(record.errors for record in records))


if __name__ == "__main__":
    main()
