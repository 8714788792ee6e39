"""What a sweep needs: the rows in whole numbers, a route through the columns, and exact prices."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.cover import Cover
from ...support.sparse import Array, Csr, offsets
from ..relaxation.lagrangian import blocks_of
from . import route as kernels
from .route import OPEN_BITS_PER_DOUBLING, Route
from .states import Tariff

TRIES, PATIENCES = 12, (0.0, 0.01, 0.03)  # fitted
FINEST_UNIT = 20  # bits of a price after the point


class Plan(NamedTuple):
    routes: tuple[Route, Route]  # forwards and backwards
    open_bits: float  # in the widest stretch, roughly


@dataclass(frozen=True, eq=False)
class System:
    """The rows of a cover's relaxation, so with conflicts and size limits among them.

    A negative amount is given by leaving its column out.
    """

    rows: Csr
    amounts: Array
    demand: Array
    supply: Array

    @classmethod
    def of(cls, cover: Cover) -> "System":
        lengths, items, given, demands = zip(*blocks_of(cover), strict=True)
        rows = Csr(
            offsets(np.concatenate(lengths)), np.concatenate(items).astype(np.int32), len(cover)
        )
        parts = [np.ones_like(i) if a is None else a for i, a in zip(items, given, strict=True)]
        amounts = np.concatenate(parts, dtype=np.int64)
        turned, supply = (
            np.diff(offsets(part)[rows.starts]) for part in (np.maximum(-amounts, 0), abs(amounts))
        )
        return cls(rows, amounts, np.concatenate(demands) + turned, supply)

    @cached_property
    def bits(self) -> Array:
        """What each row takes of a key while it is open."""
        return np.maximum(np.minimum(self.demand, self.supply - self.demand), 0)

    def plan(self) -> Plan | None:
        """By the best of some greedy orders. None if the keys would be too long."""
        n, lists = self.rows.width, (self.rows.arrays, self.rows.transposed.arrays)
        best, order, least = np.arange(n), np.arange(n), math.inf
        for attempt in range(TRIES):
            start = (
                int(best[-1]) if attempt % 2 else attempt * n // TRIES
            )  # an order ends in a corner
            patience = PATIENCES[attempt % len(PATIENCES)]
            measure = kernels.find_order(*lists, self.bits, start, patience, least, order)
            if measure < least:
                best, least = order.copy(), measure
        if least < math.inf and (there := self._route(best)):
            if back := self._route(best[::-1].copy()):
                return Plan((there, back), OPEN_BITS_PER_DOUBLING * math.log2(least / n))
        return None

    def _route(self, order: Array) -> Route | None:
        rows, columns = self.rows, self.rows.transposed.arrays
        place, used = np.full(len(rows), -1), np.zeros(kernels.MOST_WORDS, np.int64)
        words = kernels.place_rows(columns, self.bits, order, rows.lengths.copy(), used, place)
        if not words:
            return None
        starts = np.zeros(len(order) * words + 1, np.int64)
        route = Route(order, starts, np.empty((len(rows.items), kernels.FIELDS), np.int64), words)
        amounts = self.amounts[np.argsort(rows.items, kind="stable")]
        lack = np.maximum(self.demand, 0)
        kernels.write_moves(route, columns, amounts, self.bits, place, lack, self.supply.copy())
        return route

    def tariff(self, weight: Array, price: Array) -> tuple[Tariff, int, int]:
        """With its bound, and the bits after the point. Any prices will do, so they are rounded."""
        price = np.where(self.demand > 0, price, 0)
        magnitude = float(weight.sum()) + price @ (self.supply + self.demand) + 1
        point = min(FINEST_UNIT, 59 - math.ceil(math.log2(magnitude)))
        price, point = np.rint(price * 2.0**point * (point >= 0)).astype(np.int64), max(point, 0)
        earned, reduced = np.repeat(price, self.rows.lengths) * self.amounts, weight << point
        np.subtract.at(reduced, self.rows.items, earned)
        bound = price @ self.demand + np.minimum(earned, 0).sum() + np.minimum(reduced, 0).sum()
        return Tariff(weight, reduced, price), int(bound), point
