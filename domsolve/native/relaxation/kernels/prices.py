"""Prices for the rows of a linear programme: least cost, each row at least its demand, 0 <= x <= 1.

Any prices prove a bound: what the demands are worth, less what the columns earn above their costs.
`ascend` looks for good ones by the proximal method of multipliers. Each column has a level, which
rises as its rows' prices do, and is its x once clipped. A pass moves each price in turn so that its
row is just met, and then pushes each level once more by what the column earns. Complementing a
column changes nothing in this, so it serves packings as well as covers.

With one pass to each push, the prices can circle for ever, as they do on regular graphs. So a
running mean of the prices is judged as well, and the pushes shrink while the bound does not rise.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists
from ....runtime.jit import hot_kernel, step

EVER, LATELY = range(2)
EPSILON = 2.0**-52
SLOWER, FASTER, SLOWEST, FASTEST = 0.8, 1.05, 0.02, 0.9  # fitted, for the pace
TRACE = 1e-100  # keeps what decays clear of subnormal numbers, which are slow
MEMORY = 0.9  # fitted: the part of the running means that a pass keeps
NEAR, FAR = 0.2, 0.7  # fitted: a column that is not near [0, 1] counts less against a price's move


class Programme(NamedTuple):
    rows: Lists
    coefficient: Array  # for each of the rows' items, of either sign; empty if all are 1
    demand: Array
    cost: Array
    give: Array  # how far a column's level rises for each unit that it earns
    level: Array
    anchor: Array  # each column's x, which follows its level at the pace
    price: Array
    mean_price: Array
    mean_push: Array
    pace: Array
    best: Array  # the prices with the best bound so far
    record: Array  # the best bound EVER and LATELY, without regard to rounding


def new_programme(
    rows: Lists, coefficient: Array, demand: Array, cost: Array, give: Array, start: Array
) -> Programme:
    price, mean, best = np.zeros((3, len(demand)))
    push, pace, record = -give * cost, np.full(1, FASTEST), np.full(2, -np.inf)
    given = rows, coefficient, demand, cost, give
    return Programme(*given, start + push, start, price, mean, push, pace, best, record)


@step
def amount(p: Programme, entry: int) -> float:
    return float(p.coefficient[entry]) if len(p.coefficient) else 1.0


@step
def settle_row(p: Programme, row: int) -> None:
    begin, end = np.uint64(p.rows.starts[row]), np.uint64(p.rows.starts[row + 1])
    residual, slope = p.demand[row], 1e-300
    for entry in range(begin, end):
        column, a = np.uint32(p.rows.items[entry]), amount(p, entry)
        level = p.level[column]
        x = min(max(level, 0.0), 1.0)
        residual -= a * x
        slope += a * a * p.give[column] * (1.0 if abs(level - x) < NEAR else FAR)
    change = max(residual / slope, -p.price[row])
    if change:
        p.price[row] += change
        for entry in range(begin, end):
            column = np.uint32(p.rows.items[entry])
            p.level[column] += change * amount(p, entry) * p.give[column]


@hot_kernel
def ascend(p: Programme, passes: int) -> None:
    for _ in range(passes):
        bound = mean_bound = 0.0
        for row in range(len(p.demand)):
            settle_row(p, row)
            p.mean_price[row] = MEMORY * p.mean_price[row] + (1 - MEMORY) * p.price[row] + TRACE
            bound += p.price[row] * p.demand[row]
            mean_bound += p.mean_price[row] * p.demand[row]
        pace = p.pace[0]
        for column in range(len(p.cost)):
            push, per_give = p.level[column] - p.anchor[column], 1 / p.give[column]
            p.mean_push[column] = MEMORY * p.mean_push[column] + (1 - MEMORY) * push
            bound -= max(push, 0.0) * per_give
            mean_bound -= max(p.mean_push[column], 0.0) * per_give
            p.anchor[column] += pace * (min(max(p.level[column], TRACE), 1.0) - p.anchor[column])
            p.level[column] = p.anchor[column] + push
        top, lately = max(bound, mean_bound), p.record[LATELY]
        p.pace[0] = min(pace * FASTER, FASTEST) if top > lately else max(pace * SLOWER, SLOWEST)
        p.record[LATELY] = max(top, MEMORY * lately + (1 - MEMORY) * top)
        if top > p.record[EVER]:
            p.record[EVER] = top
            for row in range(len(p.demand)):
                p.best[row] = p.price[row] if bound >= mean_bound else p.mean_price[row]


@hot_kernel
def evaluate(p: Programme, reduced: Array) -> tuple[float, float]:
    """The bound of the best prices, and the most that rounding can have changed it.

    Leaves in `reduced` each column's cost less its earnings, which is within that error too.
    """
    bound = magnitude = 0.0
    for column in range(len(p.cost)):
        reduced[column] = p.cost[column]
        magnitude += abs(p.cost[column])
    for row in range(len(p.demand)):
        price = p.best[row]
        if price > 0:
            bound += price * p.demand[row]
            magnitude += price * abs(p.demand[row])
            for entry in range(p.rows.starts[row], p.rows.starts[row + 1]):
                reduced[p.rows.items[entry]] -= price * amount(p, entry)
                magnitude += price * abs(amount(p, entry))
    for column in range(len(p.cost)):
        bound += min(reduced[column], 0.0)
    # No term passes through more additions than this, and each loses at most EPSILON / 2.
    return bound, magnitude * EPSILON * (len(p.demand) + len(p.cost) + 8)
