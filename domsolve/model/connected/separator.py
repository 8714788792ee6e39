"""Covers whose picked columns must induce a connected subgraph.

A connected dominating set meets every vertex cut, so its hidden rows are cuts (Buchanan, Sung,
Butenko and Pasiliao, INFORMS J. Computing 27, 2015). With radii or targets a set may keep to one
side of a cut. The cut then binds only if a vertex on the other side is picked.
"""

import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...support.sparse import Array, Csr, identity, numbering, offsets
from ..compiled import Compiled
from ..compiling.count_covers import CountCovers
from ..cover import Cover
from ..hidden_rows import with_more_rows
from ..separator import Separator

if TYPE_CHECKING:
    from .walk import Walk

CUT_WORK = 20_000_000  # entries that one call for cuts may visit; each component visits them all
FEWEST_COMPONENTS = 4


def label_components(graph: Csr, members: Array) -> tuple[Array, int]:
    """The component of each member in the subgraph that they induce, and how many there are."""
    label, counts = _count_components(graph, members[None])
    return label, int(counts[0])


def _count_components(graph: Csr, sets: Array) -> tuple[Array, Array]:
    from .cuts import count_components

    (label, queue), counts = np.empty((2, len(graph)), np.int64), np.zeros(len(sets), np.int64)
    count_components(graph.arrays, np.ascontiguousarray(sets, np.bool_), label, queue, counts)
    return label, counts


