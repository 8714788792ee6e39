"""The textbook greedy loop for each variant that has one, in plain Python."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any

from .question import Question

Labels = dict[int, int]


def solve(q: Question) -> Any:
    """A set or a labelling; or None if the variant has no greedy loop, or it got stuck."""
    if q.variant not in LOOPS or "tied" in q.options:
        return None
    if q.options.get("connected"):
        return connected(q)
    found = LOOPS["independent-set" if q.options.get("minimal") else q.variant](q)
    if found is not None and len(found) < (least := q.options.get("min_size", 0)):
        spare = sorted(set(q.candidates) - found, key=q.each("weight").__getitem__)
        found.update(spare[: least - len(found)])
    return None if found and len(found) > q.options.get("max_size", math.inf) else found


def best_first(items: Iterable[Any], score: Callable[[Any], float]) -> Iterator[Any]:
    """Each time, the item of the highest score, while that is positive. Scores may only fall."""
    heap = [(-score(item), item) for item in items]
    heapq.heapify(heap)
    while heap:
        then, item = heapq.heappop(heap)
        if (now := score(item)) > 0 and now == -then:
            yield item
        elif now > 0:
            heapq.heappush(heap, (-now, item))


def covering(q: Question, own: float = math.inf, cost: list[int] | None = None) -> set[int] | None:
    """Chvátal's rule: the most demand met for the weight. A vertex meets `own` of its own."""
    need, demand, weight = [0] * len(q), q.each("demand"), cost or q.each("weight")
    for v in q.targets:
        need[v] = demand[v]
    chosen: set[int] = set()

    def gain(v: int) -> float:
        met = min(own, need[v]) + sum(1 for u in q.reached[v] if need[u])
        return 0 if v in chosen else met / weight[v]

    def take(v: int) -> None:
        chosen.add(v)
        need[v] -= int(min(own, need[v]))
        for u in q.reached[v]:
            need[u] -= need[u] > 0

    for v in q.options.get("require", ()):
        take(v)
    for v in best_first(q.candidates, gain):
        take(v)
    return None if any(need) else chosen


def partial(q: Question) -> set[int] | None:
    """The most profit for the weight, until the share is reached or nothing more fits."""
    profit, weight, chosen = q.each("profit"), q.each("weight"), set[int]()
    waiting = {v: profit[v] for v in q.targets}
    left, most = q.options.get("budget", math.inf), q.options.get("max_size", math.inf)
    wanted = q.quota if "share" in q.options else math.inf

    def gain(v: int) -> float:
        new = sum(waiting.get(u, 0) for u in (v, *q.reached[v]))
        return min(new, wanted) / weight[v] if weight[v] <= left else 0

    for v in best_first(q.candidates, gain):
        if len(chosen) == most:
            break
        chosen.add(v)
        left -= weight[v]
        wanted -= sum(waiting.pop(u, 0) for u in (v, *q.reached[v]))
    return None if "share" in q.options and wanted > 0 else chosen


def independent(q: Question) -> set[int]:
    waiting, weight, chosen = set(range(len(q))), q.each("weight"), set()

    def gain(v: int) -> float:
        return v in waiting and (1 + len(waiting.intersection(q.near[v]))) / weight[v]

    for v in best_first(range(len(q)), gain):
        chosen.add(v)
        waiting.difference_update((v, *q.near[v]))
    return chosen


def packing(q: Question) -> set[int]:
    """The fewest neighbours for the weight first. A maximal independent set is minimal as well."""
    blocked, weight, chosen = set[int](), q.each("weight"), set()
    for v in sorted(range(len(q)), key=lambda v: (1 + len(q.near[v])) / weight[v]):
        if blocked.isdisjoint((v, *q.near[v]) if q.variant == "2-packing" else (v,)):
            chosen.add(v)
            blocked.update((v, *q.near[v]))
    return chosen


def connected(q: Question) -> set[int]:
    """Guha and Khuller's first algorithm: grow one tree, by the vertex that dominates the most."""
    first = max(range(len(q)), key=lambda v: len(q.near[v]))
    waiting, heap, chosen = set(range(len(q))) - {first}, [(-len(q), first)], set()
    while waiting:
        then, v = heapq.heappop(heap)
        if len(new := waiting.intersection(q.near[v])) < -then:
            heapq.heappush(heap, (-len(new), v))
            continue
        chosen.add(v)
        waiting -= new
        for u in new:
            heapq.heappush(heap, (-len(q.near[u]), u))
    return chosen


