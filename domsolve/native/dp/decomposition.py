"""Find an elimination order for a model, and work out what its DP would cost."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.clock import Clock
from ...runtime.lists import Lists
from ...support.bags import elimination_order
from ...support.sparse import Array, Csr
from .kernels.items import DEMAND, MAX_ACTIVITY, OWN, Items, direct_links, radix_of
from .kernels.ordering import breadth_first_order, least_degree_order
from .kernels.plan import EDGE, JOIN, OPERATION, Plan, make_plan
from .kernels.terms import Term, new_term
from .network import Network, network_of

WORK_PER_SECOND = 1e9
HOPELESS_WIDTH = 40


@dataclass(frozen=True, eq=False)
class Schedule:
    network: Network
    order: Array
    items: Items
    plan: Plan
    widest: int

    @cached_property
    def seconds(self) -> float:
        return float(self.plan.work.sum()) / WORK_PER_SECOND

    @cached_property
    def width(self) -> int:
        """The width of the decomposition, or a bound from below if `seconds` is infinite."""
        if np.isinf(self.plan.work).any():
            return self.widest
        lengths = np.diff(self.plan.scopes[0])
        return int((lengths - np.isin(self.plan.steps[:, OPERATION], (JOIN, EDGE))).max())

    def describe(self) -> str:
        return f"width {self.width}{' or more' if np.isinf(self.plan.work).any() else ''}"

    def new_term(self) -> Term:
        needs = self.items.needs
        slack = needs[:, MAX_ACTIVITY] + needs[:, OWN] - needs[:, DEMAND]
        levels = np.minimum(needs[:, DEMAND], slack).max(initial=0) + 1
        return new_term(
            self.width + 1, int(np.diff(self.items.first_state).max(initial=2 * levels))
        )

    def cut(self, table: int, most: int) -> tuple[int, int]:
        """The high digits to fix so that at most `most` entries share them, and how many do."""
        (starts, entries), part, pinned = self.plan.scopes, int(self.plan.size[table]), 0
        while part > most:
            part //= radix_of(self.items, entries[starts[table] + pinned])
            pinned += 1
        return pinned, part

    def seconds_by_item(self) -> Array:
        seconds = np.zeros(len(self.order))
        seconds[self.order] = self.plan.work / WORK_PER_SECOND
        return seconds


def schedule_of(network: Network, order: Array, widest: int) -> Schedule:
    graph, rank = network.graph, np.empty(len(network), np.int32)
    rank[order] = np.arange(len(network))
    heads, bits = np.empty((2, len(graph.items) // 2), np.int32)
    links = Lists(np.zeros(len(network) + 1, np.int64), heads)
    direct_links(graph.arrays, network.bits, order, rank, links, bits)
    kind, needs = network.kind[order].astype(np.int32), network.needs
    needs = needs[order] if len(needs) else needs
    items = Items(links, bits, kind, needs, network.first_state, network.merges)
    return Schedule(network, order, items, make_plan(items, widest), widest)


def quick_schedule(network: Network, widest: int) -> Schedule:
    """The cheaper of a least-degree order and a sweep, both found in near-linear time."""
    best = schedule_of(network, least_degree_order(network.graph.arrays, widest), widest)
    if best.seconds > 4e-7 * len(network):
        best = _cheaper(best, schedule_of(network, sweep_order(network.graph), widest))
    return best


def sweep_order(graph: Csr) -> Array:
    by_degree = np.argsort(graph.lengths, kind="stable")
    renamed = graph.take(by_degree).rename(np.argsort(by_degree), len(graph))
    return np.asarray(by_degree[breadth_first_order(renamed.arrays)])


def best_schedule(model: Cover | Labelling, clock: Clock, seed: int, effort: float = 8) -> Schedule:
    """Follow the user's decomposition; or search for one for as long as seems worth it.

    May raise TimeoutError.
    """

    def first() -> Schedule:
        network = network_of(model)
        if model.order is None:
            return quick_schedule(network, 256 if len(network) <= 2000 else HOPELESS_WIDTH)
        rank = np.append(np.argsort(model.order), -1)
        return schedule_of(network, np.argsort(rank[network.site], kind="stable"), 256)

    if len(model) < 20_000:
        best = first()
    else:
        clock.check()
        best = clock.within(first)
    return improve(best, clock, seed, effort) if model.order is None else best


def improve(best: Schedule, clock: Clock, seed: int, effort: float) -> Schedule:
    """Try goatd's orders, for at most about `effort` seconds and a fraction of the DP's time."""
    network = best.network
    handover = 5e-6 * len(network.graph.items)  # goatd takes and gives Python lists
    if (
        best.width >= HOPELESS_WIDTH + 20
        or min(best.seconds, effort, clock.left) < 0.05 + 4 * handover
    ):
        return best
    try:
        import goatd
    except ImportError:  # it has no wheel for some machines, where our own orders have to do
        return best

    tails, heads = network.graph.owners(), network.graph.items
    pairs = zip(tails[tails < heads].tolist(), heads[tails < heads].tolist(), strict=True)
    graph = goatd.Graph(len(network), list(pairs))

    def attempt(method: Any, seconds: float) -> Schedule:
        found = goatd.decompose(graph, order=method, seed=seed, budget_ms=math.ceil(500 * seconds))
        order = elimination_order(found.bags, found.edges, len(network))
        return _cheaper(best, schedule_of(network, order, best.widest))

    best = attempt("minfill", min(effort, clock.left / 4) + 0.01)
    # The portfolio seldom saves more than seven of width, and most of that early on.
    for most, hopeless in ((0.4, 1e10), (effort - 0.4, 1e7)):
        seconds = min(most, effort, best.seconds / 4, clock.left / 4)
        if seconds > 0.2 and best.seconds < hopeless:
            best = attempt("portfolio", seconds)
    return best


def _cheaper(first: Schedule, second: Schedule) -> Schedule:
    return second if second.seconds < first.seconds else first
