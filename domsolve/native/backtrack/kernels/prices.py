"""The price bound of the bitset search.

Give each open row any price. A column's load is the price of the open rows that it covers, and k
columns can cover them all only if the k largest loads add up to the total price. Equal prices give
Bird's domination-degree bound, and the best prices give the linear relaxation's. A node inherits
its parent's prices and takes a few multiplicative steps towards the best ones. It hands a part of
that change back, since its later siblings are much like it.

Prices are steered in floating point but rounded to five bits before use, so the bound itself is
exact.
"""

import numpy as np

from ....runtime.jit import step
from ....runtime.simd import (
    Pointer,
    at_least,
    convert,
    equal,
    lane_max,
    lane_sum,
    load,
    maximum,
    minimum,
    pointer,
    popcount,
    splat,
    store,
    where,
)
from .bitset_stack import BLOCK, CHUNK, Search
from .loads import block_loads, chunk_crowding, set_prices, set_tiers

TOP_PRICE = 31
LONGEST_COLUMN = 1024  # so that a load fits in 15 bits
NODES, WORK, FOUND = range(3)  # the counters

# Fitted on queens, hex rooks, knights, tori and random graphs. They affect speed alone.
MEAN_PRICE, LEAST_PRICE, DEEPEST_CUT, MOMENTUM = 8.3, 0.2, 0.766, np.float32(0.43)
HANDED_BACK = np.float32(0.15)
TIERS = (0.5, -0.1, -0.41)  # over the picks: how far a load is above an equal share of the total
# By the number of picks, up to 12: the first rate, and what is left of it after each round.
FIRST_RATES = (0.0, 0.0, 1.8, 1.57, 1.38, 1.25, 1.15, 1.07, 1.01, 0.96, 0.91, 0.88, 0.84)
RATE_DECAYS = (0.0, 0.0, 0.93, 0.9, 0.87, 0.84, 0.82, 0.79, 0.76, 0.74, 0.71, 0.7, 0.7)


@step
def inherit_prices(s: Search, level: int, chunks: int) -> float:
    """Copy the level's prices for the open rows, and return their sum."""
    source, price = pointer(s.level_price, level), pointer(s.price, 0)
    open_rows = pointer(s.open_rows, 0)
    mass = splat(np.float32(0))
    for c in range(chunks):
        y = where(open_rows[c], load(source, c * CHUNK), 0)
        store(price, c * CHUNK, y)
        mass = mass + y
    return lane_sum(mass)


@step
def hand_back_prices(s: Search, level: int, chunks: int, scale: float) -> None:
    """Move the level's prices towards the node's, which `scale` brings to the same sum."""
    source, price = pointer(s.level_price, level), pointer(s.price, 0)
    for c in range(chunks):
        old = load(source, c * CHUNK)
        change = (load(price, c * CHUNK) * scale - old) * HANDED_BACK
        store(source, c * CHUNK, old + where(s.open_rows[c], change, 0))


@step
def round_prices(s: Search, chunks: int, scale: float) -> int:
    """Scale and round the prices, and return the rounded total."""
    price = pointer(s.price, 0)
    total = splat(np.int32(0))
    for c in range(chunks):
        y = minimum(load(price, c * CHUNK) * scale, TOP_PRICE)
        store(price, c * CHUNK, y)
        rounded = convert(y + 0.5)
        total = total + rounded
        set_prices(s, c, rounded)
    return np.int64(lane_sum(total))


@step
def compute_loads(s: Search, level: int, chunks: int, blocks: int) -> int:
    """Fill in the load of every candidate, and return the largest."""
    loads, candidates = pointer(s.load, 0), pointer(s.candidates, 0)
    largest = splat(np.int16(0))
    for b in range(blocks):
        total = where(candidates[b], block_loads(s, level, b, chunks), 0)
        store(loads, b * BLOCK, total)
        largest = maximum(largest, total)
    return lane_max(largest)


