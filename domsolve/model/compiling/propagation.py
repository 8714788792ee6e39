"""Power domination and zero forcing, as covers whose rows are all found on demand."""

from ...support.sparse import Array, identity
from ..compiled import Compiled
from ..forts.separator import Forts
from .layers import Layers
from .reach import Reach


def forts_of(reach: Reach) -> Forts:
    problem = reach.problem
    observers = reach.closed[0] if problem.kind.shape == "power" else identity(len(problem.graph))
    graph, weights = problem.graph.successors, problem.weights.units
    return Forts(graph, observers, problem.propagating, problem.targeted, weights)


def fort_cover(reach: Reach, order: Array | None, weights: Array) -> Compiled:
    cover = Layers(reach.problem, order, separator=forts_of(reach))
    cover.add(weights, 1, reach.problem.required, ~reach.problem.allowed)
    return cover.compile()
