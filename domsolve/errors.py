"""The exceptions that domsolve raises."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

T = TypeVar("T")


class Ending(BaseException):
    """If it ended a solve that had found something, `result` holds the best set and bound."""

    result: Any = None


class InputError(Ending, ValueError):
    """A malformed problem, file or option. The message is one line that names the cause.

    Examples:
        >>> import domsolve as ds
        >>> ds.Problem(ds.load("path:3"), "totl")
        Traceback (most recent call last):
        domsolve.errors.InputError: unknown variant 'totl'; did you mean 'total'?
    """


class UnsupportedError(InputError):
    """A well-formed request that a backend can't take, or that is beyond a limit.

    If other backends can take the problem, the message names them.

    Examples:
        >>> import domsolve as ds
        >>> try:
        ...     ds.backbone(ds.Problem(ds.load("path:3"), "domatic"))
        ... except ds.UnsupportedError as error:
        ...     print(error)
        a partition has no backbone: every vertex is in some class
    """


class EngineError(Ending, RuntimeError):
    """Every engine crashed, or one gave an answer that the checker rejects.

    Attributes:
        result (Result | None): The best checked solution and bound, if the solve had got so far.

    Examples:
        >>> import domsolve as ds
        >>> try:
        ...     result = ds.solve(ds.load("queen:5"))
        ... except ds.EngineError as error:
        ...     result = error.result
    """


class RefutedError(EngineError):
    """A bound that was relied on has turned out to be false, so the run can't go on."""


class ExhaustedError(Ending, MemoryError):
    """A solve ran out of memory."""


class CompilingError(TimeoutError):
    """Time ran out while a kernel was being compiled."""


class IncompleteError(TimeoutError):
    """Time ran out before a listing, a count or a backbone was complete.

    Attributes:
        found (int): How many solutions had been seen: a bound from below, and no more.
        partial (tuple | None): For a backbone, the `always`, `never` and `value` that are proven,
            and the `undecided` vertices.

    Examples:
        >>> import domsolve as ds
        >>> try:
        ...     ds.count(ds.load("queen:30"), time_limit=0.1)
        ... except ds.IncompleteError as error:
        ...     print("at least", error.found)
        at least 0
    """

    partial: Any = None

    def __init__(self, found: int = 0) -> None:
        super().__init__(f"the time limit was reached after {found} solutions; there may be more")
        self.found = found

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.found,), vars(self)


class Interrupted(Ending, KeyboardInterrupt):
    """Ctrl-C, or another signal, during a solve. It is a `KeyboardInterrupt`.

    Args:
        result: The best solution and bound so far, kept as the attribute `result`.
        *why: The message.

    Examples:
        >>> import domsolve as ds
        >>> try:
        ...     result = ds.solve(ds.load("queen:5"))
        ... except ds.Interrupted as interrupt:
        ...     result = interrupt.result
    """

    def __init__(self, result: Any, *why: object) -> None:
        super().__init__(*why)
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result, *self.args), vars(self)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with a suggestion where one is near."""
    known = list(known)
    near = difflib.get_close_matches(str(name).lower(), known, n=1)
    hint = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}"
    return InputError(f"unknown {kind} {name!r}" + (f"; {hint}" if known else ""))


def look_up(kind: str, name: object, table: Mapping[str, T]) -> T:
    if not isinstance(name, str) or name.lower() not in table:
        raise unknown(kind, name, table)
    return table[name.lower()]
