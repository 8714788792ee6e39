"""Prices under which tables can be judged one at a time.

Each row that is still to be eliminated has a price, and each table pays a rent for each column that
it needs. A column earns its rents and its rows' prices. Then no solution costs less than the rows'
prices, plus the least value of each table, less what columns earn above their weights.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...support.sparse import Array, offsets
from .kernels import soft_least
from .parameters import Tuning
from .tables import Steps, Table, appraised


class Prices(NamedTuple):
    price: Array  # by item
    reduced: Array  # each column's weight less what it earns
    tables: list[Table]

    @property
    def bound(self) -> float:
        least = sum(table.least for table in self.tables)
        return float(self.price.sum() + np.minimum(self.reduced, 0).sum() + least)


def repriced(
    steps: Steps, live: Array, price: Array, tables: list[Table], heats: tuple[float, ...]
) -> Prices:
    """Maximise the bound, smoothed by each heat in turn. A heat is a part of a typical weight."""
    from scipy.optimize import Bounds, minimize

    # The unknowns are the prices of the live items, and then the rents of each table.
    place, count, scale = np.full(len(price), -1), len(live), steps.typical_weight
    place[live], ends = np.arange(count), count + offsets([len(table.scope) for table in tables])
    slots = np.zeros((len(tables), 2, 64), np.int64)
    for i, table in enumerate(tables):
        slots[i, :, : len(table.scope)] = np.arange(ends[i], ends[i + 1]), place[table.scope]
    rows = steps.rows_of.take(live)
    inside = place[rows.items] >= 0
    payers = np.concatenate((place[rows.items[inside]], np.arange(count, ends[-1])))
    earners = np.concatenate((rows.owners()[inside], *(place[table.scope] for table in tables)))
    most = np.full(ends[-1], steps.costs.max() + 1.0)
    most[:count] = np.where(steps.has_penalty[live], steps.costs[live, 1], most[:count])
    most[:count] *= steps.is_row[live]
    weight = np.where(steps.is_column[live], steps.costs[live, 0], np.inf)
    states = np.concatenate([table.states for table in tables])
    starts, scratch = offsets([len(table.states) for table in tables]), np.empty(128 + len(states))

    def reduced(x: Array) -> Array:
        return np.asarray(weight - np.bincount(earners, x[payers], count))

    def loss(scaled: Array, heat: float) -> tuple[float, Array]:
        steps.check()
        x, slope = scaled * scale, np.zeros(len(scaled))
        surplus = np.logaddexp(0, -reduced(x) / heat)
        least = soft_least(states, starts, slots, x, heat, scratch, slope)
        slope += np.bincount(payers, np.expm1(-surplus)[earners], len(x))
        slope[:count] += 1
        return -(least + x[:count].sum() - heat * surplus.sum()) / scale, -slope

    x = np.concatenate((price[live], *(table.rent for table in tables)))
    for heat in heats if count else ():
        settings = {
            "bounds": Bounds(0, most / scale),
            "options": {"maxfun": Tuning.iterations, "ftol": 0},
        }
        found = minimize(loss, x / scale, (heat * scale,), "L-BFGS-B", jac=True, **settings)
        x = np.clip(np.nan_to_num(found.x) * scale, 0, most)
    price, unearned = np.zeros((2, len(price)))
    price[live], unearned[live] = x[:count], reduced(x)
    rented = (replace(table, rent=x[ends[i] : ends[i + 1]]) for i, table in enumerate(tables))
    return Prices(price, unearned, [appraised(table, price) for table in rented])
