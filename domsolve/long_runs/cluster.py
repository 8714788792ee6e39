"""Explore subtrees on a Dask cluster.

A task is a pure function of its subtrees, and its outcome is used once. So Dask may run it again
when a worker dies, and counts stay exact.
"""

import threading
import uuid
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any

import domsolve

from ..engine.run import Settings
from ..engine.tree import Explorer, Outcome, Subtree, WorkerPool
from ..errors import EngineError, InputError
from ..model.cover import Cover
from ..native.backtrack.branching import explorers
from ..runtime.cache.sources import PACKAGE, digest
from ..runtime.clock import SLICE, Clock
from ..runtime.threads import start

RECOUNT = 1.0  # seconds between two counts of the workers
FAREWELL = 0.3  # seconds to wait for a scheduler that may be gone


class _Worker(threading.local):
    token = ""
    explorer: Explorer


_worker = _Worker()


@cache
def _sources() -> str:
    return digest(*(path.read_text("utf-8") for path in sorted(PACKAGE.rglob("*.py"))))[:8]


def edition() -> str:
    """A subtree means the same only to the same code, which a version number does not ensure."""
    return f"{domsolve.__version__} ({_sources()})"


def _mismatch(theirs: object, ours: str, who: str = "a worker") -> InputError:
    has = f"domsolve {theirs}" if isinstance(theirs, str) else "another domsolve or none"
    return InputError(f"{who} has {has}, and this is version {ours}; install the same on all")


def _explore(
    token: str,
    wanted: str,
    job: tuple[Cover, int, Settings, bool],
    subtrees: list[Subtree],
    limit: int,
    work: int,
) -> Outcome:
    if edition() != wanted:  # it may have joined after the start
        raise _mismatch(edition(), wanted)
    if _worker.token != token:
        _worker.token, _worker.explorer = token, explorers(*job)()
    return _worker.explorer.explore_all(subtrees, limit, work)


class ClusterPool(WorkerPool):
    shared: Any
    slice = 40 * SLICE  # about half a second, which hides the round trip

    def __init__(
        self, scheduler: Any, cover: Cover, limit: int, settings: Settings, listing: bool
    ) -> None:
        super().__init__(explorers(cover, limit, settings, listing), 1)
        self.scheduler, self.job, self.token = (
            scheduler,
            (cover, limit, settings, listing),
            uuid.uuid4().hex,
        )
        self.tasks: set[Any] = set()
        self.next_count = Clock()

    @contextmanager
    def at_work(self) -> Iterator[None]:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "a scheduler needs Dask: install domsolve with its `cluster` extra"
            ) from None
        ours = isinstance(self.scheduler, str)
        try:
            self.client = (
                Client(self.scheduler, timeout=10, set_as_default=False) if ours else self.scheduler
            )
        except (OSError, ValueError) as error:
            raise InputError(f"can't reach the scheduler at {self.scheduler}: {error}") from None
        self.shared = None
        try:
            with self.talking():
                self.compare_editions()
                # Held by a task of its own, the cover is sent once and outlives any worker.
                self.shared = self.client.submit(tuple, self.job, pure=False)
                self.resize()
            yield
        finally:
            wait([start(partial(self.leave, ours))], FAREWELL)

    def leave(self, closing: bool) -> None:
        with suppress(Exception):
            self.client.cancel([*self.tasks, self.shared])
        if closing:
            self.client.close()

    @contextmanager
    def talking(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            self.check()
            raise EngineError(f"the cluster failed: {error!r}") from error

    def check(self) -> None:
        if self.client.status != "running":
            raise EngineError("the connection to the scheduler was lost")
        if not self.next_count.left:  # workers come and go
            self.next_count = Clock()
            start(self.resize)  # a scheduler that has gone would keep us waiting

    def compare_editions(self) -> None:
        """The scheduler needs the package too, since it unpacks each task."""
        try:
            theirs = self.client.run_on_scheduler(edition)
        except (ImportError, AttributeError) as error:
            theirs = error
        if theirs != edition():
            raise _mismatch(theirs, edition(), "the scheduler")
        for theirs in self.client.run(edition, on_error="return").values():
            if isinstance(theirs, str | ImportError | AttributeError) and theirs != edition():
                raise _mismatch(theirs, edition())

    def resize(self) -> None:
        threads = self.client.scheduler_info().get("total_threads") or sum(
            self.client.nthreads().values()
        )
        self.size, self.next_count = threads + threads // 4 + 1, Clock(RECOUNT)

    def submit(self, subtrees: list[Subtree], limit: int, work: int) -> Future[Outcome]:
        result: Future[Outcome] = Future()
        call = partial(_explore, self.token, edition(), subtrees=subtrees, limit=limit, work=work)
        with self.talking():
            key = f"subtrees-{uuid.uuid4().hex}"
            task = self.client.submit(call, self.shared, key=key, retries=2)
        self.tasks.add(task)

        def relay(task: Any) -> None:
            self.tasks.discard(task)
            try:
                result.set_result(task.result())
            except InputError as error:
                result.set_exception(error)
            except (ImportError, AttributeError) as error:
                result.set_exception(_mismatch(error, edition()))
            except Exception as error:
                # Nothing was used, so hand them back. If the scheduler is gone, `check` says so.
                if type(error).__name__ == "KilledWorker" or self.client.status != "running":
                    result.set_result(Outcome([], subtrees, 0, 0))
                else:
                    result.set_exception(EngineError(f"a task failed on the cluster: {error!r}"))

        task.add_done_callback(relay)
        return result
