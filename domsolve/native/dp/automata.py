"""The DP's states for a labelling: a vertex's label, and how far each of its counts has got."""

import math
from itertools import product

import numpy as np

from ...errors import UnsupportedError
from ...model.labelling import Labelling, Rule
from ...support.sparse import Array, offsets
from .kernels.terms import Automata

MOST_STATES = 400
State = tuple[int, tuple[int, ...]]


def no_automata() -> Automata:
    flags = np.zeros(0, np.bool_)
    return Automata(
        np.zeros(0, np.int32),
        flags,
        flags,
        np.zeros((0, 0, 0), np.int32),
        np.zeros((0, 0), np.int32),
    )


def automata_of(model: Labelling) -> tuple[Array, Array, Automata]:
    """Each vertex's automaton, each automaton's first state, and the tables of all states."""
    labels = range(len(model.shown))
    rules = [[rule for rule in model.rules if rule.label == label] for label in labels]
    degrees = [int(relation.lengths.max(initial=0)) for relation in model.relations]

    def top(rule: Rule) -> int:
        """The largest count worth keeping: larger ones are alike, ruled out, or unreachable."""
        reachable = degrees[rule.relation] * max(rule.amounts or (1,))
        return min(rule.counts.settled - (not rule.counts.holds(math.inf)), reachable)

    def plus(state: State, more: list[int] | tuple[int, ...]) -> State | None:
        label, counts = state[0], []
        for rule, count, extra in zip(rules[label], state[1], more, strict=True):
            if count + extra > top(rule) and not rule.counts.holds(math.inf):
                return None
            counts.append(min(count + extra, top(rule)))
        return label, tuple(counts)

    packed = np.packbits(model.allowed, axis=1)
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, examples, kind = np.unique(keys, return_index=True, return_inverse=True)
    machines: list[dict[State | None, int]] = []
    for allowed in model.allowed[examples]:
        ranges = {
            label: [range(top(rule) + 1) for rule in rules[label]]
            for label in labels
            if allowed[label]
        }
        if sum(math.prod(map(len, counts)) for counts in ranges.values()) > MOST_STATES:
            raise UnsupportedError(f"a vertex would have over {MOST_STATES} states")
        listed = [(label, counts) for label in ranges for counts in product(*ranges[label])]
        machines.append({state: number for number, state in enumerate(listed)})

    # For each label, the neighbours' labels, grouped by what they add to each of its counts.
    neighbours: list[dict[tuple[int, ...], list[int]]] = [{} for _ in labels]
    for label in labels:
        amounts = [model.amounts(rule).tolist() for rule in rules[label]]
        for near in labels:
            neighbours[label].setdefault(tuple(a[near] for a in amounts), []).append(near)
    states = [(state, machine) for machine in machines for state in machine if state]
    after = np.full((len(states), 1 << len(model.relations), len(labels)), -1, np.int32)
    merged = np.full((len(states), max(map(len, machines))), -1, np.int32)
    for number, (state, machine) in enumerate(states):
        for seen, alike in product(range(after.shape[1]), neighbours[state[0]].items()):
            pairs = zip(rules[state[0]], alike[0], strict=True)
            more = [(seen >> rule.relation & 1) * amount for rule, amount in pairs]
            after[number, seen, alike[1]] = machine.get(plus(state, more), -1)
        for other, place in machine.items():
            if other and other[0] == state[0]:
                merged[number, place] = machine.get(plus(state, other[1]), -1)
    final = [
        all(rule.counts.holds(count) for rule, count in zip(rules[label], counts, strict=True))
        for (label, counts), _ in states
    ]
    automata = Automata(
        np.array([label for (label, _), _ in states], np.int32),
        np.array([not any(counts) for (_, counts), _ in states], np.bool_),
        np.array(final, np.bool_),
        after,
        merged,
    )
    return kind, offsets([len(machine) for machine in machines]), automata
