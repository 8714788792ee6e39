"""Slater's linear algorithm for R-domination of a forest.

It is Algorithm RB of P. J. Slater, "R-Domination in Graphs". It works from the leaves inwards, and
each vertex tells its parent how near a chosen vertex is, and how near one is still needed.
"""

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...model.stations import Stations
from ...support.sparse import Array, spans
from ...support.weights import run_exactly


class Forest(Backend):
    summary = "Slater's linear algorithm, for unweighted R-domination of a forest"
    forms = (Stations,)
    examples = (("path:70", {"radius": 2}),)

    def refusal(self, model: Stations, settings: Settings) -> str | None:
        return "the graph has a cycle" if model.peeling is None else None

    def solve(self, model: Stations, run: Run) -> None:
        run.offer(placed(model))
        run.prove()


def placed(model: Stations) -> Array:
    """An optimal set, by Slater's Algorithm RB. There must be a peeling."""
    from .kernel import hand_up

    assert model.peeling is not None
    (order, parent), graph = model.peeling, model.neighbours
    supply, picked, up = model.supply.copy(), model.forced.copy(), np.ones_like(model.supply)
    arcs = spans(graph.starts[:-1][picked], graph.lengths[picked])
    np.minimum.at(supply, graph.items[arcs], 1 if model.lengths is None else model.lengths[arcs])
    if model.lengths is not None:
        tails = graph.owners()
        upward = graph.items == parent[tails]
        up[tails[upward]] = model.lengths[upward]
    run_exactly(hand_up, order, parent, up, model.need.copy(), supply, picked, written=1)
    return picked
