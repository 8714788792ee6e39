"""Count connected covers by dynamic programming, exactly, without listing them."""

import math

import numpy as np

from ..engine.run import Run
from ..errors import UnsupportedError
from ..model.cover import Cover
from ..native.dp.connected.plan import best_plan
from ..native.dp.connected.program import BYTES_PER_STATE, Tables
from ..support.sparse import Array
from .counting import LANES, exact_counts, prime_count

UNTHINNED = 8  # fitted: how many times more states there are when every set counts
LANES_PER_STATE = 12  # fitted: so many lanes take as long as their state does
PATIENCE = 1e5  # seconds; a forecast beyond this leaves it to the search
DENSE = 8  # with no more rows than this for each in a column, few sets are optimal
LISTED_PER_SECOND = 2e6


def count_connected(cover: Cover, optimal: bool, by_size: bool, run: Run) -> list[int] | None:
    """The counts by size, or just their sum; None if listing the sets looks quicker."""
    n = len(cover)
    if cover.has_demands or cover.is_big or (optimal and cover.has_size_limits):
        return None
    patience = min(0.05 + 2.0 ** min(n, 99) / LISTED_PER_SECOND, PATIENCE)
    if optimal and len(cover.rows) * n <= DENSE * len(cover.rows.items):
        patience = min(patience, 0.5)
    plan = best_plan(cover, run.clock, run.settings.seed, min(patience / 4, 2))
    one_size = optimal and cover.unit
    points = n + 1 if (by_size or cover.has_size_limits) and not one_size else 1
    growth, all_lanes = 1 if optimal else UNTHINNED, points * prime_count(n)
    if plan.seconds * growth * (1 + all_lanes / LANES_PER_STATE) > patience:
        return None
    weight = cover.weight if optimal else np.zeros(n, np.int64)
    memory, costs = run.memory, list[int]()

    def going() -> bool:
        return run.poll() and run.clock.left > 0

    def evaluate(prime: Array, point: Array) -> Array:
        lanes = prime.astype(np.int64), point.astype(np.int64)
        last = Tables(plan, weight, int(weight.sum()), memory, going, *lanes).fill()
        costs.append(int(min(last.cost, default=0)))
        return np.asarray(last.ways[last.cost == costs[-1]].sum(axis=0, dtype=np.int64) % prime)

    largest = growth * plan.states / math.sqrt(len(plan.steps))
    lanes = int(np.clip((min(memory, 2**31) / (largest + 1) - BYTES_PER_STATE) / 8, 1, LANES))
    try:
        counts = exact_counts(evaluate, n, points, lanes, run)
    except UnsupportedError:
        return None
    if one_size:
        return [0] * (costs[0] // cover.unit) + counts
    most = n if cover.max_size is None else cover.max_size
    return [count * (cover.min_size <= size <= most) for size, count in enumerate(counts)]
