"""The 0-1 models that a user would write for each variant, from its definition.

A model adds its rows to a solver. It returns whether each vertex is in the set, and the objective.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import networkx as nx

from .connected import minimal_cuts
from .question import Answer, Question
from .solvers import SOLVERS, Solver

Stated = tuple[list[Any], Any]


def solve(solver: str, q: Question, limit: float) -> Answer:
    """Building the model is timed, and counts towards the limit."""
    m, options = SOLVERS[solver](limit), q.options
    chosen, objective = MODELS[q.variant](q, m)
    if options.get("minimal"):
        private_neighbours(q, m, chosen)
    for v in options.get("require", ()):
        m.add(chosen[v] >= 1)
    for u, v in (pair for group in options.get("tied", ()) for pair in pairwise(group)):
        m.add(chosen[u] == chosen[v])
    if "min_size" in options:
        m.add(m.total(chosen) >= options["min_size"])
    if "max_size" in options:
        m.add(m.total(chosen) <= options["max_size"])
    if options.get("connected"):
        connect(q, m, chosen)
    return m.solve(objective, q.sign)


def is_lazy(q: Question) -> bool:
    """Whether the model has rows that are added only once they are broken."""
    return q.variant in ("power", "zero-forcing") or "connected" in q.options


def layer(q: Question, m: Solver) -> list[Any]:
    """A variable for each candidate, and 0 for the other vertices."""
    x: list[Any] = [0] * len(q)
    for v in q.candidates:
        x[v] = m.new()
    return x


def over(m: Solver, x: list[Any], vertices: Iterable[int]) -> Any:
    return m.total([x[v] for v in vertices])


def weighed(q: Question, m: Solver, x: list[Any], option: str = "weight") -> Any:
    if option not in q.options:
        return m.total(x)
    return m.total([weight * term for weight, term in zip(q.each(option), x, strict=True)])


def counted(rows: Callable[[Any, Any, int, int], list[Any]], q: Question, m: Solver) -> Stated:
    """`rows` takes a target's own variable, the sum around it, its degree and its demand."""
    x, demand = layer(q, m), q.each("demand")
    for v in q.targets:
        for row in rows(x[v], over(m, x, q.near[v]), len(q.near[v]), demand[v]):
            m.add(row)
    return x, weighed(q, m, x)


COUNTED: dict[str, Callable[[Any, Any, int, int], list[Any]]] = {
    "dominating": lambda x, s, d, k: [s + k * x >= k],
    "tuple": lambda x, s, d, k: [s + x >= k],
    "total": lambda x, s, d, k: [s >= k],
    "perfect": lambda x, s, d, k: [s + x >= 1, s <= 1 + (d - 1) * x],
    "perfect-code": lambda x, s, d, k: [s + x == 1],
    "total-perfect": lambda x, s, d, k: [s == 1],
    "weakly-perfect": lambda x, s, d, k: [s + x >= 1, s <= 1],
    "nearly-perfect": lambda x, s, d, k: [s <= 1 + (d - 1) * x],
    "total-nearly-perfect": lambda x, s, d, k: [s <= 1],
    "2-packing": lambda x, s, d, k: [s + x <= 1],
    "restrained": lambda x, s, d, k: [s + x >= 1, s - x <= d - 1],
}
plain = partial(counted, COUNTED["dominating"])


def dominating(q: Question, m: Solver) -> Stated:
    if "share" not in q.options:
        return plain(q, m)
    x, profit = served(q, m)
    m.add(profit >= q.quota)
    return x, weighed(q, m, x)


def served(q: Question, m: Solver) -> Stated:
    """Church and ReVelle's maximal covering model."""
    x, y = layer(q, m), [0] * len(q)
    for v in q.targets:
        y[v] = m.new()
        m.add(over(m, x, (v, *q.near[v])) >= y[v])
    if "budget" in q.options:
        m.add(weighed(q, m, x) <= q.options["budget"])
    return x, weighed(q, m, y, "profit")


def independent(q: Question, m: Solver) -> Stated:
    x = plain(q, m)[0] if q.variant == "independent" else layer(q, m)
    for u, v in q.edges():
        m.add(x[u] + x[v] <= 1)
    return x, weighed(q, m, x)


def private_neighbours(q: Question, m: Solver, x: list[Any]) -> None:
    """`alone[v]` says that v is dominated at most once. A chosen vertex must dominate such a v."""
    alone = layer(q, m)
    for v, row in enumerate(q.near):
        m.add(over(m, x, (v, *row)) + len(row) * alone[v] <= 1 + len(row))
        m.add(over(m, alone, (v, *row)) >= x[v])


def irredundant(q: Question, m: Solver) -> Stated:
    private_neighbours(q, m, x := layer(q, m))
    return x, weighed(q, m, x)


def efficiency(q: Question, m: Solver) -> Stated:
    x, once = layer(q, m), layer(q, m)
    for v, row in enumerate(q.near):
        m.add(once[v] + x[v] <= 1)
        m.add(over(m, x, row) >= once[v])
        m.add(over(m, x, row) + (len(row) - 1) * once[v] <= len(row))
    return x, weighed(q, m, once)


def redundance(q: Question, m: Solver) -> Stated:
    x, _ = plain(q, m)
    return x, weighed(q, m, [(len(row) + 1) * x[v] for v, row in enumerate(q.near)])


def roman(q: Question, m: Solver) -> Stated:
    """ReVelle and Rosing's model."""
    ones, twos = layer(q, m), layer(q, m)
    chosen = [one + two for one, two in zip(ones, twos, strict=True)]
    for v, row in enumerate(q.near):
        m.add(chosen[v] + over(m, twos, row) >= 1)
        if q.variant == "total-roman":  # every vertex then has a neighbour in the set
            m.add(over(m, chosen, row) >= 1)
    return chosen, weighed(q, m, ones) + 2 * weighed(q, m, twos)


