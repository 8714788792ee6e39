"""Keep a race under the memory limit."""

from collections.abc import Sequence
from contextlib import suppress

from ..runtime.clock import Clock
from ..runtime.limits import free_memory

INTERVAL = 0.1  # seconds between two looks
FREE_SHARE = 0.9  # with no limit given, the race may use this much of what is free


def resident(pid: int | None = None) -> int:
    import psutil

    with suppress(psutil.Error):
        return int(psutil.Process(pid).memory_info().rss)
    return 0


class MemoryGuard:
    """The limit is for this process and its solvers together.

    One that this process was over before the race began can't be kept, so it counts as none.
    """

    def __init__(self, limit: int | None) -> None:
        self.limit, self.before = limit, resident() if limit else 0
        self.due = Clock(INTERVAL)

    def hungriest(self, pids: Sequence[int]) -> list[int | None]:
        """Nothing while all is well. Else the solvers, and None for our threads, largest first."""
        if self.due.left:
            return []
        self.due, own = Clock(INTERVAL), resident()
        sizes: dict[int | None, int] = {pid: resident(pid) for pid in pids}
        total = own + sum(sizes.values())
        if self.limit is None or self.limit <= self.before:
            self.limit, self.before = total + int(FREE_SHARE * free_memory()), own
        sizes[None] = own - self.before
        return sorted(sizes, key=sizes.__getitem__, reverse=True) if total > self.limit else []
