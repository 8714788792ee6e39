"""The local search and its bound, as an entry in a race."""

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...native.local_search.estimates import estimates_for
from ...runtime.clock import SLICE
from ...runtime.memory import release_freed_memory
from ..race import Entry


class Heuristic(Backend):
    """Runs beside the exact engines. It is not offered by name, since it seldom proves anything."""

    name = "local search"
    summary = "local search and a Lagrangian bound"
    forms = (Cover, Labelling)

    def __init__(self, searches: bool = True, bounds: bool = True, leads: bool = True) -> None:
        self.searches, self.bounds, self.leads = searches, bounds, leads

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        return None

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        if not (estimates := estimates_for(model, run, self.leads)):
            return
        work = max(SLICE, 4 * estimates.entries)
        if work > SLICE:
            release_freed_memory()
        if self.searches:
            estimates.improve(0)
        bounding = self.bounds
        while run.going() and (self.searches or bounding):
            bounding = bounding and estimates.tighten_further(work)
            if self.searches and run.going():
                estimates.improve_further(work)


def best_effort_entries(workers: int, share: float = 1) -> list[Entry]:
    """A search for each worker, and one bound. The searches take over each other's gains."""
    searches = [Heuristic(bounds=False, leads=not seed) for seed in range(workers)]
    entries = [Entry(search, share, seed=seed) for seed, search in enumerate(searches)]
    return [*entries, Entry(Heuristic(searches=False), share)]
