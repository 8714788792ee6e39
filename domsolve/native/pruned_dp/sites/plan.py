"""The order in which the tables of sites are joined."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from ....model.cover import Cover
from ....model.labelling import Labelling, Rule
from ....support.counts import ANY
from ....support.sparse import Array, Csr
from ...dp.planner import Planner
from .of_covers import CoverSites
from .of_labellings import LabellingSites

LIKELY_STATES = 4  # for each site in scope


class SitePlanner(Planner):
    """It plans dense tables for a stand-in, which has the graph of the sites."""

    def __init__(self, model: Cover | Labelling) -> None:
        self.sites = CoverSites(model) if isinstance(model, Cover) else LabellingSites(model)
        costs, order = np.zeros((len(self.sites.graph), LIKELY_STATES), np.int64), None
        if model.order is not None:
            order = np.append(np.argsort(model.order), -1)[self.sites.site].argsort(kind="stable")
        rules, relations = (Rule(0, frozenset(), ANY),), (self.sites.graph,)
        super().__init__(
            Labelling(costs, costs == 0, np.arange(LIKELY_STATES), rules, relations, order=order)
        )


class Step(NamedTuple):
    left: int
    right: int
    scope: Array
    stays: Array  # false for the vertices that no other table has


def steps_of(links: Csr) -> dict[int, Step]:
    """By the tables that they make. Table 0 has no scope, and the edges come next.

    A vertex's edges are joined first, then its other tables from the smallest, and then the two.
    """
    scopes: list[set[int]] = [set(), *({v, u} for v, later in enumerate(links) for u in later)]
    buckets: list[list[int]] = [[] for _ in range(len(links))]
    steps, starts = {}, (links.starts + 1).tolist()
    holders = (links.lengths + np.bincount(links.items, minlength=len(links))).tolist()

    def join(left: int, right: int) -> int:
        for v in scopes[left] & scopes[right]:
            holders[v] -= 1
        scope = sorted(scopes[left] | scopes[right])
        stays = np.array([holders[v] > 1 for v in scope])
        steps[len(scopes)] = Step(left, right, np.array(scope), stays)
        scopes.append({v for v in scope if holders[v] > 1})
        return len(scopes) - 1

    for v, bucket in enumerate(buckets):
        bucket.sort(key=lambda table: len(scopes[table]))
        edges = list(range(starts[v], starts[v + 1]))
        if bucket and edges:
            last = [reduce(join, edges), reduce(join, bucket)]
        elif tables := bucket or edges:
            last = [reduce(join, tables[:-1]) if tables[:-1] else 0, tables[-1]]
        else:
            continue
        table = join(*last)
        if scopes[table]:
            buckets[min(scopes[table])].append(table)
    return steps
