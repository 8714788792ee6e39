"""Shrink a connected cover. Each rule keeps the optimum, though not every optimal set."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...runtime.clock import SLICE, Clock
from ...support.sparse import Array, Csr
from ..cover import Cover
from .rules import Rivalry, drop_outdone, mark_cut_vertices
from .separator import (
    connect,
    connectivity,
    keep_columns,
    label_components,
    own_rows,
    with_rows_of_one,
)

WORTH_A_ROUND = 0.02  # of the columns: a round that removes fewer is the last
FEW = 2000  # columns, below which any progress is worth another round


@dataclass
class ConnectedReduction:
    """An optimum of `cover` costs `offset` less than one of the original, and lifts to one."""

    cover: Cover
    offset: int = 0
    rounds: list[Array] = field(default_factory=list)  # each column's next number, or -1

    def lift(self, picked: Array) -> Array:
        for column_of in reversed(self.rounds):
            picked = np.append(picked, False)[column_of]
        return picked


def reduce_connected(cover: Cover, clock: Clock) -> ConnectedReduction:
    """Stops early, with a valid reduction, after a quarter of the time left."""
    result, clock = ConnectedReduction(cover), Clock(clock.left / 4)
    if cover.has_size_limits or cover.has_demands or not cover.rows.lengths.all():
        return result
    while clock.left and result.cover.separator and len(result.cover.rows):
        before = len(result.cover)
        _round(result, clock)
        if before - len(result.cover) <= (before > FEW) * WORTH_A_ROUND * before:
            break
    return result


def _round(result: ConnectedReduction, clock: Clock) -> None:
    """Merge each component of forced columns into one, then drop the columns that are outdone."""
    cover, separator = result.cover, connectivity(result.cover)
    graph, forced = separator.graph, _forced(cover)
    rows = np.flatnonzero(cover.rows.count(forced) == 0)
    component, count = label_components(graph, forced)
    leader = np.arange(len(cover))
    leaders = np.flatnonzero(forced)[np.unique(component[forced], return_index=True)[1]]
    leader[forced] = leaders[component[forced]]
    kept = leader == np.arange(len(cover))
    result.offset += cover.cost(~kept)
    if count < forced.sum():
        tails, heads = leader[graph.owners()], leader[graph.items]
        graph = Csr.from_pairs(tails[tails != heads], heads[tails != heads], len(kept), len(kept))
    cover = replace(cover, rows=cover.rows.take(rows), row_site=cover.row_site[rows])
    cover = with_rows_of_one(cover, leaders)

    rank = np.where(forced, -1, np.unique(cover.weight, return_inverse=True)[1])
    marks = np.full(len(cover), -1), np.full(len(cover.rows), -1)
    lists = graph.arrays, cover.columns.arrays
    rivalry, done = Rivalry(*lists, rank, _spared_rows(cover, graph), kept, *marks), 0
    while done < len(cover) and clock.left:
        done = drop_outdone(rivalry, done, SLICE)
    cover, graph, column_of = keep_columns(cover, graph, kept)
    result.cover = connect(cover, graph)
    result.rounds.append(column_of[leader])


def _forced(cover: Cover) -> Array:
    """The columns of rows of one; and, where every cut is a row, the cut vertices."""
    separator, forced = connectivity(cover), np.zeros(len(cover), np.bool_)
    if separator.dominating and separator.accepts(~forced):
        mark_cut_vertices(separator.graph.arrays, np.zeros((4, len(cover)), np.int64), forced)
    forced[cover.rows.items[cover.rows.starts[:-1][cover.rows.lengths == 1]]] = True
    return forced


def _spared_rows(cover: Cover, graph: Csr) -> Array:
    """For each column, its own row if that has all its neighbours in its place, and else -1."""
    spared, own = np.full(len(cover), -1), own_rows(cover, graph)
    rows = np.flatnonzero(own.met_by_neighbour(cover))
    spared[own.owner[rows]] = rows
    return spared
