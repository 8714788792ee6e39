"""`enumerate`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from ..dispatch.answer import labelled
from ..formats.labels import quoted
from ..listing.request import Request
from ..runtime.lists import Lists
from ..runtime.threads import watched
from ..support.sparse import Csr, offsets
from . import PROVED, say, why
from .deadline import clock_of
from .graph_input import one_graph
from .listing_input import request_of
from .problem_input import problem_of


def main(args: Namespace) -> int:
    clock, written = clock_of(args), 0

    def write() -> None:
        nonlocal written
        job = request_of(args, problem_of(args, one_graph(args)), clock)
        batches = _labelling_lines if job.problem.kind.is_labelled else _set_lines
        for lines, text in batches(args, job):
            sys.stdout.buffer.write(text)
            sys.stdout.buffer.flush()
            written += lines
            if written != args.limit:
                clock.check()

    try:
        watched(write, clock)
    except (TimeoutError, KeyboardInterrupt) as ending:
        reason, code = why(ending)
        say(f"{reason} after {written} solutions; the list may be incomplete")
        return code
    return PROVED


def _labelling_lines(args: Namespace, job: Request) -> Iterator[tuple[int, bytes]]:
    last: dict[Any, int] = {}
    for labels in islice(job.labellings(), args.limit):
        current = labelled(job.problem, labels)[1] or {}
        pairs = (
            f"{quoted(v)}={label}"
            for v, label in current.items()
            if not args.diff or last.get(v) != label
        )
        yield 1, " ".join(pairs).encode() + b"\n"
        last = current


def _set_lines(args: Namespace, job: Request) -> Iterator[tuple[int, Any]]:
    from ..listing.kernels.changes import write_sets

    texts = [quoted(label).encode() for label in job.problem.graph.labels]
    names = Lists(offsets(list(map(len, texts))), np.frombuffer(b"".join(texts), np.uint8))
    present, left = (
        np.zeros(len(texts), np.bool_),
        sys.maxsize if args.limit is None else args.limit,
    )
    out = np.empty((1 << 20) + len(names.items) + 2 * len(texts), np.uint8)
    for changes in job.changes() if left else ():
        changes, first = (
            Csr(changes.starts[: min(left, len(changes)) + 1], changes.items, changes.width),
            0,
        )
        while first < len(changes):
            following, size = write_sets(changes.arrays, present, names, args.diff, first, out)
            yield following - first, out[:size].data
            first = following
        if not (left := left - len(changes)):
            return
