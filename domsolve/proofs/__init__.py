"""Certificates: once a problem is solved, a second pass proves the answer in a standard format.

`checking/certificates/` states the problem as a 0-1 program. This package proves that statement,
by CaDiCaL for DRAT, or by its own branch and bound for VIPR.

For VIPR, a plain cover first loses the rows that its reductions show to be unnecessary; leaving a
row out needs no justification. What remains falls into parts. A single row is one member of a
packing. A large part is tried with the dual solution of its linear relaxation, from HiGHS. Any
other part gets a branch and bound that solves each relaxation exactly, since a leaf costs more to
check than to solve. For packings, clique rows are first derived from the conflicts.

A proof streams into a nameless file beside its target, and is copied into place once it is whole.
"""

import shutil
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from copy import copy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..checking.certificates import UNPACKERS, clausal_paths, vipr
from ..checking.certificates.clauses import Clauses
from ..checking.certificates.statement import FIRST_LINE, Statement, refuse_unstatable
from ..errors import InputError, Interrupted, UnsupportedError
from ..formats.source import chunks
from ..problem import Problem
from ..result import Progress, Result
from ..runtime.clock import Clock
from ..runtime.files import check_outputs
from ..runtime.limits import show_bytes
from ..runtime.threads import watched
from ..support.sparse import Array
from .files import Spool, publish

FORMATS = {".vipr": "vipr", ".cnf": "drat", ".drat": "drat"}
NOT_WRITTEN = (".lrat", ".bz2", ".zst", ".zip")  # such a name would belie the content
HUGE, TELLING = 1 << 30, 1 << 22  # bytes: worth a warning, and enough for a forecast
SPARE = 1 << 28  # to leave free on the disk, beside the room for a copy of the proof
OPTIMISM = 3  # fitted: by how much the search overrates its progress early on
UNKNOWN_SHARE = 0.1  # a SAT solver can't tell how far it has got


class Certifier:
    """Made before the problem is solved, so that what can't be done is refused at once."""

    def __init__(self, problem: Problem, path: Any, backend: str, clock: Clock) -> None:
        check_outputs(path)
        refuse_unstatable(problem)
        self.problem, self.path, self.clock = (
            problem,
            Path(path),
            copy(clock),
        )  # a solve stops its own
        plain = Path(self.path.stem) if self.path.suffix.lower() in UNPACKERS else self.path
        if plain.suffix.lower() in NOT_WRITTEN:
            raise InputError(
                f"certificate: no {plain.suffix} file is written; the name may end in .vipr, .cnf"
                " or .drat, and then in .gz or .xz"
            )
        self.format = FORMATS.get(plain.suffix.lower(), "drat" if backend == "sat" else None)
        if self.format == "vipr" and problem.kind.shape == "paired":
            raise UnsupportedError(f"{problem.variant} has only clausal proofs; name a .cnf file")
        if self.format == "drat":
            self.check_pair()

    def check_pair(self) -> None:
        """The file that the user has not named may be replaced only if it is ours."""
        formula, proof = clausal_paths(self.path)
        other = proof if formula == self.path else formula
        check_outputs(formula, proof)
        if other.exists() and not _is_certificate(formula):
            raise InputError(f"certificate: {other} is in the way; move it, or choose another name")

    def finish(
        self, result: Result, progress: Callable[[Progress], object] | None = None
    ) -> Result:
        """Write the certificate, or warn why not. The result's `stats` then say which."""
        record: dict[str, Any] = {"files": []}
        result = replace(result, stats={**result.stats, "certificate": record})
        try:
            if not result.proven:
                raise TimeoutError
            with ExitStack() as stack:
                draft = _Draft(Spool(self.path, stack), Spool(self.path, stack), self.clock)
                glance = partial(draft.report, result, progress)
                format = watched(partial(self.write, result, draft), self.clock, glance)
                record.update(self.publish(format, draft))
        except KeyboardInterrupt as interrupt:
            record["reason"] = "the run was interrupted"
            raise Interrupted(
                replace(result, seconds=self.clock.elapsed), *interrupt.args
            ) from None
        except TimeoutError:
            record["reason"] = "the time limit was reached"
        except (InputError, OSError, MemoryError) as error:
            record["reason"] = getattr(error, "strerror", None) or str(error) or "out of memory"
        finally:
            if "reason" in record:
                warnings.warn(f"no certificate was written: {record['reason']}", stacklevel=3)
        return replace(result, seconds=self.clock.elapsed)

    def write(self, result: Result, draft: "_Draft") -> str:
        """Fill the spools, and return the format."""
        statement = Statement(self.problem, _labels(self.problem, result), self.clock.check)
        if (self.format or ("vipr" if _is_cover(statement) else "drat")) == "vipr":
            from . import linear

            draft.head.write_lines(vipr.head(statement), self.clock.check)
            steps = linear.prove(statement, draft.body.write, self.clock, draft.advance)
            draft.head.write(b"DER %d\n" % steps)
            return "vipr"
        from . import clausal

        self.check_pair()
        clauses = Clauses(statement)
        draft.head.write_lines(clauses.lines(), self.clock.check)
        clausal.prove(clauses.clauses, draft.body.write, draft.advance)
        return "drat"

    def publish(self, format: str, draft: "_Draft") -> dict[str, Any]:
        files = {self.path: [draft.head, draft.body]}
        if format == "drat":
            files = dict(zip(clausal_paths(self.path), ([draft.head], [draft.body]), strict=True))
        publish(files)
        size = sum(path.stat().st_size for path in files)
        return {
            "files": list(map(str, files)),
            "format": format,
            "bytes": size,
            "nodes": draft.nodes,
        }


