"""Shrink a cover to a fixed point of the reduction rules, and lift solutions back."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...runtime.clock import SLICE, Clock
from ...runtime.lists import Lists
from ...support.sparse import Array, Csr, numbering, offsets
from ..cliques.regroup import as_pairs
from ..cover import Cover
from .pairing import with_paired_sites
from .rules import apply_rules, fold_paths
from .state import (
    FOLD_COUNT,
    FOLDED,
    FREE,
    TAKEN,
    Remains,
    look_only_at,
    new_remains,
    unfold,
    write_rows,
)

LARGE = 500_000  # entries
HUGE, SAMPLE, WORTH_IT = 4_000_000, 4000, 0.01  # entries; and the least part that has to go
WORK_PER_ENTRY = 200  # keeps a round near-linear on dense covers


class _Round(NamedTuple):
    taken: Array
    column_of: Array  # in the next cover, or -1
    folds: Array


@dataclass
class Reduction:
    """An optimum of `cover` costs `offset` less than one of the original, and lifts to one."""

    cover: Cover
    offset: int = 0
    rounds: list[_Round] = field(default_factory=list)

    def lift(self, picked: Array) -> Array:
        for taken, column_of, folds in reversed(self.rounds):
            picked = taken | np.append(picked, False)[column_of]
            unfold(folds, picked)
        return picked


def reduce(cover: Cover, clock: Clock) -> Reduction:
    """Stops early, with a valid reduction, when the clock runs out.

    Rows that are not written down could tell any two columns apart, so then nothing is done.
    """
    result, touched = Reduction(with_paired_sites(cover)), None
    settling = not cover.has_size_limits
    while clock.left and len(result.cover.rows) and cover.separator is None:
        k = _remains_of(result.cover)
        if touched is not None:
            look_only_at(k, touched, np.unique(result.cover.rows.take(touched).items))
        elif len(cover.rows.items) > HUGE and not (cover.is_plain or result.rounds):
            if not _sample_shrinks(k, settling, not cover.is_big):
                break
        merges = _apply_rules(k, settling, not cover.is_big, clock)
        changed = k.status.any() or not k.residual.all()
        if changed:
            _keep_what_remains(result, k, merges)
        touched, again = None, changed and settling
        if again and len(result.cover.rows.items) > LARGE:  # look only around the merged columns
            merged = result.rounds[-1].column_of[merges[:, 0]]
            again = len(merged) > 0
            touched = np.unique(result.cover.columns.take(merged).items) if again else None
        if not again:
            paired = as_pairs(result.cover) if clock.left else result.cover
            if paired is result.cover:
                break
            result.cover = paired
    return result


def _remains_of(cover: Cover) -> Remains:
    amounts, supply = (np.zeros(0, np.int32),) * 2, cover.rows.lengths
    if cover.coefficient is not None:
        amounts = cover.coefficient, cover.column_coefficients
        supply = np.diff(offsets(cover.coefficient)[cover.rows.starts])
    weight = np.unique(cover.weight, return_inverse=True)[1] + 1 if cover.is_big else cover.weight
    lists = cover.rows.arrays, cover.columns.arrays, cover.conflicts.arrays
    return new_remains(*lists, amounts, weight, cover.demands, supply)


def _sample_shrinks(k: Remains, settling: bool, adding: bool) -> bool:
    """Whether the rules gain enough on some rows and columns to be worth seconds on them all."""
    rows, columns = np.arange(len(k.residual)), np.arange(len(k.weight))
    look_only_at(k, rows[:: len(rows) // SAMPLE + 1], columns[:: len(columns) // SAMPLE + 1])
    apply_rules(k, settling, adding, np.empty(len(columns), np.int32), 4 * SLICE)
    look_only_at(k, rows, columns)
    return bool(np.count_nonzero(k.status) + np.count_nonzero(k.residual == 0) >= WORTH_IT * SAMPLE)


def _apply_rules(k: Remains, settling: bool, adding: bool, clock: Clock) -> Array:
    """Returns the pairs of columns that are to become one."""
    scratch = np.empty(len(k.weight), np.int32)
    for _ in range(1 + WORK_PER_ENTRY * len(k.rows[1]) // SLICE):
        if apply_rules(k, settling, adding, scratch, SLICE) or not clock.left:
            break
    merges = np.zeros((len(k.weight) // 3 + 1, 2), np.int32)
    return merges[: fold_paths(k, adding, merges) if settling else 0]


def _keep_what_remains(result: Reduction, k: Remains, merges: Array) -> None:
    cover, taken, free = result.cover, k.status == TAKEN, k.status == FREE
    weight = cover.weight if cover.is_big else k.weight
    free[merges[:, 1]] = False
    rows, columns, column_of = np.flatnonzero(k.residual), np.flatnonzero(free), numbering(free)
    column_of[merges[:, 1]], width = column_of[merges[:, 0]], len(columns)

    items, amounts = (np.empty(k.row_size[rows].sum(), np.int32) for _ in range(2))
    starts, demand = np.zeros(len(rows) + 1, np.int64), np.empty(len(rows), np.int32)
    write_rows(k, rows, column_of, Lists(starts, items), amounts, demand)
    amounts, conflicts = amounts[: starts[-1]], Csr.empty(width, width)
    if cover.has_conflicts:
        conflicts = cover.conflicts.take(columns).rename(column_of, width)

    result.offset += int(weight[taken | (k.status == FOLDED)].sum())
    result.rounds.append(_Round(taken, column_of, k.folds[: k.state[FOLD_COUNT]].copy()))
    result.cover = replace(
        cover,
        rows=Csr(starts, items[: starts[-1]], width),
        weight=weight[columns],
        size=cover.size[columns],
        conflicts=conflicts,
        column_site=cover.column_site[columns],
        row_site=cover.row_site[rows],
        demand=demand if demand.max(initial=1) > 1 else None,
        coefficient=amounts if amounts.max(initial=1) > 1 else None,
    )
