"""What an engine is: an exact solver, a local search or a bound."""

import sys
from typing import Any, ClassVar, Generic

from ..model.cover import Cover
from ..model.labelling import Labelling
from .parameters import Parameters
from .run import M, Run, Settings
from .task import Task

TINY = 48  # variables: any solver is through with these sooner than a process starts
MODERATE = 200_000  # entries: beyond this, one step of a solver can take longer than we may wait


class Backend(Generic[M]):
    """Subclasses set the attributes and write `solve`, and perhaps `refusal` and `forecast`."""

    name = ""
    summary: ClassVar[str]
    forms: ClassVar[tuple[type, ...]]
    exact = True  # given time and memory, it ends with a proof
    specialised = False  # it may never end on a problem that the others find easy
    parameters: ClassVar[type[Parameters]] = Parameters
    examples: ClassVar[tuple[tuple[str, dict[str, Any]], ...]] = ()  # they reach all its kernels
    isolated = False  # it can't be relied on to stop, so it runs in a process that can be killed
    interruptible = False  # though isolated, it needs no process unless it is paused or vast
    pausable = False  # in a thread too, it pauses between its steps, though one may be long
    grows = False  # it takes ever more memory, as every isolated one is assumed to
    parallel = False  # it can use several workers
    splits = False  # it should be given one component at a time
    reduces = True  # it should be given reduced covers
    takes_demands = False  # rows that need more than one column
    takes_hidden_rows = False  # lazy constraints: it asks a cover's separator
    widest_cost = 60  # in bits; 0 for no limit

    def refusal(self, model: M, settings: Settings) -> str | None:
        """Why this backend can't take a model of one of its forms, if it can't."""
        if self.widest_cost and isinstance(model, Cover | Labelling):
            if model.is_big or (abs(model.ceiling) + abs(model.floor)) >> self.widest_cost:
                return f"the weights, as whole numbers, add up to more than {self.widest_cost} bits"
        if isinstance(model, Cover) and model.has_demands and not self.takes_demands:
            return "it takes no demands"
        if isinstance(model, Cover | Labelling) and model.separator and not self.takes_hidden_rows:
            return "it takes no conditions that are found on demand"
        if isinstance(model, Labelling) and model.test:
            return "minimal and maximal sets under these options are not linear constraints"
        return None

    def solve(self, model: M, run: Run) -> None:
        """Offer solutions and prove bounds until done, or until `run.going()` is false."""
        raise NotImplementedError

    def forecast(self, model: M, run: Run, effort: float = 0) -> float | None:
        """Its seconds on one worker, where it can tell. It may plan for `effort` seconds."""
        return None

    def needs_a_process(self, model: Any, run: Run, paused: bool = False) -> bool:
        if not self.isolated or "highspy" in sys.modules:  # which can't be loaded with OR-Tools
            return self.isolated
        variables = len(model)
        if isinstance(model, Labelling):
            variables *= max(len(set(model.shown.tolist())) - 1, 1)
        stops = self.interruptible and variables + model.entries <= MODERATE
        is_unruly = variables > TINY and not (stops and run.settings.memory_limit is None)
        return is_unruly or paused

    def start(self, model: M, run: Run, paused: bool = True) -> Task:
        """A task that has not yet advanced. It may have to be `paused` at a moment's notice."""
        if self.needs_a_process(model, run, paused):
            from .processes.task import ProcessTask

            return ProcessTask(self, model, run)
        return Task(self.solve, model, run)
