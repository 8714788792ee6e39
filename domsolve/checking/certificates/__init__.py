"""Certificates of optimality and infeasibility: what they must state, and whether they hold.

The statement is written afresh from the problem, and the file must agree with it word for word.
"""

from __future__ import annotations

import io
import os
import re
import shlex
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...formats.source import chunks
from ...problem import Problem, ProblemLike, as_problem
from ...runtime.limits import show_bytes
from ...support.sparse import Array
from ...support.weights import Value
from ..definitions import Checker
from . import vipr
from .clauses import Clauses
from .statement import FIRST_LINE, Statement, refuse_unstatable
from .vertices import vertex_names
from .vipr import Refusal

UNPACKERS = {".gz": "gzip -dk", ".xz": "xz -dk"}
LONGEST_LINE, PER_TERM = 1 << 24, 256  # bytes; a line may have a term for each variable and row


@dataclass(frozen=True)
class CertificateVerdict:
    """What `verify_certificate` found. It is truthy only if the whole proof was checked.

    Attributes:
        reason: Why the file is rejected, or None.
        value: The value that is claimed to be optimal. None if the claim is that there is no
            solution, or if the file is rejected.
        command: For a clausal proof, the shell command that checks it, which is still to be run.

    Examples:
        >>> print(CertificateVerdict(value=5))
        valid: the certificate proves that 5 is optimal
        >>> bool(CertificateVerdict(value=5, command="drat-trim queens.cnf queens.drat"))
        False
    """

    reason: str | None = None
    value: Value | None = None
    command: str | None = None

    def __bool__(self) -> bool:
        return self.reason is None and self.command is None

    def __str__(self) -> str:
        claim = "there is no solution" if self.value is None else f"{self.value} is optimal"
        if self.command:
            return (
                f"the formula states this problem, and the claim that {claim}\n"
                f"the proof itself is NOT checked; check it with: {self.command}"
            )
        return self.reason or f"valid: the certificate proves that {claim}"


def clausal_paths(path: Path) -> tuple[Path, Path]:
    """The formula and the proof that go by this name."""
    packing = path.suffix if path.suffix.lower() in UNPACKERS else ""
    plain = Path(path.name.removesuffix(packing))
    if plain.suffix.lower() == ".drat":
        return path.with_name(f"{plain.stem}.cnf{packing}"), path
    stem = plain.stem if plain.suffix.lower() == ".cnf" else plain.name
    return path, path.with_name(f"{stem}.drat{packing}")


def verify_certificate(problem: ProblemLike, path: str | os.PathLike[str]) -> CertificateVerdict:
    """Check a proof of optimality or infeasibility that `solve` wrote.

    The problem is stated afresh, and the file must state the same. A VIPR proof is then checked in
    exact arithmetic. A clausal (DRAT) proof is not: the verdict is falsy, and gives the command for
    an outside checker.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        path: The file that `solve` was given as its `certificate`.

    Returns:
        A verdict: truthy with the optimal `value`, or falsy with a `reason` or a `command`.

    Raises:
        InputError: If there is no such file.
        UnsupportedError: If the problem is too large to be stated in a certificate.

    Examples:
        >>> import tempfile
        >>> import domsolve as ds
        >>> queens = ds.load("queen:5")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     result = ds.solve(queens, certificate=f"{folder}/queens.vipr")
        ...     print(ds.verify_certificate(queens, f"{folder}/queens.vipr"))
        valid: the certificate proves that 3 is optimal
    """
    problem, (formula, proof) = as_problem(problem), clausal_paths(_file(path))
    refuse_unstatable(problem)
    lines = _Lines(formula)
    try:
        mark, preamble = lines.preamble(len(problem.graph))
        labels = _claimed_labels(problem, preamble)
        verdict = None if labels is None else Checker(problem).judge(labels)
        if verdict is not None and not verdict:
            return CertificateVerdict(f"its solution does not solve this problem: {verdict}")
        statement, value = Statement(problem, labels), verdict.value if verdict else None
        terms = len(statement.names) + len(statement.rows)
        lines = _Lines(formula, LONGEST_LINE + PER_TERM * terms)
        lines.expect(vipr.head(statement) if mark == "%" else Clauses(statement).lines())
        if mark == "%":
            vipr.check(statement, lines)
        if any(line.strip() for line in lines):
            raise Refusal("expected the end of the file")
    except Refusal as refusal:
        return CertificateVerdict(f"{formula}, line {lines.number}: {refusal}")
    return CertificateVerdict(None, value) if mark == "%" else _unchecked(value, formula, proof)


