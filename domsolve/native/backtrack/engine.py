"""The main engine: branch and bound over the columns of a cover.

It starts from W. H. Bird, "Computational Methods for Domination Problems" (PhD thesis, University
of Victoria, 2017). Give each open row any price, that is, a Lagrange multiplier. A column's load is
the price of what it gives the rows. A node is dead if no columns within its budget can carry the
total price. Equal prices give Bird's DD bound, and the best ones the linear relaxation's. Each node
inherits its parent's prices and improves them.

There are four kernels:

- `bitset` is for dense covers with equal weights. Prices are rounded to five bits, so a load is
  five vector population counts, and the bound is exact. It branches on the heavily loaded columns,
  or on the scarcest row after any columns whose loads stand out. The last two picks are one test.
- `weighted` is for weights, demands, penalties and sparse covers. Loads are 15-bit sums over tiles
  of coefficients. Prices and a fractional solution are improved in turn, each against the other. A
  node takes one column or drops it.
- `adjacency` is for minimum sizes, weights beyond 64 bits, very large covers, and the bounds of the
  thesis. It works on lists, with a Lagrangian bound.
- `private` is for irredundant sets. A candidate goes once it would take a pick's last private row.
  A matching of candidates to open rows bounds the further picks.

Around them:

- A local search goes first, and keeps a shrinking share of the time.
- Deep nodes keep only their open rows and live candidates, which fit in a few vectors.
- Near the root it uses orbital branching: take a column, or drop its whole orbit. The group is that
  of the remaining cover, with its weights, demands and conflicts.
- A sparse cover first gets zero-half cuts, from groups of 64 rows. It is then searched by iterative
  deepening, under limits that rise from the bound.
- With lazy constraints, it lists sets by the known rows and learns from those that are rejected.
  For connectivity, the neighbours of each component of the picks are a row of the node.

The vectors are generic LLVM types, which suit AVX-512 best and run anywhere. AVX2 can't count the
bits of a lane, so there a load is looked up four rows at a time. Every processor searches the same
nodes.
"""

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
        ("torus:12,12", {}),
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
