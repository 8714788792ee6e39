"""The price bound, for covers with weights, demands or a size limit.

Give each open row any price (a Lagrange multiplier), and a unit of size any rate. The rows then ask
for a total of price times residual demand, and a column's load is what it gives towards that. Its
reduced cost is its scaled weight, plus the rate for its size, less its load. Columns within the
budget and the size limit give at most that allowance less every negative reduced cost. If that
falls short of the total, the node is dead.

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
    add_activity,
    clear_activity,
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
    price, residual = pointer(s.price, level), pointer(s.residual, level)
    mass = demands = total = dearest = splat(ZERO)
    for at in range(0, height, LANES):
        residuals = load_shorts(residual, at)
        mass, demands = mass + load(price, at) * residuals, demands + residuals
        dearest = maximum(dearest, load(price, at))
    whole = lane_sum(mass)
    heaviest = min(whole, lane_peak(dearest) * s.longest) + TINY  # no load is above either
    scale = FULL_LOAD / heaviest
    for at in range(0, height, LANES):
        rounded = store_shorts(pointer(s.rounded, 0), at, load(price, at) * scale)
        total = total + rounded * load_shorts(residual, at)
    unit = heaviest / FULL_LOAD
    return unit, lane_sum(total) * unit, whole / lane_sum(demands)


@step
def reduce_costs(s: Search, level: int, frame: int, unit: float) -> float:
    """Returns the sum of those that are negative."""
    negatives, scaled, size = (
        splat(ZERO),
        pointer(s.scaled_cost, level),
        pointer(s.frame_size, frame),
    )
    for at in range(0, s.width[frame], LANES):
        full = load(scaled, at) + load(size, at) * s.rate[level]
        reduced = full - load_shorts(pointer(s.load, 0), at) * unit
        store(pointer(s.reduced, 0), at, reduced)
        negatives = negatives + minimum(reduced, ZERO)
    return lane_sum(negatives)


@step
def drop_losers(s: Search, level: int, frame: int, spare: float) -> None:
    """A column that loses more than there is to spare is in no solution."""
    scaled = pointer(s.scaled_cost, level)
    for at in range(0, s.width[frame], LANES):
        lost = above(load(pointer(s.reduced, 0), at), splat(spare))
        store(scaled, at, where(lost, splat(GONE), load(scaled, at)))


@step
def steer_parts(s: Search, level: int, frame: int, unit: float) -> float:
    """Take more of the columns of negative reduced cost. Returns the size that is taken."""
    part, scaled, sizes = pointer(s.part, level), pointer(s.scaled_cost, level), splat(ZERO)
    clear_activity(s, frame)
    for at in range(0, s.width[frame], LANES):
        reduced, old = load(pointer(s.reduced, 0), at), load(part, at)
        load_and_cost = load_shorts(pointer(s.load, 0), at) * (unit + unit) + reduced + TINY
        change = (old + PART_FLOOR) * divide(reduced, load_and_cost) * -PART_PACE
        live = above(splat(GONE), load(scaled, at))
        new = where(live, minimum(maximum(old + change, ZERO), ONE), ZERO)
        store(part, at, new)
        ahead = where(live, minimum(maximum(new + change * LOOK_AHEAD, ZERO), MOST_AHEAD), ZERO)
        ahead = store_shorts(pointer(s.portion, 0), at, ahead * WHOLE + HALF)
        sizes = sizes + ahead * load(pointer(s.frame_size, frame), at)
        s.counters[WORK] += add_activity(s, level, frame, at, above(ahead, splat(ZERO)))
    return lane_sum(sizes) / WHOLE


@step
def steer_prices(s: Search, level: int, height: int, floor: float, pace: float) -> None:
    """Raise the rows that are short, and cheapen the rest."""
    price = pointer(s.price, level)
    for at in range(0, height, LANES):
        residual, old = load_shorts(pointer(s.residual, level), at), load(price, at)
        missing = residual - load_shorts(pointer(s.activity, 0), at) * (ONE / WHOLE)
        change = maximum(divide(missing, maximum(residual, ONE)), -DEEPEST_CUT) * pace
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
def price_bound(s: Search, level: int, budget: float, room: float, rounds: int) -> float:
    """Drop hopeless candidates. Return what the budget has to spare: below 0 if it is too small."""
    frame, pace = s.frame[level], PRICE_PACE
    height = padded(s.height[frame])
    while True:
        unit, total, mean = round_prices(s, level, height)
        s.counters[WORK] += (compute_loads(s, level, frame) + height + s.width[frame]) // 2 + 40
        most = budget + s.rate[level] * room - reduce_costs(s, level, frame, unit)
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
