"""A labelling as sites. A vertex promises a label, or one that *outdoes* it: that serves every rule
of a neighbour at least as well.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import chain, product
from typing import Any

import numpy as np

from ....model.labelling import Labelling
from ....support.sparse import Array, Csr
from ...dp.automata import automata_of
from ...dp.network import links_of
from .states import State, Statement, machine_of


class LabellingSites:
    def __init__(self, model: Labelling) -> None:
        self.model, self.site = model, np.arange(len(model))
        self.graph: Csr
        self.graph, self.bits = links_of(model)

    @cached_property
    def statement(self) -> Statement:
        model, outdoes = self.model, outdoing(self.model)
        automata = automata_of(replace(model, allowed=np.ones((1, len(outdoes)), np.bool_)))[2]
        initial, merged = np.flatnonzero(automata.initial), automata.merged.tolist()

        def state(parts: Iterable[int]) -> State:
            return tuple(None if part < 0 else int(part) for part in parts)

        def end(own: int, seen: int, other: int) -> State:
            return state(np.where(outdoes[:, own], automata.after[initial, seen, other], -1))

        def merge(ours: Any, theirs: Any) -> State:
            pairs = zip(ours, theirs, strict=True)
            return state(-1 if a is None or b is None else merged[a][b] for a, b in pairs)

        links = self.bits[self.graph.owners() < self.graph.items].tolist()
        promises = list(product(np.unique(outdoes, axis=1, return_index=True)[1], repeat=2))
        options = {
            link: [(end(a, link >> 4, b), end(b, link & 15, a)) for a, b in promises]
            for link in sorted(set(links))
        }
        steps = chain.from_iterable(chain.from_iterable(options.values()))
        machine = machine_of(state(initial), steps, merge, automata.final.tolist().__getitem__)
        tables = {link: machine.pairs(machine, each) for link, each in options.items()}
        least = np.where(model.allowed, model.costs, model.costs.max(1, keepdims=True)).min(axis=1)
        return Statement(
            [machine],
            np.zeros(len(model), np.int64),
            np.where(model.allowed, model.costs - least[:, None], np.inf),
            [tables[link] for link in links],
            int(least.sum()),
            lambda labels: labels,
        )


def outdoing(model: Labelling) -> Array:
    """Whether the first label outdoes the second."""
    outdoes = np.ones((len(model.shown),) * 2, np.bool_)
    for rule in model.rules:
        amounts, intervals = model.amounts(rule), rule.counts.intervals
        rises = len(intervals) == 1 and intervals[0][1] == math.inf
        falls = len(intervals) == 1 and intervals[0][0] == 0
        more = amounts[:, None] - amounts
        outdoes &= (more == 0) | (more > 0) & rises | (more < 0) & falls
    return outdoes
