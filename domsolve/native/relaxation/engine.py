"""Bounds: the linear relaxation by Lagrange multipliers, and then blocks of rows solved exactly.

The Lagrangian bound is evaluated with a margin for rounding. To go beyond it, each column's weight
is shared out among the blocks that it serves, and the blocks' optima add up to a bound.
"""

import math
from functools import cached_property

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...engine.trivial import settle_trivially
from ...model.cliques.regroup import as_cliques
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.clock import SLICE
from .core import CoreRelaxation, is_wide
from .label_rows import LabelRelaxation, machine_costs
from .lagrangian import Relaxation, relaxation_of
from .parameters import Tuning


class CoverBound:
    """Picking every column must meet every row."""

    def __init__(self, cover: Cover, run: Run) -> None:
        self.cover, self.run = cover, run
        self.weight, self.shift = cover.machine_weights

    @cached_property
    def tight(self) -> Cover:
        return as_cliques(self.cover)

    @cached_property
    def relaxation(self) -> Relaxation | CoreRelaxation:
        if is_wide(self.tight):
            return CoreRelaxation(self.tight)
        return relaxation_of(self.tight, self.weight)

    def ascend(self, work: int, little: float = 0) -> None:
        """Raise the bound, unless it has settled."""
        if not self.relaxation.settled:
            self.relaxation.ascend(work, little)
            self.prove(self.relaxation.prices().bound)

    def prove(self, least: float) -> None:
        """From a bound in machine weights."""
        bound = math.ceil(max(least, 0)) << self.shift
        bound += -bound % (self.cover.unit or 1)
        self.run.prove(math.inf if bound > self.cover.ceiling else bound)


class Relax(Backend[Cover | Labelling]):
    summary = "a bound from the linear relaxation, and beyond"
    forms, parameters, exact = (Cover, Labelling), Tuning, False
    examples = (
        ("cycle:200", {}),
        ("cycle:40", {"targets": [0, 2], "radius": 9}),
        ("queen:4", {"variant": "independent"}),
    )

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        return None

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        work = max(SLICE, 4 * model.entries)
        if isinstance(model, Labelling):
            if model.floor < model.ceiling and model.allowed.any(axis=1).all():
                _bound_labelling(model, run, work)
        elif not settle_trivially(model, run):
            _bound_cover(model, run, work)


def _bound_cover(cover: Cover, run: Run, work: int) -> None:
    bound = CoverBound(cover, run)
    bound.ascend(min(100 * cover.entries, 20_000_000))
    while run.going() and not bound.relaxation.settled:
        gap = 0 if run.cost == math.inf else int(run.cost - run.incumbent.bound) >> bound.shift
        bound.ascend(work, gap / 50)
    if run.going() and 0 < cover.entries <= Tuning.block_entries:
        from .blocks import BlockBound

        blocks = BlockBound(bound.tight, bound.weight, bound.relaxation.prices(), run)
        while run.going() and not blocks.settled:
            blocks.ascend(work)
            bound.prove(blocks.bound)


def _bound_labelling(model: Labelling, run: Run, work: int) -> None:
    costs, shift = machine_costs(model)
    relaxation, step = LabelRelaxation(model, costs), min(100 * model.entries, 50_000_000)
    while True:
        relaxation.ascend(step)
        if math.isfinite(least := relaxation.prices().bound):
            bound = (relaxation.offset + math.ceil(least)) << shift
            run.prove(math.inf if bound > model.ceiling else bound)
        if relaxation.settled or not run.going():
            return
        step = work
