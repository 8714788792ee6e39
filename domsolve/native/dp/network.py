"""A model as the DP sees it: items, and links between those that depend on each other."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.cover import Cover
from ...model.labelling import Labelling
from ...support.sparse import Array, Csr, offsets
from .automata import automata_of, no_automata
from .kernels.items import (
    COLUMN,
    CONFLICT,
    DEMAND,
    GIVES,
    LARGEST_AMOUNT,
    MAX_ACTIVITY,
    OWN,
    PENALTY,
    TAKES,
    merge_links,
)
from .kernels.terms import PAY, PICK, Automata


@dataclass(frozen=True, eq=False)
class Network:
    """Item c of a cover is its column c, perhaps with a row. The other rows come after those."""

    graph: Csr
    bits: Array  # for each arc: what the link is, seen from its head
    kind: Array
    needs: Array
    costs: Array
    site: Array
    first_state: Array
    automata: Automata
    penalties: tuple[Array, Array] | None = None  # of a cover: items, and their penalties' columns

    def __len__(self) -> int:
        return len(self.kind)

    def assignment(self, labels: Array) -> Array:
        """From the label that the DP gives each item."""
        if self.penalties is None:
            return labels
        (items, columns), bits = self.penalties, labels + 1
        picked = bits & PICK > 0
        picked[columns] = bits[items] & PAY > 0
        return np.asarray(picked[self.kind & COLUMN > 0])

    @cached_property
    def merges(self) -> Array:
        """For each automaton, the pairs of states that a join can merge."""
        return np.diff(offsets((self.automata.merged >= 0).sum(axis=1))[self.first_state])


def network_of(model: Cover | Labelling) -> Network:
    return _cover_network(model) if isinstance(model, Cover) else _labelling_network(model)


def _penalty_entries(cover: Cover) -> Array:
    """For each row that has one, the entry of a column that meets it and does nothing else."""
    rows = cover.rows
    alone = (np.bincount(rows.items, minlength=len(cover)) == 1) & (cover.conflicts.lengths == 0)
    entries = np.flatnonzero(alone[rows.items])
    owners = np.searchsorted(rows.starts, entries, "right") - 1
    if cover.has_demands:
        meets = cover.coefficients[entries] == cover.demands[owners]
        entries, owners = entries[meets], owners[meets]
    return entries[np.diff(owners, prepend=-1) > 0]


def _linked(
    size: int, tails: Array, heads: Array, forward: Array, backward: Array
) -> tuple[Csr, Array]:
    """`forward` says what each link is to its tail, and `backward` to its head."""
    tails, heads = tails.astype(np.int32, copy=False), heads.astype(np.int32, copy=False)
    ends = np.concatenate((tails, heads)), np.concatenate((heads, tails))
    graph = Csr.from_pairs(*ends, size, size)
    bits = np.zeros(len(graph.items), np.int32)
    merge_links(graph.arrays, *ends, np.concatenate((backward, forward), dtype=np.int32), bits)
    return graph, bits


def _cover_network(cover: Cover) -> Network:
    """A penalty is a cost of its row's item, which leaves its own column with no links."""
    n, m, rows, columns = len(cover), len(cover.rows), cover.rows.owners(), cover.rows.items
    amounts = np.minimum(cover.coefficients, LARGEST_AMOUNT)  # the DP refuses larger ones
    linked, penalties = np.ones(len(rows), np.bool_), _penalty_entries(cover)
    linked[penalties] = False

    # Of the columns and rows of one site, a column takes at most one row, and a row one column.
    sites = cover.row_site[rows]
    own = np.flatnonzero((sites == cover.column_site[columns]) & (sites >= 0) & linked)
    own = own[np.diff(rows[own], prepend=-1) > 0]
    own = own[np.unique(columns[own], return_index=True)[1]]
    linked[own] = False
    item = np.full(m, -1, np.int32)
    item[rows[own]] = columns[own]
    lone = np.flatnonzero(item < 0)
    item[lone], size = n + np.arange(len(lone)), n + len(lone)

    kind, (costs, needs) = np.zeros(size, np.int32), np.zeros((2, size, 3), np.int64)
    open_rows, heads, given = item[rows[penalties]], item[rows[linked]], amounts[linked]
    kind[:n], costs[:n, 0], costs[open_rows, 1] = (
        COLUMN,
        cover.weight,
        cover.weight[columns[penalties]],
    )
    kind[open_rows] |= PENALTY
    costs[:, 2] = costs[:, 0] + costs[:, 1]
    needs[item, DEMAND], needs[columns[own], OWN] = cover.demands, amounts[own]
    needs[:, MAX_ACTIVITY] = np.bincount(heads, given, size)
    needs[open_rows, MAX_ACTIVITY] += needs[open_rows, DEMAND]
    conflicts = np.full(len(cover.conflicts.items), CONFLICT, np.int32)
    links = _linked(
        size,
        np.concatenate((columns[linked], cover.conflicts.owners())),
        np.concatenate((heads, cover.conflicts.items)),
        np.concatenate((given << GIVES, conflicts)),
        np.concatenate((given << TAKES, conflicts)),
    )
    site = np.concatenate((cover.column_site, cover.row_site[lone]))
    automata = np.zeros(0, np.int64), no_automata()
    return Network(*links, kind, needs, costs, site, *automata, (open_rows, columns[penalties]))


def links_of(model: Labelling) -> tuple[Csr, Array]:
    """Each arc has the relations in which its head counts its tail, and 4 bits up the reverse."""
    used = {rule.relation for rule in model.rules}
    lists = [r if i in used else Csr.empty(0, 0) for i, r in enumerate(model.relations)]
    bits = np.repeat(1 << np.arange(len(lists)), [len(r.items) for r in lists])
    ends = np.concatenate([r.owners() for r in lists]), np.concatenate([r.items for r in lists])
    return _linked(len(model), *ends, bits, bits << 4)


def _labelling_network(model: Labelling) -> Network:
    kind, first_state, automata = automata_of(model)
    return Network(
        *links_of(model),
        kind,
        np.zeros((0, 3), np.int64),
        np.ascontiguousarray(model.costs - model.costs.min(axis=1, keepdims=True)),
        np.arange(len(model)),
        first_state,
        automata,
    )
