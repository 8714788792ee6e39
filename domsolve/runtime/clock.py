"""Deadlines."""

import math
import time
from collections.abc import Callable
from decimal import Decimal
from numbers import Real
from typing import Any, TypeVar

from ..errors import InputError

T = TypeVar("T")
GRACE, GRACE_SHARE = 0.4, 0.05  # work is given up this late: in seconds, or of a long limit
SLICE = 4_000_000  # work between two looks at the clock, in units of a few nanoseconds


class Clock:
    """Counts down from a time limit in seconds, or for ever."""

    def __init__(self, limit: float | None = None) -> None:
        self.start = time.monotonic()
        self.end = math.inf if limit is None else self.start + _seconds(limit)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.start

    @property
    def margin(self) -> float:
        """The seconds left, or minus the seconds since the end."""
        return self.end - time.monotonic()

    @property
    def left(self) -> float:
        return max(self.margin, 0.0)

    @property
    def grace(self) -> float:
        return max(GRACE, GRACE_SHARE * self.elapsed)

    def check(self) -> None:
        if not self.left:
            raise TimeoutError("the time limit was reached")

    def stop(self) -> None:
        self.end = min(self.end, time.monotonic())

    def within(self, work: Callable[[], T]) -> T:
        """The result of a step that can't be stopped, or TimeoutError if it is well overdue.

        The step is then left to end by itself, so it must change nothing that others use.
        """
        from .threads import watched

        return work() if self.end == math.inf else watched(work, self)


def _seconds(limit: Any) -> float:
    if not isinstance(limit, Real | Decimal) or limit != limit or limit < 0:
        raise InputError(f"the time limit must be a number of seconds, not {limit!r}")
    return math.inf if isinstance(limit, int) and limit >> 99 else float(limit)