def italian(q: Question, m: Solver) -> Stated:
    """Double Roman domination has the same rows on the labels 2 and 3. Weights may call for a 1."""
    low, high, cost = layer(q, m), layer(q, m), 1 if q.variant == "italian" else 2
    ones = layer(q, m) if cost == 2 and "weight" in q.options else [0] * len(q)
    for v, row in enumerate(q.near):
        m.add(ones[v] + 2 * low[v] + over(m, low, row) + 2 * over(m, high, (v, *row)) >= 2)
    chosen = [m.total(list(own)) for own in zip(ones, low, high, strict=True)]
    paid = [(1, ones), (cost, low), (cost + 1, high)]
    return chosen, m.total([price * weighed(q, m, x) for price, x in paid])


def rainbow(q: Question, m: Solver) -> Stated:
    colours = [layer(q, m) for _ in range(q.options.get("demand", 2))]
    held = [m.total(list(own)) for own in zip(*colours, strict=True)]
    for v, row in enumerate(q.near):
        for x in colours:
            m.add(held[v] + over(m, x, row) >= 1)
    return held, weighed(q, m, held)


def signed(q: Question, m: Solver) -> Stated:
    x, _ = counted(lambda x, s, d, k: [s + x >= (d + 3) // 2], q, m)
    return x, 2 * weighed(q, m, x) - sum(q.each("weight"))


def paired(q: Question, m: Solver) -> Stated:
    x, _ = counted(COUNTED["total"], q, m)
    matched: list[list[Any]] = [[] for _ in x]
    for u, v in q.edges():
        matched[u].append(pair := m.new())
        matched[v].append(pair)
    for own, pairs in zip(x, matched, strict=True):
        m.add(m.total(pairs) == own)
    return x, weighed(q, m, x)


def code(q: Question, m: Solver) -> Stated:
    x, objective = plain(q, m)
    for telling in q.telling_sets():
        m.add(over(m, x, telling) >= 1)
    return x, objective


def classes(q: Question, m: Solver, most: int) -> tuple[list[list[Any]], list[Any]]:
    """A layer for each class, and whether it is used. The used ones come first."""
    layers, used = [layer(q, m) for _ in range(most)], [m.new() for _ in range(most)]
    for own in zip(*layers, strict=True):
        m.add(m.total(list(own)) == 1)
    for earlier, later in pairwise(used):
        m.add(earlier >= later)
    return layers, used


def domatic(q: Question, m: Solver) -> Stated:
    layers, used = classes(q, m, min(map(len, q.near)) + 1)
    for x, counts in zip(layers, used, strict=True):
        for v, row in enumerate(q.near):
            m.add(over(m, x, (v, *row)) >= counts)
    return [], m.total(used)


def perfect_matchings(q: Question, m: Solver) -> Stated:
    """An edge of a matching is next to at most 2 (degree - 1) others, which bounds the classes."""
    layers, used = classes(q, m, min(len(q) // 2, 2 * max(map(len, q.near)) - 1))
    for x, counts in zip(layers, used, strict=True):
        for v, row in enumerate(q.near):
            m.add(x[v] <= counts)
            m.add(over(m, x, row) >= x[v])
            m.add(over(m, x, row) + (len(row) - 1) * x[v] <= len(row))
    return [], m.total(used)


def connect(q: Question, m: Solver, x: list[Any]) -> None:
    """Vertex cuts, after Buchanan, Sung, Butenko and Pasiliao. The graph must be connected."""
    if max(map(len, q.near)) < len(q) - 1:  # no one vertex dominates
        for row in q.near:
            m.add(over(m, x, row) >= 1)
    m.lazy = x, partial(minimal_cuts, nx.Graph(q.edges()))


def propagating(q: Question, m: Solver) -> Stated:
    """The set must observe a vertex of every fort, after Brimkov, Fast and Hicks."""
    x, near = layer(q, m), q.adjacent

    def forts(chosen: set[int]) -> Iterator[set[int]]:
        seen: set[int] = set()
        q.spread(seen, [u for v in chosen for u in q.observes(v)])
        left = set(range(len(q))) - seen
        while left:  # pieces that are more than two steps apart are forts by themselves
            fort = [left.pop()]
            for v in fort:
                linked = left.intersection(w for u in near[v] for w in (u, *near[u]))
                left -= linked
                fort += linked
            yield {u for v in shrunk(set(fort)) for u in q.observes(v)}

    def shrunk(fort: set[int]) -> set[int]:
        """A minimal fort within it, if that is quick to find."""
        around = fort.union(w for v in fort for u in near[v] for w in (u, *near[u]))
        for v in sorted(fort) if len(fort) <= 300 else ():
            if v in fort:
                q.spread(seen := around - fort, [v])
                fort = fort - seen or fort
        return fort

    m.lazy = x, forts
    return x, weighed(q, m, x)


MODELS: dict[str, Callable[[Question, Solver], Stated]] = {
    **{name: partial(counted, rows) for name, rows in COUNTED.items()},
    "dominating": dominating,
    "coverage": served,
    "independent": independent,
    "independent-set": independent,
    "irredundant": irredundant,
    "efficiency": efficiency,
    "redundance": redundance,
    "roman": roman,
    "total-roman": roman,
    "italian": italian,
    "double-roman": italian,
    "rainbow": rainbow,
    "signed": signed,
    "paired": paired,
    "locating": code,
    "identifying": code,
    "domatic": domatic,
    "perfect-matchings": perfect_matchings,
    "power": propagating,
    "zero-forcing": propagating,
}
