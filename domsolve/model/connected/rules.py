"""Columns that every connected cover has, and columns that some optimum does without."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel, step

MOST_RIVALS = 200  # for one column, which keeps the rule near linear around hubs


@hot_kernel
def mark_cut_vertices(graph: Lists, scratch: Array, cut: Array) -> None:
    """Hopcroft and Tarjan's search, on a connected graph. `scratch` has four rows of zeros."""
    depth, low, tried, path = scratch[0], scratch[1], scratch[2], scratch[3]
    depth[0] = low[0] = top = 1
    branches = 0
    while top:
        v = path[top - 1]
        if graph.starts[v] + tried[v] < graph.starts[v + 1]:
            u = graph.items[graph.starts[v] + tried[v]]
            tried[v] += 1
            if depth[u]:
                low[v] = min(low[v], depth[u])
            else:
                path[top] = u
                top += 1
                depth[u] = low[u] = top
        else:
            top -= 1
            if top:
                parent = path[top - 1]
                low[parent] = min(low[parent], low[v])
                cut[parent] |= low[v] >= depth[parent]
                branches += top == 1
    cut[0] = branches > 1


class Rivalry(NamedTuple):
    graph: Lists
    columns: Lists
    rank: Array  # of its weight; -1 for a column that must be picked
    spared_row: Array  # one that the column meets whenever it has a picked neighbour, or -1
    kept: Array
    column_mark: Array
    row_mark: Array


@step
def outdoes(r: Rivalry, rival: int, column: int, neighbours: int) -> bool:
    """Whether a rival has the marked neighbours and rows of the column."""
    shared = np.int64(r.column_mark[rival] == column)
    for other in members(r.graph, rival):
        shared += r.column_mark[other] == column
    if shared < neighbours:
        return False
    spared = r.spared_row[rival]
    shared = np.int64(spared >= 0 and r.row_mark[spared] == column)
    for row in members(r.columns, rival):
        shared += r.row_mark[row] == column
    return bool(shared == len(members(r.columns, column)))


@hot_kernel
def drop_outdone(r: Rivalry, first: int, work: int) -> int:
    """Drop each column that can give way to one no heavier. Returns where it has got to.

    The rival meets its rows, and is or touches each of its neighbours: so the set stays connected.
    """
    for column in range(first, len(r.kept)):
        if work < 0:
            return column
        neighbours, lonely = 0, -1
        for other in members(r.graph, column):
            if r.kept[other]:
                r.column_mark[other], neighbours = column, neighbours + 1
                if lonely < 0 or len(members(r.graph, other)) < len(members(r.graph, lonely)):
                    lonely = np.int64(other)
        if r.rank[column] < 0 or lonely < 0:
            continue
        for row in members(r.columns, column):
            r.row_mark[row] = column
        rivals = members(r.graph, lonely)
        for i in range(-1, min(len(rivals), MOST_RIVALS)):
            rival = lonely if i < 0 else np.int64(rivals[i])
            size = len(members(r.graph, rival))
            if rival == column or not r.kept[rival] or r.rank[rival] > r.rank[column]:
                continue
            # A leaf with no rows of its own is not worth a look at a hub's lists.
            idle = neighbours == 1 and i < 0 and not len(members(r.columns, column))
            work -= 4 + size * (not idle)
            if idle or (size >= neighbours and outdoes(r, rival, column, neighbours)):
                r.kept[column] = False
                break
    return len(r.kept)
