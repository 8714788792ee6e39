"""Shrink a connected cover. Each rule keeps the optimum, though not every optimal set."""

from dataclasses import replace

import numpy as np

from ...runtime.clock import SLICE, Clock
from ...support.sparse import Array, Csr
from ..cover import Cover
from ..hidden_rows import Shrunk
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


def reduce_connected(cover: Cover, clock: Clock) -> Shrunk:
    """Stops early, with a valid reduction, after a quarter of the time left."""
    offset, rounds, clock = 0, list[Array](), Clock(clock.left / 4)
    going = not (cover.has_size_limits or cover.has_demands or 0 in cover.rows.lengths)
    while going and clock.left and cover.separator and len(cover.rows):
        before = len(cover)
        cover, paid, column_of = _round(cover, clock)
        offset, rounds = offset + paid, [column_of, *rounds]
        going = before - len(cover) > (before > FEW) * WORTH_A_ROUND * before

    def lift(picked: Array) -> Array:
        for column_of in rounds:
            picked = np.append(picked, False)[column_of]
        return picked

    return Shrunk(cover, offset, lift)


def _round(cover: Cover, clock: Clock) -> tuple[Cover, int, Array]:
    """Merge each component of forced columns into one, then drop the columns that are outdone.

    Returns what is left, the cost of the merged columns, and each column's next number or -1.
    """
    graph, forced = connectivity(cover).graph, _forced(cover)
    rows = np.flatnonzero(cover.rows.count(forced) == 0)
    component, count = label_components(graph, forced)
    leader = np.arange(len(cover))
    leaders = np.flatnonzero(forced)[np.unique(component[forced], return_index=True)[1]]
    leader[forced] = leaders[component[forced]]
    kept = leader == np.arange(len(cover))
    paid = cover.cost(~kept)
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
    return connect(cover, graph), paid, column_of[leader]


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
