"""Keep a race under the memory limit."""

from collections.abc import Mapping
from contextlib import suppress

from .. import backends
from ..engine.task import Task
from ..runtime.clock import Clock
from ..runtime.limits import free_memory
from ..runtime.memory import release_freed_memory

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
        self.due, self.ended = Clock(INTERVAL), False

    def hungriest(self, tasks: Mapping[tuple[str, int], Task]) -> Task | None:
        """The task to end, if any. Threads can't be told apart, so one that grows goes first."""
        # Until a thread has ended, its memory is not given back.
        if self.due.left or any(task.stopped and not task.finished for task in tasks.values()):
            return None
        if self.ended:
            release_freed_memory()
        self.due, own = Clock(INTERVAL), resident()
        sizes = {task: resident(task.pid) for task in tasks.values() if task.is_alive and task.pid}
        total = own + sum(sizes.values())
        if self.limit is None or self.limit <= self.before:
            self.limit, self.before = total + int(FREE_SHARE * free_memory()), own
        for (name, _), task in tasks.items():
            if task.is_alive and not task.pid:
                backend = backends.get(name)
                sizes[task] = own - self.before if backend.grows or backend.isolated else 0
        self.ended = total > self.limit
        return max(sizes, key=sizes.__getitem__, default=None) if self.ended else None
