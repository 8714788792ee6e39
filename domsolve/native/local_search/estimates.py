"""Good solutions by local search, and Lagrangian bounds: what a time-out leaves to report."""

import math
from functools import cached_property
from typing import Any

from ...engine.run import Run
from ...engine.trivial import settle_trivially
from ...model.cliques.regroup import as_cliques
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from ...model.labelling import Labelling
from ..backtrack.explorers import machine_weights
from ..relaxation.blocks import PatchBound
from ..relaxation.label_rows import LabelRelaxation, machine_costs
from ..relaxation.lagrangian import Relaxation, relaxation_of
from .connected_walk import ConnectedWalk
from .cover_walk import CoverWalk
from .label_walk import LabelWalk
from .lns import Alternation, takes_patches

MOST_PATCHED = 2_000_000  # entries: a round of patches would take minutes from the search


class Estimates:
    """For a cover. Picking every column must meet every row. CoverWalk explains the options."""

    def __init__(self, cover: Cover, run: Run, resumes: bool = False, leads: bool = True) -> None:
        self.resumes, self.leads = resumes, leads
        self.cover, self.run, self.entries = cover, run, len(cover.rows.items)
        self.weight, self.shift = machine_weights(cover)

    @cached_property
    def walk(self) -> CoverWalk | ConnectedWalk:
        if is_connected_cover(self.cover):
            return ConnectedWalk(self.cover, self.run)
        return CoverWalk(self.cover, self.run, self.resumes, self.leads)

    def improve(self, work: int) -> bool:
        """Search on, and return whether that found a better solution."""
        return self.walk.improve(work)

    def improve_further(self, work: int) -> None:
        """The same for a long search, in which patches of the best cover are also solved anew."""
        if self.alternation:
            self.alternation.advance(work)
        else:
            self.improve(work)

    @cached_property
    def alternation(self) -> Alternation | None:
        walk = self.walk
        if not (self.leads and isinstance(walk, CoverWalk) and takes_patches(self.cover)):
            return None

        def walk_on(work: int) -> int:
            walk.improve(work)
            return walk.offered

        return Alternation(self.cover, self.run, walk_on)

    def start(self) -> None:
        self.improve(min(50 * self.entries, 2_000_000))
        self.tighten(min(100 * self.entries, 20_000_000))

    @cached_property
    def tight(self) -> Cover:
        return as_cliques(self.cover)

    @cached_property
    def relaxation(self) -> Relaxation:
        return relaxation_of(self.tight, self.weight)

    @cached_property
    def patches(self) -> PatchBound:
        return PatchBound(self.tight, self.weight, self.relaxation.prices(), self.run)

    def tighten(self, work: int, little: float = 0) -> None:
        """Raise the bound, unless it has settled."""
        if not self.relaxation.settled:
            self.relaxation.ascend(work, little)
            self.prove(self.relaxation.prices().bound)

    def tighten_further(self, work: int) -> bool:
        """Go on beyond the relaxation. Returns whether more work may raise the bound."""
        if not self.relaxation.settled:
            gap = self.gap()
            self.tighten(work, gap / 50 if gap < math.inf else 0)
            return True
        if self.entries > MOST_PATCHED:
            return False
        self.patches.ascend(work)
        self.prove(self.patches.bound)
        return not self.patches.settled

    def gap(self) -> float:
        """In machine weights."""
        cost, bound = self.run.cost, self.run.incumbent.bound
        return math.inf if math.inf in (cost, bound) else float(int(cost - bound) >> self.shift)

    def prove(self, least: float) -> None:
        bound = math.ceil(max(least, 0)) << self.shift
        bound += -bound % (self.cover.unit or 1)
        self.run.prove(math.inf if bound > self.cover.ceiling else bound)


class LabelEstimates:
    """The same for a labelling, which has vertices that each allow some label."""

    def __init__(self, model: Labelling, run: Run) -> None:
        self.model, self.run = model, run
        self.entries = len(model) + len(model.relations[0].items)

    @cached_property
    def walk(self) -> LabelWalk:
        return LabelWalk(self.model, self.run)

    def improve(self, work: int) -> bool:
        return self.walk.improve(work)

    def improve_further(self, work: int) -> None:
        self.improve(work)

    def start(self) -> None:
        self.improve(min(500 * self.entries, 100_000_000))
        if not self.run.incumbent.proven:
            self.tighten_further(min(300 * self.entries, 50_000_000))

    @cached_property
    def relaxation(self) -> LabelRelaxation:
        return LabelRelaxation(self.model, machine_costs(self.model)[0])

    def tighten_further(self, work: int) -> bool:
        if self.model.floor == self.model.ceiling:
            return False
        self.relaxation.ascend(work)
        if math.isfinite(least := self.relaxation.prices().bound):
            bound = (self.relaxation.offset + math.ceil(least)) << machine_costs(self.model)[1]
            self.run.prove(math.inf if bound > self.model.ceiling else bound)
        return not self.relaxation.settled


def estimates_for(model: Any, run: Run, leads: bool = True) -> Estimates | LabelEstimates | None:
    """None if the model is of another form, or if there is nothing to search."""
    if isinstance(model, Cover):
        return None if settle_trivially(model, run) else Estimates(model, run, True, leads)
    if isinstance(model, Labelling) and len(model) and model.allowed.any(axis=1).all():
        return LabelEstimates(model, run)
    return None


def estimate(model: Any, run: Run) -> None:
    """A quick solution and bound, so that a time-out has something to show."""
    if estimates := estimates_for(model, run):
        estimates.start()
