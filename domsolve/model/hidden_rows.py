"""Covers with a separator: writing down the rows that it finds, and reducing with its help."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..runtime.clock import Clock
from ..support.sparse import Array, Csr, numbering, offsets
from .cover import Cover

ROUNDS = 12
LITTLE = 0.002  # of the columns: taking no more is not worth another round


def stacked(parts: list[Csr]) -> Csr:
    lengths = np.concatenate([part.lengths for part in parts])
    return Csr(offsets(lengths), np.concatenate([part.items for part in parts]), parts[0].width)


def with_more_rows(cover: Cover, rows: Csr) -> Cover:
    """Each of them demands one column."""

    def extended(old: Array | None, count: int) -> Array | None:
        return None if old is None else np.concatenate((old, np.ones(count, old.dtype)))

    return replace(
        cover,
        rows=stacked([cover.rows, rows]),
        row_site=np.concatenate((cover.row_site, np.full(len(rows), -1))),
        demand=extended(cover.demand, len(rows)),
        coefficient=extended(cover.coefficient, len(rows.items)),
    )


class Shrunk(NamedTuple):
    """An optimum of `cover` costs `offset` less than one of the original, and lifts to one."""

    cover: Cover
    offset: int
    lift: Callable[[Array], Array]


def reduce_by_separator(cover: Cover, clock: Clock) -> Shrunk:
    """In turn, drop the columns that others can replace, and take those that none can.

    A replacement might break any other condition, so there must be none.
    """
    original, columns, taken = cover, np.arange(len(cover)), np.zeros(len(cover), np.bool_)
    bare = not (len(cover.rows) or cover.has_conflicts or cover.has_size_limits)
    for _ in range(ROUNDS * bare):
        assert cover.separator
        if not clock.left or (dropped := cover.separator.replaceable(cover.weight)) is None:
            break
        cover, columns = _without(cover, dropped, np.zeros_like(dropped)), columns[~dropped]
        assert cover.separator
        if not clock.left or (vital := cover.separator.indispensable()) is None:
            break
        taken[columns[vital]] = True
        cover, columns = _without(cover, vital, vital), columns[~vital]
        if vital.sum() <= LITTLE * len(vital):
            break
    if cover is not original and cover.separator and clock.left:  # a start for every engine
        cover = with_more_rows(cover, cover.separator.missed(np.zeros(len(cover), np.bool_)))

    def lift(picked: Array) -> Array:
        whole = taken.copy()
        whole[columns[picked]] = True
        return whole

    return Shrunk(cover, original.cost(taken), lift)


def _without(cover: Cover, gone: Array, taken: Array) -> Cover:
    return cover.part(np.zeros(0, np.int64), np.flatnonzero(~gone), numbering(~gone), taken=taken)