def component_cuts(graph: Csr, members: Array, rows: Csr | None = None) -> tuple[Csr, Csr]:
    """Clauses that `members` break: if all of the first list are members, so is one of the second.

    They hold for every connected set that meets the `rows`. There are none only if it is connected.
    """
    from .cuts import find_cuts

    n, (component, count) = len(graph), label_components(graph, members)
    if count < 2:
        return Csr.empty(0, n), Csr.empty(0, n)
    rows = Csr.empty(0, n) if rows is None else rows
    _, firsts, sizes = np.unique(component[members], return_index=True, return_counts=True)
    most = max(CUT_WORK // (len(graph.items) + len(rows.items) + n), FEWEST_COMPONENTS)
    seeds = np.flatnonzero(members)[firsts[np.argsort(sizes, kind="stable")[:most]]]
    items, heads = find_cuts(graph.arrays, rows.transposed.arrays, rows.lengths, component, seeds)
    ends, pairs = heads[::3], heads.reshape(-1, 3)[:, 1:]
    cuts = Csr.from_pairs(Csr(np.append(0, ends), items, n).owners(), items, len(ends), n)
    given = Csr.from_pairs(np.nonzero(pairs >= 0)[0], pairs[pairs >= 0], len(ends), n)
    distinct = {(given[i].tobytes(), cuts[i].tobytes()): i for i in range(len(cuts))}
    kept = np.array(list(distinct.values()))
    return given.take(kept), cuts.take(kept)


@dataclass(frozen=True, eq=False)
class Connectivity(Separator):
    """The picked columns are connected in `graph`. Each is one vertex, and none conflict."""

    graph: Csr
    # The cover's own rows and weights, which tell when a cut is a row and what to repair with:
    rows: Csr
    demand: Array
    amount: Array  # for each of `rows.transposed.items`
    weight: Array  # in 64 bits, and perhaps rounded
    dominating: bool  # whether every cover dominates `graph`, so that all cuts are rows

    @property
    def upward_closed(self) -> bool:
        return self.dominating

    def accepts(self, picked: Array) -> bool:
        return label_components(self.graph, picked)[1] <= 1

    def accepted(self, sets: Array) -> Array:
        return np.asarray(_count_components(self.graph, sets)[1] <= 1)

    def missed(self, picked: Array) -> Csr:
        """Unless `upward_closed`, a set that misses none may still break a conditional row."""
        given, cuts = component_cuts(self.graph, picked, self.rows)
        return cuts.take(np.flatnonzero(given.lengths == 0))

    def conditional(self, picked: Array) -> tuple[Csr, Csr]:
        return component_cuts(self.graph, picked, self.rows)

    def repair(self, picked: Array) -> Array | None:
        from ...support.walk_state import NO_COST
        from .walk import BEST

        walk = self.grown(picked)
        return walk.best if walk.state[BEST] < NO_COST else None

    def grown(self, wanted: Array, min_size: int = 0, seed: int = 0) -> "Walk":
        """A greedy connected cover that prefers the `wanted` columns, for a walk to start from."""
        from .walk import grow, new_walk

        lists = self.graph.arrays, self.rows.arrays, self.rows.transposed.arrays
        walk = new_walk(*lists, self.amount, self.demand, self.weight, min_size, seed)
        grow(walk, int(np.argmax(self._worth * (wanted if wanted.any() else 1))), wanted)
        return walk

    @cached_property
    def _worth(self) -> Array:
        return np.asarray((self.rows.transposed.lengths + 1) / (self.weight + 1))


def is_connected_cover(model: object) -> bool:
    return isinstance(model, Cover) and isinstance(model.separator, Connectivity)


def connectivity(cover: Cover) -> Connectivity:
    assert isinstance(cover.separator, Connectivity)
    return cover.separator


def connected_form(counts: CountCovers, weights: Array) -> Compiled | None:
    """The cover of a connected problem, if its columns can be just the vertices.

    A required vertex keeps its column, since others join through it, and gets a row of its own.
    """
    problem, unsettled = counts.problem, copy.copy(counts)
    everyone = np.ones(len(problem.graph), np.bool_)
    unsettled.problem = problem._with(allowed=everyone, required=~everyone)
    free = problem.group is None and not problem.is_partial
    plain = unsettled.of_set(weights, faithful=True) if free else None
    if not plain or len(plain.model) != len(everyone) or plain.model.has_conflicts:
        return None
    cover = with_rows_of_one(plain.model, np.flatnonzero(problem.required))
    cover, graph, column_of = keep_columns(cover, problem.graph.neighbours, problem.allowed)
    cover, graph, next_of = keep_columns(cover, graph, _in_covering_component(cover, graph))
    column_of = np.append(next_of, -1)[column_of]

    def lift(picked: Array) -> Array:
        labels = np.zeros((*picked.shape[:-1], len(column_of)), np.int8)
        labels[..., column_of >= 0] = picked
        return labels

    return Compiled(connect(cover, graph), lift, columns=column_of[None])


def with_rows_of_one(cover: Cover, columns: Array) -> Cover:
    rows = identity(len(cover)).take(columns)
    return with_more_rows(cover, rows) if len(rows) else cover


def keep_columns(cover: Cover, graph: Csr, kept: Array) -> tuple[Cover, Csr, Array]:
    """The cover and the graph on these columns, and the new number of each column."""
    column_of, columns = numbering(kept), np.flatnonzero(kept)
    if kept.all():
        return cover, graph, column_of
    smaller = cover.part(np.arange(len(cover.rows)), columns, column_of)
    return smaller, graph.take(columns).rename(column_of, len(columns)), column_of


def _in_covering_component(cover: Cover, graph: Csr) -> Array:
    """Whether each column's whole component meets every demand, as that of a solution does."""
    everything = np.ones(len(cover), np.bool_)
    component, count = label_components(graph, everything)
    if count <= 1:
        return everything
    keys = cover.rows.owners().astype(np.int64) * count + component[cover.rows.items]
    pairs, place = np.unique(keys, return_inverse=True)
    met = np.bincount(place, cover.coefficients, len(pairs)) >= cover.demands[pairs // count]
    return np.asarray(
        (np.bincount(pairs[met] % count, minlength=count) == len(cover.rows))[component]
    )


class OwnRows(NamedTuple):
    """For each row, how it lies around its owner: the column of the same vertex."""

    owner: Array  # or -1
    has_owner: Array
    has_all_neighbours: Array
    has_only_neighbours: Array  # besides the owner

    def met_by_neighbour(self, cover: Cover) -> Array:
        """Whether each row is met in any connected set that has its owner and meets the others.

        An owner that is in all the other rows could be picked alone, with no neighbour.
        """
        others = cover.columns.lengths[self.owner] < len(cover.rows) - 1
        return np.asarray(self.has_all_neighbours & ~self.has_owner & others)


def own_rows(cover: Cover, graph: Csr) -> OwnRows:
    from .cuts import compare_with_neighbours

    sites = max(cover.row_site.max(initial=0), cover.column_site.max(initial=0))
    column_at = np.full(sites + 2, -1)
    column_at[cover.column_site] = np.arange(len(cover))
    owner, (near, own) = column_at[cover.row_site], np.zeros((2, len(cover.rows)), np.int64)
    compare_with_neighbours(graph.arrays, cover.rows.arrays, owner, near, own)
    owned = owner >= 0
    return OwnRows(
        owner,
        own > 0,
        owned & (near == graph.lengths[owner]),
        owned & (near + own == cover.rows.lengths),
    )


def connect(cover: Cover, graph: Csr) -> Cover:
    """Add the separator, and strengthen the known rows."""
    if len(cover) <= 1:
        return replace(cover, separator=None)
    own, rows = own_rows(cover, graph), cover.rows
    dominated = np.zeros(len(cover), np.bool_)  # by every cover: a row lies around it
    dominated[own.owner[own.has_only_neighbours]] = True
    forced = rows.items[rows.starts[:-1][rows.lengths == 1]]
    dominated[forced] = dominated[graph.take(forced).items] = True
    cover = _made_total(cover, own)
    weight, _ = cover.machine_weights
    separator = Connectivity(
        graph, cover.rows, cover.demands, cover.column_coefficients, weight, bool(dominated.all())
    )
    return replace(cover, separator=separator)


def _made_total(cover: Cover, own: OwnRows) -> Cover:
    """A picked vertex that is no cover by itself has a picked neighbour.

    If its own row holds all its neighbours, it need give that row only the rest of the demand.
    """
    rows, alone = cover.rows, np.bincount(cover.rows.items, minlength=len(cover)) == len(cover.rows)
    relieved = own.has_owner & own.has_all_neighbours & ~alone[own.owner]
    if not relieved.any():
        return cover
    row_of, amounts = rows.owners(), cover.coefficients.copy()
    entries = np.flatnonzero(rows.items == np.where(relieved, own.owner, -1)[row_of])
    amounts[entries] = np.minimum(amounts[entries], cover.demands[relieved] - 1)
    kept = amounts > 0
    if not cover.has_demands:
        return replace(cover, rows=Csr(offsets(kept)[rows.starts], rows.items[kept], len(cover)))
    return cover.with_rows(
        (row_of[kept], rows.items[kept], amounts[kept]), cover.demands, len(cover)
    )
