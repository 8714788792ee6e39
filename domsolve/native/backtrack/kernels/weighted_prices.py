"""The price bound, for covers with weights, demands or a size limit.

Give each open row any price. The rows then ask for a total of price times lack, and a column's load
is what it gives towards that. A column's fee is its weight, plus a rate for each unit of its size.
Columns within the budget and the size limit give at most that allowance plus every profit, where a
profit is what a load has above its fee. If that falls short of the total, the node is dead.

The prices and a fractional solution chase each other, by multiplicative primal-dual steps, towards
the optimum of the linear relaxation. A node inherits both. Loads are sums of prices rounded to 15
bits, and so exact; the rest is in floats, with a margin for their rounding.
"""

import numpy as np

from ....runtime.jit import step
from ....runtime.simd import lane_sum, load, maximum, minimum, pointer, splat, store, where
from .prices import WORK
from .tiles import (
    above,
    add_supply,
    clear_supply,
    compute_loads,
    divide,
    lane_peak,
    load_shorts,
    padded,
    store_shorts,
)
from .weighted_stack import GONE, LANES, TOP_PRICE, Search

FULL_LOAD = np.float32(32_000)  # so that each load fits in 15 bits
WHOLE = np.float32(64)  # a column's portion when it is fully picked
TINY = np.float32(1e-6)  # the lightest positive weight is 1
ZERO, HALF, ONE = map(np.float32, (0, 0.5, 1))

# Fitted on 2-, k-tuple, Roman and weighted domination of queens and random graphs, for speed alone.
PART_PACE, PART_FLOOR, LOOK_AHEAD, MOST_AHEAD = map(np.float32, (7.2, 0.2, 0.84, 1.2))
PRICE_PACE, PRICE_FLOOR, PACE_DECAY, DEEPEST_CUT = map(np.float32, (0.23, 0.29, 0.945, 3.3))
FEWEST_ROUNDS, ROUNDS_PER_PICK, MOST_ROUNDS = 9.5, 0.4, 60


@step
def clamp(value: float, top: float) -> float:
    """Into the range from 0 to `top`, even if it is not a number."""
    return min(value, top) if value > 0 else ZERO


@step
def round_prices(s: Search, level: int, height: int) -> tuple[float, float, float]:
    """Returns what a unit of the rounded prices is worth, their total, and the mean price."""
    price, lack = pointer(s.price, level), pointer(s.lack, level)
    mass = lacking = total = dearest = splat(ZERO)
    for at in range(0, height, LANES):
        lacks = load_shorts(lack, at)
        mass, lacking = mass + load(price, at) * lacks, lacking + lacks
        dearest = maximum(dearest, load(price, at))
    whole = lane_sum(mass)
    heaviest = min(whole, lane_peak(dearest) * s.longest) + TINY  # no load is above either
    scale = FULL_LOAD / heaviest
    for at in range(0, height, LANES):
        rounded = store_shorts(pointer(s.rounded, 0), at, load(price, at) * scale)
        total = total + rounded * load_shorts(lack, at)
    unit = heaviest / FULL_LOAD
    return unit, lane_sum(total) * unit, whole / lane_sum(lacking)


@step
def sum_profits(s: Search, level: int, frame: int, unit: float) -> float:
    profits, fee, size = splat(ZERO), pointer(s.fee, level), pointer(s.frame_size, frame)
    for at in range(0, s.width[frame], LANES):
        full = load(fee, at) + load(size, at) * s.rate[level]
        profit = load_shorts(pointer(s.load, 0), at) * unit - full
        store(pointer(s.profit, 0), at, profit)
        profits = profits + maximum(profit, ZERO)
    return lane_sum(profits)


@step
def drop_losers(s: Search, level: int, frame: int, spare: float) -> None:
    """A column that loses more than there is to spare is in no solution."""
    fee = pointer(s.fee, level)
    for at in range(0, s.width[frame], LANES):
        lost = above(splat(-spare), load(pointer(s.profit, 0), at))
        store(fee, at, where(lost, splat(GONE), load(fee, at)))


@step
def steer_parts(s: Search, level: int, frame: int, unit: float) -> float:
    """Take more of the profitable columns, and supply the rows. Returns the size that is taken."""
    part, fee, sizes = pointer(s.part, level), pointer(s.fee, level), splat(ZERO)
    clear_supply(s, frame)
    for at in range(0, s.width[frame], LANES):
        profit, old = load(pointer(s.profit, 0), at), load(part, at)
        load_and_fee = load_shorts(pointer(s.load, 0), at) * (unit + unit) - profit + TINY
        change = (old + PART_FLOOR) * divide(profit, load_and_fee) * PART_PACE
        live = above(splat(GONE), load(fee, at))
        new = where(live, minimum(maximum(old + change, ZERO), ONE), ZERO)
        store(part, at, new)
        ahead = where(live, minimum(maximum(new + change * LOOK_AHEAD, ZERO), MOST_AHEAD), ZERO)
        ahead = store_shorts(pointer(s.portion, 0), at, ahead * WHOLE + HALF)
        sizes = sizes + ahead * load(pointer(s.frame_size, frame), at)
        s.counters[WORK] += add_supply(s, level, frame, at, above(ahead, splat(ZERO)))
    return lane_sum(sizes) / WHOLE


@step
def steer_prices(s: Search, level: int, height: int, floor: float, pace: float) -> None:
    """Raise the rows that are short, and cheapen the rest."""
    price = pointer(s.price, level)
    for at in range(0, height, LANES):
        lack, old = load_shorts(pointer(s.lack, level), at), load(price, at)
        missing = lack - load_shorts(pointer(s.supply, 0), at) * (ONE / WHOLE)
        change = maximum(divide(missing, maximum(lack, ONE)), -DEEPEST_CUT) * pace
        new = old + (old + floor) * minimum(change, ONE)
        store(price, at, minimum(maximum(new, ZERO), TOP_PRICE))


@step
def rounds_for(s: Search, level: int) -> int:
    """More where more picks are left, since a larger subtree is at stake."""
    parts = splat(ZERO)
    for at in range(0, s.width[s.frame[level]], LANES):
        parts = parts + load(pointer(s.part, level), at)
    return int(min(FEWEST_ROUNDS + ROUNDS_PER_PICK * lane_sum(parts), MOST_ROUNDS))


@step
def fee_bound(s: Search, level: int, budget: float, room: float, rounds: int) -> float:
    """Drop hopeless candidates. Return what the budget has to spare: below 0 if it is too small."""
    frame, pace = s.frame[level], PRICE_PACE
    height = padded(s.height[frame])
    while True:
        unit, total, mean = round_prices(s, level, height)
        s.counters[WORK] += (compute_loads(s, level, frame) + height + s.width[frame]) // 2 + 40
        most = budget + s.rate[level] * room + sum_profits(s, level, frame, unit)
        spare = most - total + (most + total) * s.margin
        if spare < 0:
            return spare
        drop_losers(s, level, frame, spare)
        rounds -= 1
        if rounds == 0:
            return spare
        size, floor = steer_parts(s, level, frame, unit), mean * PRICE_FLOOR
        steer_prices(s, level, height, floor, pace)
        if s.limited:
            change = min((size - room) / max(room, ONE), ONE) * pace
            s.rate[level] = clamp(s.rate[level] + (s.rate[level] + floor) * change, s.top_rate)
        pace *= PACE_DECAY
