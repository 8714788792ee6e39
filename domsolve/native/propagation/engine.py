"""Backtracking on labels, with propagation and no relaxation.

It suits rules that bound a sum from both sides, as perfect domination does, and partitions: there a
few labels settle many others. It branches on the vertex that has been part of the most failures for
each label that it has left (dom/wdeg: Boussemart, Hemery, Lecoutre and Sais, 2004). It starts again
after ever longer runs, and probes the root in between.
"""

import numpy as np

from ...engine.base import Backend
from ...engine.parameters import Parameters, parameter
from ...engine.run import Run, Settings
from ...model.labelling import Labelling
from ...runtime.clock import SLICE
from ...support.sparse import Array, Csr, offsets
from ..relaxation.label_rows import counters_of, tallies_of
from . import kernel
from .kernel import FAR, NODES, REFUTED, SOLVED, WORK, Search

MOST_LABELS, LARGEST_SUM, MOST_TERMS = 62, 10_000, 50_000_000


class Tuning(Parameters):
    first_run = parameter(200_000, "work before the first restart", small=100, least=1)
    probing = parameter(0.5, "work on probing, against that on the run", small=2.0, off=0)


class Propagation(Backend[Labelling]):
    summary = "constraint propagation and backtracking on labels"
    specialised = True
    forms, parameters = (Labelling,), Tuning
    examples = (("queen:4", {"variant": "perfect"}),)
    widest_cost = 52

    def refusal(self, model: Labelling, settings: Settings) -> str | None:
        if model.connected is not None or model.choices:
            return "it takes only conditions on neighbour counts"
        counters = counters_of(model)
        if len(model.shown) > MOST_LABELS or sum(len(c.near.items) for c in counters) > MOST_TERMS:
            return f"it takes at most {MOST_LABELS} labels, and {MOST_TERMS:,} terms in its sums"
        if _last_count(model) > LARGEST_SUM:
            return f"it takes no rule on a sum beyond {LARGEST_SUM:,}"
        return super().refusal(model, settings)

    def solve(self, model: Labelling, run: Run) -> None:
        if not model.allowed.any(axis=1).all():
            return run.prove()
        s, limit = _new_search(model, run.settings.seed), model.ceiling
        length, restart, outcome = Tuning.first_run, 0, kernel.PAUSED
        while outcome != REFUTED and run.going():
            s.room[0] -= limit - (limit := max(run.limit, model.floor - 1))
            if s.state[WORK] >= restart:
                outcome = kernel.probe(s, min(int(Tuning.probing * length), 4 * SLICE))
                restart, length = int(s.state[WORK]) + length, 2 * length
            else:
                outcome = kernel.search(s, min(restart - int(s.state[WORK]), SLICE))
            run.log.count("nodes", int(s.state[NODES]))
            s.state[NODES] = 0
            if outcome == SOLVED:
                run.offer(np.bitwise_count(s.domain - 1).astype(np.int64))
        return run.prove() if outcome == REFUTED else None


def _last_count(model: Labelling) -> int:
    """From here on, every label treats all counts that can occur alike."""
    lasts = [0]
    for near, amounts, rules in counters_of(model):
        top = int(near.lengths.max(initial=0)) * int(amounts.max())
        lasts += [min(max(rule.counts.settled for rule in rules), top)]
    return max(lasts)


def _distances(allowed: Array) -> Array:
    """From each count up to the next one that is allowed."""
    counts = np.arange(allowed.shape[-1])
    ahead = np.where(allowed, counts, FAR)[..., ::-1]
    return np.ascontiguousarray(np.minimum.accumulate(ahead, axis=-1)[..., ::-1] - counts)


def _stacked(lists: list[Csr]) -> kernel.Lists:
    lengths = np.concatenate([np.zeros(0, np.int64), *(each.lengths for each in lists)])
    items = np.concatenate([np.zeros(0, np.int32), *(each.items for each in lists)])
    return kernel.Lists(offsets(lengths), items)


def _new_search(model: Labelling, seed: int) -> Search:
    (n, kinds), counters = model.allowed.shape, counters_of(model)
    allowed = np.ones((len(counters), kinds, _last_count(model) + 1), np.bool_)
    low, high = np.zeros((2, len(counters), n), np.int64)
    for c, (near, amounts, rules) in enumerate(counters):
        for rule in rules:
            allowed[c, rule.label] &= rule.counts.holds(np.arange(allowed.shape[2]))
        low[c] = near.sums(np.where(model.allowed, amounts, FAR).min(axis=1))
        high[c] = near.sums(np.where(model.allowed, amounts, 0).max(axis=1))
    limits = [(model.costs, model.ceiling), *tallies_of(model, strict=True)]
    tallies = np.array([amounts for amounts, _ in limits], np.int64)
    least = np.where(model.allowed, tallies, FAR).min(axis=2).sum(axis=1)
    rise, degree = _distances(allowed), sum(near.transposed.lengths for near, *_ in counters)
    return Search(
        terms=_stacked([c.near for c in counters]),
        readers=_stacked([c.near.transposed for c in counters]),
        amounts=np.array([c.amounts for c in counters], np.int64).reshape(-1, kinds),
        rise=rise,
        fall=np.ascontiguousarray(_distances(allowed[..., ::-1])[..., ::-1]),
        wanted=np.where(rise[..., 0] < FAR, rise[..., 0], 0).max(axis=1),
        tallies=tallies,
        room=np.array([min(most, FAR) for _, most in limits], np.int64) - least,
        domain=model.allowed @ (1 << np.arange(kinds)),
        low=low.ravel(),
        high=high.ravel(),
        queue=np.arange(low.size),
        is_queued=np.ones(low.size, np.bool_),
        trail=np.zeros((n * kinds, 2), np.int64),
        decisions=np.zeros((n + 1, 3), np.int64),
        blame=1 + (degree + np.random.default_rng(seed).random(n)) / (np.max(degree) + 1),
        state=np.array([0, 0, low.size, 0, 0, 0]),
    )