@step
def largest_loads(loads: Pointer, blocks: int, value: int, picks: int) -> tuple[int, int]:
    """The sum of the `picks` largest loads, and the last of them. `value` is the largest."""
    total = 0
    while value > 0:
        ties, below = 0, splat(np.int16(0))
        for b in range(blocks):
            block = load(loads, b * BLOCK)
            ties += popcount(equal(block, value))
            below = maximum(below, where(~at_least(block, value), block, 0))
        if ties >= picks:
            return total + picks * value, value
        total += ties * value
        picks -= ties
        value = lane_max(below)
    return total, 0


@step
def count_loads(s: Search, blocks: int, floor: float) -> int:
    """How many are above the floor."""
    count = 0
    for b in range(blocks):
        count += popcount(at_least(load(pointer(s.load, 0), b * BLOCK), int(floor) + 1))
    return count


@step
def drop_below(s: Search, blocks: int, floor: int) -> None:
    loads, candidates = pointer(s.load, 0), pointer(s.candidates, 0)
    for b in range(blocks):
        candidates[b] &= at_least(load(loads, b * BLOCK), floor)


@step
def steer_prices(
    s: Search,
    level: int,
    chunks: int,
    blocks: int,
    share: float,
    width: float,
    rate: float,
    memory: float,
) -> float:
    """Cheapen the rows that the loaded columns crowd on, raise the rest; return the new sum."""
    floors = (
        int(share + width * TIERS[0]) + 1,
        int(share + width * TIERS[1]) + 1,
        int(share + width * TIERS[2]) + 1,
    )
    for b in range(blocks):
        set_tiers(s, b, load(pointer(s.load, 0), b * BLOCK), floors)

    price, crowd = pointer(s.price, 0), pointer(s.crowd, 0)
    mass = weighted = splat(np.float32(0))
    for c in range(chunks):
        crowding = convert(chunk_crowding(s, level, c, chunks, blocks))
        crowding, y = crowding + load(crowd, c * CHUNK) * memory, load(price, c * CHUNK)
        store(crowd, c * CHUNK, crowding)
        mass, weighted = mass + y, weighted + y * crowding

    slope = np.float32(-rate) * lane_sum(mass) / (lane_sum(weighted) + np.float32(1e-3))
    open_rows = pointer(s.open_rows, 0)
    mass = splat(np.float32(0))
    for c in range(chunks):
        factor = maximum(load(crowd, c * CHUNK) * slope + (1 + rate), DEEPEST_CUT)
        y = where(open_rows[c], maximum(load(price, c * CHUNK) * factor, LEAST_PRICE), 0)
        store(price, c * CHUNK, y)
        mass = mass + y
    return lane_sum(mass)


@step
def price_bound(s: Search, level: int, left: int, picks: int, rounds: int) -> tuple[int, int]:
    """Drop hopeless candidates. Return the total price, or -1 if `picks` columns can't do.

    With it comes the last of the `picks` largest loads.
    """
    chunks, blocks = s.chunks[level], s.blocks[level]
    mass = inherited = inherit_prices(s, level, chunks)
    depth, wanted = min(picks, len(FIRST_RATES) - 1), np.float32(MEAN_PRICE * left)
    rate, memory = FIRST_RATES[depth], np.float32(0)
    while True:
        total = round_prices(s, chunks, wanted / mass)
        largest = last = compute_loads(s, level, chunks, blocks)
        s.counters[WORK] += 8 + chunks * blocks
        best = largest * picks
        is_far = rounds > 1 and picks > 4 and count_loads(s, blocks, total / picks) >= picks
        if best >= total and not is_far:  # or else the exact sum would decide nothing
            best, last = largest_loads(pointer(s.load, 0), blocks, largest, picks)
        if best < total:
            break
        # A candidate must make up what the best picks - 1 others leave.
        drop_below(s, blocks, max(total - (best - last), 0))
        rounds -= 1
        if rounds == 0:
            break
        share = total / picks
        mass = steer_prices(s, level, chunks, blocks, share, share / depth, rate, memory)
        rate, memory = rate * RATE_DECAYS[depth], MOMENTUM
    if memory and level:  # level 0 outlives the call, and no call may depend on an earlier one
        hand_back_prices(s, level, chunks, inherited / wanted)
    return (total if best >= total else -1), last