def propagating(q: Question) -> set[int]:
    """Take the vertex that itself observes the most, and propagate."""
    seen, weight, chosen = set[int](), q.each("weight"), set()
    order = best_first(
        range(len(q)), lambda v: sum(u not in seen for u in q.observes(v)) / weight[v]
    )
    for v in order:
        chosen.add(v)
        q.spread(seen, [u for u in q.observes(v) if u not in seen])
    return chosen


def labelled(q: Question, chosen: set[int] | None, label: int) -> Labels | None:
    return None if chosen is None else {v: label * (v in chosen) for v in range(len(q))}


def roman(q: Question, strong: int = 2, price: int = 2) -> Labels:
    """A strong label wherever it is cheaper than the 1s that it saves."""
    labels, weight = dict.fromkeys(range(len(q)), 1), q.each("weight")

    def gain(v: int) -> float:
        saved = sum(weight[u] for u in (v, *q.near[v]) if labels[u] == 1)
        return saved / weight[v] - price

    for v in best_first(range(len(q)), gain):
        labels.update({u: 0 for u in q.near[v] if labels[u] == 1})
        labels[v] = strong
    return labels


def rainbow(q: Question) -> Labels:
    colours = q.options.get("demand", 2)
    return roman(q, 2**colours - 1, colours)


def italian(q: Question) -> Labels:
    """The lighter of a Roman labelling, and 1s on a 2-dominating set."""
    twice = covering(Question(q.graph, options=q.options | {"demand": 2}))
    both, weight = (roman(q), labelled(q, twice, 1) or {}), q.each("weight")
    return min(both, key=lambda labels: sum(weight[v] * labels[v] for v in labels))


def signed(q: Question) -> Labels:
    """From all 1s, turn the vertices of low degree to -1 while the sums allow."""
    labels, sums = dict.fromkeys(range(len(q)), 1), [len(row) + 1 for row in q.near]
    for v in sorted(labels, key=sums.__getitem__):
        if all(sums[u] >= 3 for u in (v, *q.near[v])):
            labels[v] = -1
            for u in (v, *q.near[v]):
                sums[u] -= 2
    return labels


def restrained(q: Question) -> set[int]:
    chosen = covering(q) or set()
    return chosen | {v for v, row in enumerate(q.near) if chosen.issuperset(row)}


def paired(q: Question) -> set[int] | None:
    waiting, weight, chosen = set(range(len(q))), q.each("weight"), set[int]()

    def gain(edge: tuple[int, int]) -> float:
        u, v = edge
        new = waiting.intersection(q.near[u] + q.near[v])
        return chosen.isdisjoint(edge) and len(new) / (weight[u] + weight[v])

    for u, v in best_first(q.edges(), gain):
        chosen.update((u, v))
        waiting.difference_update(q.near[u] + q.near[v])
    return None if waiting else chosen


def code(q: Question) -> set[int] | None:
    """The greedy hitting set of the neighbourhoods and of the sets that tell pairs apart."""
    rows = [*({v, *row} for v, row in enumerate(q.near)), *q.telling_sets()]
    hits: list[list[int]] = [[] for _ in q.near]
    for number, row in enumerate(rows):
        for v in row:
            hits[v].append(number)
    waiting, weight, chosen = set(range(len(rows))), q.each("weight"), set()
    for v in best_first(range(len(q)), lambda v: len(waiting.intersection(hits[v])) / weight[v]):
        chosen.add(v)
        waiting.difference_update(hits[v])
    return None if waiting else chosen


def domatic(q: Question) -> Labels:
    """Peel off greedy dominating sets. What is left over joins the first."""
    labels, free = dict.fromkeys(range(len(q)), 0), set(range(len(q)))
    for number in count():
        if not (chosen := covering(Question(q.graph, options={"candidates": sorted(free)}))):
            break
        labels.update(dict.fromkeys(chosen, number))
        free -= chosen
    return labels


LOOPS: dict[str, Callable[[Question], Any]] = {
    "dominating": lambda q: partial(q) if "share" in q.options else covering(q),
    "tuple": lambda q: covering(q, own=1),
    "total": lambda q: covering(q, own=0),
    "redundance": lambda q: covering(q, cost=[len(row) + 1 for row in q.near]),
    "coverage": partial,
    "independent": independent,
    **dict.fromkeys(("independent-set", "2-packing", "irredundant"), packing),
    **dict.fromkeys(("power", "zero-forcing"), propagating),
    "roman": roman,
    "italian": italian,
    "double-roman": lambda q: {v: label and label + 1 for v, label in roman(q).items()},
    "total-roman": lambda q: labelled(q, covering(q, own=0), 2),
    "rainbow": rainbow,
    "signed": signed,
    "restrained": restrained,
    "paired": paired,
    **dict.fromkeys(("locating", "identifying"), code),
    "domatic": domatic,
}
