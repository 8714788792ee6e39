"""The main engine: branch and bound over the columns of a cover."""

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...model.cover import Cover
from ...model.irredundance import Irredundance
from .branch_and_cut import can_cut, cut_root
from .descent import Descent
from .kernels.tiny import GAVE_UP, INFEASIBLE, solve_tiny
from .parameters import Tuning


class Backtrack(Backend):
    summary = "native bitset branch and bound"
    forms, parameters = (Cover, Irredundance), Tuning
    examples = (
        ("queen:4", {}),
        ("queen:12", {}),
        ("queen:5", {"weight": [1, 2, 3, 4, 5] * 5}),
        ("grid:4,5", {"min_size": 7}),
        ("cycle:200", {"weight": [2, 3] * 100}),
        ("cycle:1000", {}),
        ("queen:4", {"minimal": True, "maximize": True}),
        ("queen:6", {"connected": True}),
        ("queen:5", {"connected": True, "weight": [1, 2, 3, 4, 5] * 5}),
        ("grid:5,5", {"connected": True, "radius": 2}),
        ("grid:3,3", {"variant": "zero-forcing"}),
    )
    parallel = splits = takes_demands = takes_hidden_rows = True
    widest_cost = 0

    def refusal(self, model: Cover | Irredundance, settings: Settings) -> str | None:
        if isinstance(model, Irredundance) and not settings.tuned:
            return f"the strategy {settings.strategy} is only for the least dominating sets"
        return super().refusal(model, settings)

    def solve(self, model: Cover | Irredundance, run: Run) -> None:
        if isinstance(model, Irredundance):
            from .irredundant import PrivateDescent

            PrivateDescent(model, run).descend()
        elif not run.settings.tuned or not settle_tiny(model, run):
            descent = Descent(model, run)
            if run.settings.tuned and can_cut(model):
                cut_root(descent)
            descent.descend()


def settle_tiny(cover: Cover, run: Run) -> bool:
    """Solve a cover whose sets each fit in one word, if that is quick."""
    if len(cover) > Tuning.tiny or len(cover.rows) > 64:
        return False
    if not cover.is_plain or cover.has_size_limits:
        return False
    matrices = np.zeros((3, 64, 64), np.bool_)
    matrices[0, cover.rows.owners(), cover.rows.items] = True
    matrices[1] = matrices[0].T
    matrices[2, cover.conflicts.owners(), cover.conflicts.items] = True
    masks = np.packbits(matrices, axis=2, bitorder="little").view(np.int64).reshape(3, 1, 64)
    answer = solve_tiny(masks[0], masks[1], masks[2], np.array([[len(cover.rows), len(cover)]]))
    size, picked, nodes = answer[0].tolist()
    run.log.count("nodes", nodes)
    if size not in (GAVE_UP, INFEASIBLE):
        run.offer(picked >> np.arange(len(cover)) & 1 == 1)
    if size != GAVE_UP:
        run.prove()
    return bool(size != GAVE_UP)
