"""Deadlines."""

import math
import time

from .errors import InputError


class Clock:
    """Counts down from a time limit in seconds, or for ever."""

    def __init__(self, limit: float | None = None) -> None:
        if limit is not None and not (isinstance(limit, int | float) and limit >= 0):
            raise InputError(f"the time limit must be a number of seconds, not {limit!r}")
        self.start = time.monotonic()
        self.end = math.inf if limit is None else self.start + limit

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.start

    @property
    def left(self) -> float:
        return max(self.end - time.monotonic(), 0.0)

    def check(self) -> None:
        if not self.left:
            raise TimeoutError("the time limit was reached")
