"""All the solutions of any labelling, from a SAT solver, with no blocking clauses kept."""

from collections.abc import Iterator

from ..backends.sat import Oracle
from ..engine.run import CARDINALITIES
from ..model.labelling import Labelling
from ..runtime.clock import Clock
from ..support.sparse import Array


def every_labelling(model: Labelling, limit: int | None, clock: Clock) -> Iterator[Array]:
    """Any other solution agrees with one that is known up to some vertex, and differs there."""
    oracle = Oracle(model, CARDINALITIES[0])
    if limit is not None:
        oracle.limit_cost(limit)
    pending: list[tuple[list[int], int, list[int], int]] = [([], 0, [], 0)]
    with oracle.solver:
        while pending:
            base, start, known, differing = pending.pop()
            assumed = base + known[start:differing] + [-x for x in known[differing : differing + 1]]
            while (found := oracle.attempt(assumed)) is None:
                clock.check()
            if not isinstance(found, bool):
                yield model.shown[found]
                literals = oracle.linear.literals(found)
                pending += [(assumed, differing, literals, v) for v in range(differing, len(model))]
            clock.check()
