"""What a table can say of a site, while it leaves the choice of its label until last.

Each end of an edge promises the other to take one of some labels. A site's state is what some of
its edges make of it: the labels that its promises leave it, and for each of those how far the
promises of its neighbours go to satisfy it. States are numbered, and digit 0 is that of no edge.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from ....errors import UnsupportedError
from ....support.sparse import Array

MOST_STATES = 48
State = tuple[Hashable, ...]  # a part for each label; None if it is ruled out


class Machine(NamedTuple):
    """The states of one kind of site."""

    digits: dict[State, int]
    merge: Array  # of two digits; -1 if no label is left
    accepts: Array  # digit by label: whether the label is left, and satisfied

    def pairs(self, other: "Machine", options: Iterable[tuple[State, State]]) -> Array:
        """The table of an edge, from the states that it can give its two ends."""
        pairs = {(self.digits.get(a, -1), other.digits.get(b, -1)) for a, b in options}
        return np.array(sorted(p for p in pairs if min(p) >= 0), np.uint8).reshape(-1, 2)


class Statement(NamedTuple):
    """A model, as sites and edges."""

    machines: list[Machine]
    kind: Array  # of each site: which machine
    costs: Array  # site by label; infinite where that is not allowed
    edges: list[Array]  # for each edge of the graph, from its lower end, the pairs of digits
    offset: int
    assignment: Callable[[Array], Array]  # from each site's label


def machine_of(
    first: State,
    steps: Iterable[State],
    merged: Callable[[State, State], State],
    is_final: Callable[[Any], bool],
) -> Machine:
    """All that merges make of the states that single edges can give."""
    digits, states = {first: 0}, [first]

    def digit(state: State) -> int:
        if state not in digits and any(part is not None for part in state):
            if len(states) == MOST_STATES:
                raise UnsupportedError(f"a vertex would have over {MOST_STATES} states")
            digits[state] = len(states)
            states.append(state)
        return digits.get(state, -1)

    for state in steps:
        digit(state)
    merge = np.zeros((MOST_STATES, MOST_STATES), np.int64)
    for i, state in enumerate(states):  # which grows meanwhile
        merge[i, : i + 1] = merge[: i + 1, i] = [digit(merged(state, s)) for s in states[: i + 1]]
    accepts = [[part is not None and is_final(part) for part in state] for state in states]
    return Machine(digits, merge[: len(states), : len(states)].copy(), np.array(accepts))