def _file(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or not Path(path).is_file():
        raise InputError(f"certificate: {path} is not a file")
    return Path(path)


def _unchecked(value: Value | None, formula: Path, proof: Path) -> CertificateVerdict:
    try:
        if [line.split() for line in deque(_Lines(proof), 1)] != [[b"0"]]:
            raise Refusal("the proof does not end in the empty clause")
    except Refusal as refusal:
        return CertificateVerdict(f"{proof}: {refusal}")
    files, unpacking = [formula, proof], ""
    if unpacker := UNPACKERS.get(formula.suffix.lower()):
        unpacking = f"{unpacker} {shlex.join(map(str, files))} && "
        files = [path.with_suffix("") for path in files]
    return CertificateVerdict(None, value, f"{unpacking}drat-trim {shlex.join(map(str, files))}")


def _claimed_labels(problem: Problem, preamble: list[list[str]]) -> Array | None:
    if ["claim", "infeasible"] in preamble:
        return None
    where = {name: v for v, name in enumerate(vertex_names(problem))}
    labels = np.full(len(where), -1 if problem.kind.is_partition else problem.kind.labels[0])
    for word in (word for line in preamble if line[:1] == ["solution"] for word in line[1:]):
        if not (match := re.fullmatch(r"x(-?[0-9]{1,15})?_(.*)", word)) or match[2] not in where:
            raise Refusal(f"its solution has {word[:60]}, which is no vertex of this graph")
        labels[where[match[2]]] = int(match[1] or 1)
    return labels


class _Lines:
    """The lines of a file that may be compressed, counted as they are read."""

    def __init__(self, path: Path, longest: int = LONGEST_LINE) -> None:
        self.number, self.lines = 0, self.read(path, longest)

    @staticmethod
    def read(path: Path, longest: int) -> Iterator[bytes]:
        begun: list[bytes] = []
        try:
            for chunk in chunks(path, is_input=False):
                whole, newline, rest = chunk.rpartition(b"\n")
                if newline:
                    yield from io.BytesIO(b"".join([*begun, whole, newline]))
                begun = [rest] if newline else [*begun, rest]
                if sum(map(len, begun)) > longest:
                    raise Refusal(
                        f"a line is longer than {show_bytes(longest)}, as none of a certificate is"
                    )
        except InputError as error:
            raise Refusal(str(error).removeprefix(f"{path}: ")) from None
        yield from filter(None, [b"".join(begun)])

    def __iter__(self) -> _Lines:
        return self

    def __next__(self) -> bytes:
        self.number += 1
        return next(self.lines)

    def words(self) -> list[str]:
        return next(self, b"").decode(errors="replace").split()

    def preamble(self, vertices: int) -> tuple[str, list[list[str]]]:
        """The format's comment mark, and the comments that give the claim."""
        mark, *first = self.words() or [""]
        if mark not in ("%", "c") or first != FIRST_LINE.split():
            raise Refusal(f"expected a comment that reads '{FIRST_LINE}'")
        found, room = [], 2 * vertices + 3  # words, without the marks
        while (words := self.words())[:2] in ([mark, "claim"], [mark, "solution"]):
            found.append(words[1:])
            if (room := room - len(words) + 1) < 0:
                raise Refusal("its solution has more vertices than this graph")
        self.number -= 1
        return mark, found

    def expect(self, wanted: Iterable[str]) -> None:
        for line in wanted:
            if self.words() != line.split():
                shown = line if len(line) < 70 else line[:66] + " ..."
                raise Refusal(f"it does not state this problem and claim; expected '{shown}'")