class _Draft:
    """A certificate while it is written: the statement, the proof, and how far that has got."""

    def __init__(self, head: Spool, body: Spool, clock: Clock) -> None:
        self.head, self.body, self.clock = head, body, clock
        self.nodes, self.size, self.warned, self.due = 0, 0, False, Clock(0)
        self.done: float | None = None

    def advance(self, nodes: int = 0, done: float | None = None) -> None:
        self.nodes, self.size, self.done = self.nodes + nodes, self.body.file.tell(), done
        self.clock.check()
        if self.size > TELLING and self.size + SPARE > shutil.disk_usage(self.body.folder).free:
            raise UnsupportedError(f"at {show_bytes(self.size)}, it was about to fill the disk")

    def report(self, result: Result, progress: Callable[[Progress], object] | None) -> None:
        """In the caller's thread."""
        expected = self.size / max(
            UNKNOWN_SHARE if self.done is None else self.done / OPTIMISM, 1e-4
        )
        if self.size > TELLING and expected > HUGE and not self.warned:
            self.warned, sizes = True, map(show_bytes, (self.size, expected))
            warning = "the certificate will be huge: it has {} so far, and may pass {}"
            warnings.warn(warning.format(*sizes), stacklevel=2)
        if progress and not self.due.left:
            self.due, nodes = Clock(0.1), result.stats.get("nodes", 0) + self.nodes
            progress(Progress(result.value, result.bound, self.clock.elapsed, nodes, self.done))


def _labels(problem: Problem, result: Result) -> Array | None:
    if result.value is None:
        return None
    if result.labels is None:
        return np.array([label in result.vertices for label in problem.graph.labels], np.int64)
    return np.array([result.labels[label] for label in problem.graph.labels], np.int64)


def _is_cover(statement: Statement) -> bool:
    """Whether counts are bounded from one side only. Exact counts and gates suit clauses better."""
    kinds = {name.partition("_")[0] for name, _ in statement.rows}
    has_gates = any(name.startswith("gate") for name in statement.names)
    if statement.problem.kind.is_partition or statement.problem.kind.shape == "paired":
        return False
    return not has_gates and not {"least", "most"} <= kinds


def _is_certificate(path: Path) -> bool:
    with suppress(InputError):
        return next(chunks(path, is_input=False), b"").startswith(f"c {FIRST_LINE}".encode())
    return False
