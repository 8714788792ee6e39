"""A labelling's rules as sums, and their linear relaxation."""

from typing import NamedTuple

import numpy as np

from ...model.labelling import Labelling, Rule, Tally
from ...support.sparse import Array, Csr, numbering, offsets
from .lagrangian import Relaxation, Rows

MOST_ENTRIES = 30_000_000  # rows beyond this are left out, to save memory


class Counter(NamedTuple):
    """A sum around each vertex, and the rules that look at it."""

    near: Csr
    amounts: Array  # by label
    rules: list[Rule]


def counters_of(model: Labelling) -> list[Counter]:
    found: dict[tuple[int, bytes], Counter] = {}
    for rule in model.rules:
        near, amounts = model.relations[rule.relation], model.amounts(rule)
        key = id(near), amounts.tobytes()
        found.setdefault(key, Counter(near, amounts, [])).rules.append(rule)
    return list(found.values())


def _machine_tally(tally: Tally, strict: bool) -> Tally:
    """In 64 bits. It allows no more than the exact one if `strict`, and otherwise no less."""
    if tally.amounts.dtype != object:
        return tally
    shift = max(int(abs(tally.amounts).sum()).bit_length() - 52, 0)
    amounts = -(-tally.amounts >> shift) if strict else tally.amounts >> shift
    return Tally(amounts.astype(np.int64), tally.most >> shift)


def tallies_of(model: Labelling, strict: bool) -> list[Tally]:
    """With the size limits among them. A lower one has negative amounts."""
    members = np.broadcast_to((model.shown > 0).astype(np.int64), model.allowed.shape)
    tallies = [_machine_tally(tally, strict) for tally in model.tallies]
    tallies += [Tally(-members, -min(model.min_size, len(model) + 1))] * (model.min_size > 0)
    return tallies + ([] if model.max_size is None else [Tally(members, model.max_size)])


def machine_costs(model: Labelling) -> tuple[Array, int]:
    """The costs shifted right until any sum fits in 64 bits, and the shift. Bounds stay sound."""
    shift = max(int(np.abs(model.costs).sum()).bit_length() - 52, 0) if model.is_big else 0
    return np.ascontiguousarray(model.costs >> shift, np.int64), shift


class LabelRelaxation(Relaxation):
    """A column for each allowed label of a vertex but the first, which it has if it has no other.

    The bound is on what a labelling costs beyond `offset`. Every vertex must allow some label.
    """

    def __init__(self, model: Labelling, costs: Array) -> None:
        self.model, self.first = model, model.allowed.argmax(axis=1)
        self.others = model.allowed.copy()
        self.others[np.arange(len(model)), self.first] = False
        self.column = numbering(self.others.ravel()).reshape(self.others.shape)
        base, extra = self.split(costs)
        self.offset = int(base.sum())
        lengths = self.others.sum(axis=1)
        many = self.column[self.others & (lengths > 1)[:, None]]
        lengths = lengths[lengths > 1]
        blocks: list[Rows] = []
        for counter in counters_of(model):
            for sign in (1, -1):
                room = MOST_ENTRIES - sum(len(block.items) for block in blocks)
                blocks += self.counter_rows(counter, sign, room)
        blocks.append(Rows(lengths, many, np.full(len(many), -1), np.full(len(lengths), -1)))
        for amounts, most in tallies_of(model, strict=False):
            base, more = self.split(amounts)
            items, demand = self.column[more != 0], max(int(base.sum()) - most, -(1 << 62))
            blocks.append(Rows(np.array([len(items)]), items, -more[more != 0], np.array([demand])))
        super().__init__(blocks, extra[self.others])

    def split(self, table: Array) -> tuple[Array, Array]:
        """A number for each vertex and label, as that of its first label and what others add."""
        table = np.broadcast_to(table, self.others.shape)
        base = table[np.arange(len(table)), self.first]
        return base, np.where(self.others, table - base[:, None], 0)

    def counter_rows(self, counter: Counter, sign: int, room: int) -> list[Rows]:
        """Each vertex's count, times the sign, is at least the least that its own label allows."""
        n, near, amounts = len(self.model), counter.near, sign * counter.amounts
        lowest = near.sums(np.where(self.model.allowed, amounts, amounts.max()).min(axis=1))
        wanted = np.full(len(amounts), -np.inf)
        for rule in counter.rules:
            if spans := rule.counts.intervals:
                limit = spans[0][0] if sign > 0 else -spans[-1][1]
                wanted[rule.label] = max(wanted[rule.label], limit)
        least = np.maximum(wanted, lowest[:, None]).astype(np.int64)
        binding = np.flatnonzero(((least > lowest[:, None]) & self.model.allowed).any(axis=1))
        (given, gives), (asked, asks) = self.split(amounts), self.split(least)
        # Lists v and n + v hold what vertex v gives to counts, and what it asks of its own.
        table = np.vstack((gives, -asks))
        columns = np.vstack((self.column, self.column))[table != 0]
        terms = Csr(offsets(np.count_nonzero(table, axis=1)), columns, self.column.size)
        if not len(binding) or near.sums(terms.lengths[:n]).sum() > room:
            return []
        lists = near.take(binding)
        parts = np.insert(lists.items, lists.starts[1:], n + binding)
        lengths = lists.sums(terms.lengths) + terms.lengths[n + binding]
        places, demand = terms.places(parts), asked[binding] - lists.sums(given)
        return [Rows(lengths, columns[places], table[table != 0][places], demand)]
