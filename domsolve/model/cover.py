"""The Cover form: pick columns of least weight so that every row gets what it demands.

A row that may stay open at a penalty has a column of its own, which weighs that penalty and meets
the whole demand. So every engine that takes weights takes penalties.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..support.sparse import Array, Csr, numbering, offsets, spans
from .separator import Separator


@dataclass(frozen=True, eq=False)
class Cover:
    """An assignment is a boolean for each column."""

    rows: Csr
    weight: Array  # nonnegative; Python integers if a sum could overflow
    size: Array  # how many vertices each column stands for, towards the size limits; may be 0
    conflicts: Csr  # for each column, the columns that can't be picked with it
    column_site: Array  # the vertex that a column or row came from, or -1: a hint for the DP
    row_site: Array
    min_size: int = 0
    max_size: int | None = None
    order: Array | None = None  # of the sites, if the user gave a decomposition
    demand: Array | None = None  # of each row; None if all are 1
    coefficient: Array | None = None  # for each of `rows.items`, up to its row's demand; None if 1
    separator: Separator | None = None  # the source of further rows, which are not written down

    def __len__(self) -> int:
        return self.rows.width

    def __str__(self) -> str:
        return f"a cover of {len(self.rows):,} rows by {len(self):,} columns"

    @property
    def columns(self) -> Csr:
        return self.rows.transposed

    @property
    def entries(self) -> int:
        return len(self.rows.items)

    @property
    def has_demands(self) -> bool:
        return self.demand is not None

    @cached_property
    def demands(self) -> Array:
        return np.ones(len(self.rows), np.int32) if self.demand is None else self.demand

    @cached_property
    def coefficients(self) -> Array:
        """What each of `rows.items` gives its row."""
        ones = self.coefficient is None
        return np.ones(len(self.rows.items), np.int32) if ones else np.asarray(self.coefficient)

    @cached_property
    def column_coefficients(self) -> Array:
        """The same, for each of `columns.items`."""
        if self.coefficient is None:
            return self.coefficients
        return self.coefficient[np.argsort(self.rows.items, kind="stable")]

    @property
    def has_conflicts(self) -> bool:
        return len(self.conflicts.items) > 0

    @property
    def has_size_limits(self) -> bool:
        return self.min_size > 0 or self.max_size is not None

    @property
    def has_only_rows(self) -> bool:
        """Whether its written rows are all that it asks for."""
        return not (self.has_conflicts or self.has_size_limits or self.separator)

    @property
    def is_big(self) -> bool:
        """Whether the weights are beyond 64-bit arithmetic."""
        return bool(self.weight.dtype == object)

    @cached_property
    def machine_weights(self) -> tuple[Array, int]:
        """The weights shifted right until they fit in 64 bits, and the shift. Bounds stay sound."""
        shift = max(int(self.weight.sum()).bit_length() - 52, 0) if self.is_big else 0
        return (self.weight >> shift).astype(np.int64), shift

    @cached_property
    def unit(self) -> int:
        """The weight of every column, if they all have the same weight and size; otherwise 0."""
        if not len(self):
            return 1
        alike = (self.weight == self.weight[0]).all() and (self.size == self.size[0]).all()
        return int(self.weight[0]) if alike and self.size[0] else 0

    @property
    def is_plain(self) -> bool:
        """Whether it asks only for the fewest columns such that each known row holds one."""
        return bool(self.unit) and not self.has_demands and self.separator is None

    @cached_property
    def ceiling(self) -> int:
        """The most that a solution can cost."""
        if self.unit and self.max_size is not None and len(self):
            return self.unit * min(len(self), self.max_size // int(self.size[0]))
        return int(self.weight.sum())

    @property
    def floor(self) -> int:
        return 0

    def cost(self, picked: Array) -> int:
        return int(self.weight[picked].sum())

    def supply(self, picked: Array) -> Array:
        """What the picked columns give each row."""
        if self.coefficient is None:
            return self.rows.count(picked)
        return np.diff(offsets(picked[self.rows.items] * self.coefficient)[self.rows.starts])

    def admits(self, picked: Array) -> bool:
        size = self.size[picked].sum()
        return bool(
            self.min_size <= size
            and (self.max_size is None or size <= self.max_size)
            and (self.supply(picked) >= self.demands).all()
            and not (self.has_conflicts and self.conflicts.count(picked)[picked].any())
            and (self.separator is None or self.separator.accepts(picked))
        )

    def with_rows(
        self, entries: tuple[Array, Array, Array], demand: Array, width: int, **fields: Any
    ) -> "Cover":
        """A copy with other rows, from (row, column, coefficient) triples and positive demands.

        Repeated entries add up. Each row is put in its lowest terms, so a cover that is plain in
        meaning is plain in form.
        """
        owners, columns, amounts = entries
        keys = owners.astype(np.int64) << 32 | columns
        if not (keys[1:] > keys[:-1]).all():
            keys, place = np.unique(keys, return_inverse=True)
            amounts = np.bincount(place, amounts, len(keys))
        starts = np.searchsorted(keys, np.arange(len(demand) + 1) << 32)
        rows = Csr(starts, keys.astype(np.int32), width)
        owners = rows.owners()
        amounts = np.minimum(amounts, demand[owners]).astype(np.int32)
        common = np.maximum(demand, 1).astype(np.int32)  # an empty row gets a demand of 1
        common[rows.lengths > 0] = np.gcd.reduceat(amounts, rows.starts[:-1][rows.lengths > 0])
        amounts, demand = amounts // common[owners], (-(-demand // common)).astype(np.int32)
        return replace(
            self,
            rows=rows,
            demand=demand if (demand > 1).any() else None,
            coefficient=amounts if (amounts > 1).any() else None,
            **fields,
        )

    def part(self, rows: Array, columns: Array, column_of: Array, **fields: Any) -> "Cover":
        """`restricted`, where no columns merge: `column_of` numbers the `columns` in order."""
        own: dict[str, Any] = {
            "weight": self.weight[columns],
            "size": self.size[columns],
            "conflicts": self.conflicts.take(columns).rename(column_of, len(columns)),
            "column_site": self.column_site[columns],
        }
        return self.restricted(rows, column_of, len(columns), **own | fields)

    def with_columns(self, kept: Array, taken: Array | None = None) -> "Cover":
        """Just the columns of a mask, and the rows that the `taken` ones leave open."""
        given = 0 if taken is None else self.supply(taken)
        rows = np.flatnonzero(given < self.demands)
        return self.part(rows, np.flatnonzero(kept), numbering(kept), taken=taken)

    def restricted(
        self, rows: Array, column_of: Array, width: int, taken: Array | None = None, **fields: Any
    ) -> "Cover":
        """A copy with just these rows, none of which the `taken` columns satisfy.

        Column c becomes `column_of[c]`, or is left out where that is negative. `fields` gives
        what is kept for each new column.
        """
        lists, fields["row_site"] = self.rows.take(rows), self.row_site[rows]
        if self.separator and "separator" not in fields:
            settled = np.zeros(len(self), np.bool_) if taken is None else taken
            fields["separator"] = self.separator.renamed(column_of, width, settled)
        if not self.has_demands:
            return replace(self, rows=lists.rename(column_of, width), **fields)
        demand = self.demands if taken is None else self.demands - self.supply(taken)
        columns = column_of[lists.items]
        amounts, kept = (
            self.coefficients[spans(self.rows.starts[rows], lists.lengths)],
            columns >= 0,
        )
        entries = lists.owners()[kept], columns[kept], amounts[kept]
        return self.with_rows(entries, demand[rows], width, **fields)
