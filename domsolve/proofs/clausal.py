"""A DRAT proof of a statement, from CaDiCaL."""

import os
import tempfile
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
        _check_room(solver.prfile.fileno())
        while piece := os.pread(solver.prfile.fileno(), PIECE, done):
            whole, zero, rest = (rest + piece).rpartition(b"\0")
            tokens, done = np.empty(len(whole) + 1, np.int64), done + len(piece)
            write(text_of(tokens[: read_clauses(np.frombuffer(whole + zero, np.uint8), tokens)]))
        watch()
    solver.delete()
    if outcome:
        raise EngineError("the search for a proof has found a solution that should not exist")
    if rest:
        raise OSError(0, "the solver's temporary file was cut short")
    write(b"0\n")


def _check_room(descriptor: int) -> None:
    """CaDiCaL ignores a write that fails. If one has, then there is no room for more now."""
    size = os.fstat(descriptor).st_size
    try:
        os.pwrite(descriptor, b"\0", size)
        os.ftruncate(descriptor, size)
    except OSError as error:
        folder = tempfile.gettempdir()
        raise OSError(error.errno, f"{error.strerror} in {folder}; set TMPDIR to another") from None
