"""Good solutions, with no proof.

| model | local search |
| --- | --- |
| a cover of few picks | row weighting |
| more picks | row weighting by swaps, in turn with belief propagation |
| more picks, with demands, conflicts or penalties; other size limits | annealing by exchanges |
| coverage or a share | annealing by swaps, within the budget |
| a set cover with far more columns than rows | those, in turn with dives in the relaxation |
| a connected cover | greedy growth, then row weighting or annealing |
| other lazy constraints | the separator's own |
| a labelling | annealing with a price on each broken rule, then mending |

The first cover is greedy; on a lattice it starts from columns that tile it. "Few picks" is up to
300. The swaps follow the solver Root (PACE 2025).

A long run adds large neighbourhood search: it solves a part of the best cover exactly, with the
other picks held fixed. That and the local search share the work by what each has lately gained. It
pays on networks with some geometry, and most where the local search anneals. Covers with size
limits or lazy constraints get none.

In a swap search, workers add up their gains: where two covers differ in independent parts, each
part takes the cheaper side.
"""

from itertools import count

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...engine.trivial import settle_trivially
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...model.partial import as_partial
from ...model.reductions.partial import sites_of
from ...runtime.clock import SLICE
from ...runtime.memory import release_freed_memory
from ..relaxation.core import is_wide
from .connected_walk import ConnectedWalk
from .cover_walk import CoverWalk
from .diving import Diving
from .label_walk import LabelWalk
from .lns import Alternation, has_neighbourhoods
from .parameters import Tuning
from .site_walk import SiteWalk

FIRST_VARIATIONS = 5
DIVING = 4  # its work, against the walk's


def cover_walk(cover: Cover, run: Run, resumes: bool = False) -> CoverWalk | ConnectedWalk:
    """Picking every column must meet every row."""
    return (
        ConnectedWalk(cover, run) if is_connected_cover(cover) else CoverWalk(cover, run, resumes)
    )


def walk_for(
    model: Cover | Labelling, run: Run
) -> CoverWalk | ConnectedWalk | SiteWalk | LabelWalk | None:
    """From the best known solution, or a greedy one. None if there is nothing to search."""
    if whole := as_partial(model):
        (walk := SiteWalk(sites_of(whole), run)).start()
        return walk
    if isinstance(model, Cover):
        return None if settle_trivially(model, run) else cover_walk(model, run, resumes=True)
    return LabelWalk(model, run) if len(model) and model.allowed.any(axis=1).all() else None


class LocalSearch(Backend[Cover | Labelling]):
    summary = "local search: good solutions, and no proof"
    forms, parameters, exact = (Cover, Labelling), Tuning, False
    examples = (
        ("cycle:1100", {}),
        ("cycle:1100", {"variant": "independent"}),
        ("cycle:30", {"variant": "perfect"}),
        ("queen:5", {"connected": True}),
        ("grid:12,20", {"connected": True}),
        ("grid:4,4", {"variant": "power"}),
    )

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        return None

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        if not (walk := walk_for(model, run)):
            return
        if isinstance(model, Labelling):
            walk.improve(min(200 * (len(model) + model.entries), 100_000_000))
        else:
            walk.improve(min(50 * model.entries, 2_000_000))
            if model.separator and isinstance(walk, CoverWalk):
                _vary(model, run)
        work, improve = max(min(SLICE, 2000 * (model.entries + 1)), 4 * model.entries), walk.improve
        if work > SLICE:
            release_freed_memory()
        if isinstance(walk, CoverWalk) and not run.copy and has_neighbourhoods(walk.cover):
            improve = Alternation(walk, run).improve
        diving = Diving(model, run) if isinstance(model, Cover) and is_wide(model) else None
        while run.going():
            improve(work)
            if diving and run.going():
                diving.improve(DIVING * work)


def _vary(cover: Cover, run: Run) -> None:
    """The separator's own local search, for as long as the run lasts, if it has one."""
    assert cover.separator
    picked = run.incumbent.best
    for step in count():
        if picked is None or (step >= FIRST_VARIATIONS and not run.going()):
            return
        best = run.incumbent.best
        last = picked if best is None or cover.cost(picked) <= run.cost else best
        if (picked := cover.separator.varied(last, run.settings.seed << 32 | step)) is last:
            return
        if cover.cost(picked) < run.cost and cover.admits(picked):
            run.offer(picked)
