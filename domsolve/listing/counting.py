"""Count a labelling's solutions by dynamic programming, exactly, without listing them.

The tables count modulo several primes. For counts by size they evaluate the polynomial at n + 1
points. The Chinese remainder theorem and interpolation then give the integers.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ..engine.run import Run
from ..errors import UnsupportedError
from ..model.labelling import Labelling
from ..native.dp.decomposition import Schedule, best_schedule
from ..native.dp.dense import slices
from ..native.dp.engine import DynamicProgram
from ..native.dp.kernels import tables as dp
from ..native.dp.kernels.plan import reuse_space
from ..support.sparse import Array

LANES = 128
SHORT = 0.3  # seconds


def count_by_dp(
    model: Labelling,
    optimal: bool,
    by_size: bool,
    run: Run,
    patience: float,
    rival: Callable[[float], list[int] | None],
) -> list[int] | None:
    """The counts by size, or just their sum; None if that would take over `patience` seconds.

    Before a long count, `rival` gets so many seconds to find them in another way.
    """
    limited, sizes = (
        model,
        slice(model.min_size, None if model.max_size is None else model.max_size + 1),
    )
    if not optimal:
        model = replace(
            model, costs=np.zeros(model.costs.shape, np.int64), min_size=0, max_size=None
        )
    if not len(model) or DynamicProgram().refusal(model, run.settings):
        return None
    try:
        schedule = best_schedule(model, run.clock, run.settings.seed, effort=min(patience / 4, 1))
    except UnsupportedError:
        return None
    points = len(model) + 1 if by_size or limited.has_size_limits else 1
    bits = len(model) * math.log2(len(set(model.shown.tolist())))
    seconds = schedule.seconds * (8 + points * prime_count(bits) / 2)
    if seconds > patience or schedule.plan.size.max() > 1e10:
        return None
    if seconds > SHORT and (found := rival(seconds / 2)) is not None:
        return found
    offset, entries = reuse_space(schedule.plan)
    lanes = int(min((run.memory / entries - 8) // 4, LANES, max(2**28 // entries, 4)))
    if lanes < 1:
        return None

    evaluate = partial(_evaluate, model, schedule, offset, entries, run=run)
    counts = np.array(exact_counts(evaluate, bits, points, lanes, run), object)
    if limited.has_size_limits:
        counts, inside = np.zeros(points, object), counts[sizes]
        counts[sizes] = inside
    return list(counts)


def exact_counts(
    evaluate: Callable[[Array, Array], Array], bits: float, points: int, lanes: int, run: Run
) -> list[int]:
    """A polynomial's coefficients, from its values modulo primes, so many `lanes` at a time."""
    primes = _primes(prime_count(bits))
    prime, point = np.repeat(primes, points), np.tile(np.arange(1, points + 1), len(primes))
    values = [
        evaluate(prime[at : at + lanes], point[at : at + lanes])
        for at in range(0, len(prime), lanes)
    ]
    residues = _interpolate(
        np.concatenate(values).reshape(len(primes), points), primes[:, None], run
    )
    counts, modulus = np.zeros(points, object), 1
    for p, row in zip(primes.tolist(), residues.astype(object), strict=True):
        counts, modulus = counts + (row - counts) * pow(modulus, -1, p) % p * modulus, modulus * p
    return list(counts)


def prime_count(bits: float) -> int:
    return int(bits / 29.5) + 1


def _primes(count: int) -> Array:
    """The largest below 2^30, so that a sum of two residues fits in 31 bits."""
    divisors = np.arange(3, 1 << 15, 2, dtype=np.int32)
    primes = (
        p
        for p in range((1 << 30) - 1, 1 << 29, -2)
        if pow(2, p - 1, p) == 1 and (p % divisors).all()
    )
    return np.array(list(islice(primes, count)))


def _evaluate(
    model: Labelling,
    schedule: Schedule,
    offset: Array,
    entries: int,
    prime: Array,
    point: Array,
    run: Run,
) -> Array:
    network, arena = schedule.network, np.zeros(entries, np.int64)
    program = dp.Program(
        schedule.items,
        network.automata,
        schedule.plan,
        network.costs[schedule.order],
        offset,
        1 << 60,
    )
    ways = np.zeros((entries, len(prime)), np.int32)
    ways[0] = 1
    tallies = dp.Tallies(
        ways,
        prime.astype(np.int32),
        point.astype(np.int32),
        model.shown > 0,
        np.ones(len(prime), np.int64),
    )
    term = schedule.new_term()
    for first, last in slices(schedule.plan.size * 8):
        run.clock.check()
        dp.count(program, arena, term, tallies, first, last)
    return tallies.total


def _interpolate(values: Array, primes: Array, run: Run) -> Array:
    """Each row's coefficients, from its values at 1, 2, 3, ..., by Newton's differences."""
    points = values.shape[1]
    for gap in range(1, points):
        run.clock.check()
        inverse = np.array([[pow(gap, -1, p)] for p in primes.ravel().tolist()])
        values[:, gap:] = (values[:, gap:] - values[:, gap - 1 : -1]) * inverse % primes
    coefficients = np.zeros_like(values)
    for i in reversed(range(points)):
        coefficients = (
            np.column_stack((values[:, i], coefficients[:, :-1])) - (i + 1) * coefficients
        ) % primes
    return coefficients
