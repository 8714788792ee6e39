"""A DRAT proof of a statement, from CaDiCaL."""

import os
from collections.abc import Callable

import numpy as np
import pysolvers
from pysat.solvers import Cadical195

from ..errors import EngineError
from .kernels.text import read_clauses, text_of

CONFLICTS = 2000  # CaDiCaL can't be interrupted, so it runs in slices
PIECE = 1 << 20


def prove(
    clauses: list[list[int]], write: Callable[[bytes], object], watch: Callable[[], object]
) -> None:
    """Not for the main thread, where PySAT would take over SIGINT."""
    solver = Cadical195(with_proof=True)
    for number, clause in enumerate(clauses):
        solver.add_clause(clause)
        if not number % 10_000:
            watch()
    outcome, done, rest = None, 0, b""
    while outcome is None:
        solver.conf_budget(CONFLICTS)
        outcome = solver.solve_limited()
        pysolvers.flushpr(solver.prfp)
        while piece := os.pread(solver.prfile.fileno(), PIECE, done):
            whole, zero, rest = (rest + piece).rpartition(b"\0")
            tokens, done = np.empty(len(whole) + 1, np.int64), done + len(piece)
            write(text_of(tokens[: read_clauses(np.frombuffer(whole + zero, np.uint8), tokens)]))
        watch()
    solver.delete()
    if outcome:
        raise EngineError("the search for a proof has found a solution that should not exist")
    write(b"0\n")
