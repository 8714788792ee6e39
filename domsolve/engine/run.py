"""What the engines of one solve share: settings, the best solution, the bound and the log."""

import math
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ..errors import EngineError, RefutedError
from ..model.cover import Cover
from ..model.form import Model
from ..model.labelling import Labelling
from ..result import Shard
from ..runtime.clock import Clock
from ..runtime.limits import free_memory
from ..support.sparse import Array

M = TypeVar("M", bound=Model)
T = TypeVar("T")

MEMORY_SHARE = 0.75  # of what is free, where no limit is given
STRATEGIES = ("prices", "fixed", "dd", "mdd")
CARDINALITIES = ("totalizer", "seqcounter", "sortnetwrk", "cardnetwrk", "mtotalizer", "kmtotalizer")


@dataclass(frozen=True)
class Settings:
    workers: int = 1
    seed: int = 0
    strategy: str = STRATEGIES[0]
    cardinality: str = CARDINALITIES[0]
    memory_limit: int | None = None
    gap: float | None = None  # the solve ends once its value is this near its bound

    @property
    def tuned(self) -> bool:
        """The thesis's strategies run bare instead, so that their node counts compare."""
        return self.strategy == STRATEGIES[0]


DEFAULTS = Settings()


class Incumbent(Generic[M]):
    """The best assignment of one model and the proven bound on its cost. Engines share it.

    Solutions that cost `cutoff` or more are of no interest.
    """

    def __init__(self, model: M, cutoff: float = math.inf) -> None:
        self.model = model
        self.best: Array | None = None
        self.cost: Any = cutoff  # an int, once there is a solution
        self.bound: Any = model.floor  # infinite if the model is infeasible
        self.closer = ""  # the engine that closed the gap
        self.hinted = False  # whether a run's hint has been tried
        self.tightest = model  # the same, with whatever lazy constraints have been written down
        self.gains = Counter[str]()  # how often each engine has narrowed the gap
        self.shared: dict[object, Any] = {}
        self._prover = ""  # the engine that the bound rests on
        self._lock = threading.Lock()

    @property
    def proven(self) -> bool:
        return bool(self.bound >= self.cost)

    def offer(self, assignment: Array, engine: str) -> None:
        model, cost = self.model, self.model.cost(assignment)
        if cost >= self.cost:
            return
        # The other forms have no conditions of their own; the checker judges their solutions.
        if isinstance(model, Cover | Labelling) and not model.admits(assignment):
            raise EngineError(f"{engine} returned an invalid solution")
        with self._lock:
            if cost < self.cost:
                self.best, self.cost = assignment.copy(), cost
                self.closer = self.closer or engine
                self.gains[engine] += 1
            if cost < self.bound:
                self.withdraw_bound()
                raise RefutedError(f"{self._prover} claimed a bound above a solution of {engine}'s")

    def prove(self, bound: float | None, engine: str) -> None:
        """No solution costs less than `bound`; or, with None, less than the best one known."""
        with self._lock:
            if self.proven:  # nothing can be added, so an engine's last step does no harm
                return
            if bound is not None and bound > self.cost and self.best is not None:
                if trusted := engine == self._prover:
                    self.withdraw_bound()
                fault = RefutedError if trusted else EngineError
                raise fault(f"{engine} claimed a bound above a known solution")
            bound = self.cost if bound is None else min(bound, self.cost)
            if bound > self.bound:
                self.bound, self.closer, self._prover = bound, engine, engine
                self.gains[engine] += 1

    def snapshot(self) -> tuple[Array | None, Any, Any]:
        """The best assignment, its cost and the bound, as they were at one moment."""
        with self._lock:
            return self.best, self.cost, self.bound

    def withdraw_bound(self) -> None:
        self.bound = self.model.floor


class NoObjective:
    """The model of a run that offers nothing, such as a listing. It is never proven."""

    floor = 0

    def cost(self, assignment: Array) -> int:
        return 0


@dataclass
class Log:
    """What the engines have to say besides the answer. Nothing reads `stats` but the user."""

    notes: list[str] = field(default_factory=list)
    stats: dict[str, Any] = field(default_factory=dict)
    done: float | None = None
    failures: list[str] = field(default_factory=list)  # of engines that the run went on without
    shard: Shard | None = None

    @property
    def nodes(self) -> int:
        return int(self.stats.get("nodes", 0))

    def fail(self, failure: str) -> None:
        for record in (self.failures, self.notes, self.stats.setdefault("failures", [])):
            record.append(failure)

    def count(self, name: str, more: int) -> None:
        self.stats[name] = self.stats.get(name, 0) + more


class Turn:
    """How a race steers an engine. This one is for an engine that runs by itself."""

    workers = 1 << 30  # the most that it may use now
    slept = 0.0  # seconds
    due = math.inf  # the moment by which it should have come to rest

    def wait(self) -> None:
        """Returns when it is the engine's turn."""


@dataclass(frozen=True)
class Run:
    """One engine's view of a solve."""

    incumbent: Incumbent[Any]
    clock: Clock
    settings: Settings = DEFAULTS
    engine: str = ""
    log: Log = field(default_factory=Log)
    poll: Callable[[], bool] = lambda: True  # false once the engine is to stop
    hint: Array | None = None  # the sites that a known solution picks, in any reduced cover
    turn: Turn = field(default_factory=Turn)
    copy: int = 0  # which one it is, where an engine runs once for each worker

    @property
    def cost(self) -> Any:
        return self.incumbent.cost

    @property
    def limit(self) -> int:
        """The largest cost that would be an improvement."""
        return int(min(self.cost - 1, self.incumbent.model.ceiling))

    def offer(self, assignment: Array) -> None:
        self.incumbent.offer(assignment, self.engine)

    def prove(self, bound: float | None = None) -> None:
        """No solution costs less than `bound`; by default, none beats the best one known.

        A bound above a known solution is a fault. So an engine that has looked only at solutions
        cheaper than some cutoff proves `min(bound, cutoff)`.
        """
        self.incumbent.prove(bound, self.engine)

    def is_wanted(self) -> bool:
        return self.poll() and not self.incumbent.proven and self.clock.left > 0

    def going(self) -> bool:
        """Engines call this between slices of work, and stop when it is false. It may sleep."""
        self.turn.wait()
        return self.is_wanted()

    @property
    def memory(self) -> float:
        """The bytes that an engine's tables may take."""
        return self.settings.memory_limit or MEMORY_SHARE * free_memory()

    @property
    def workers(self) -> int:
        return min(self.settings.workers, self.turn.workers)

    def shared(self, kind: Callable[[Any], T]) -> T:
        """The one `kind(model)` that all engines on this model have in common."""
        shared = self.incumbent.shared
        if kind not in shared:
            shared[kind] = kind(self.incumbent.model)
        return shared[kind]


Solver = Callable[[Any, Run], object]
