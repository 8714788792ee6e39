"""Dinneen and Fenton's t-parses: a graph of width t, written as operations on t + 1 vertices.

M. J. Dinneen and A. J. L. Fenton, "A New Linear-Time Dominating Number Algorithm for Graphs of
Bounded Pathwidth" (2008).
"""

import re
from collections.abc import Iterable

import numpy as np

from ..errors import InputError
from ..graph import Graph
from ..support.sparse import Array

CHOSEN, DOMINATED, DONT_CARE = range(3)
_IMPOSSIBLE = 1 << 29


def tokens_of(text: str) -> list[str]:
    return re.findall(r"[()]|[^\s()]+", text)


class Builder:
    """Builds the graph of a t-parse. A group in brackets is glued onto what stands before it."""

    def __init__(self, t: int) -> None:
        if not isinstance(t, int) or not 0 <= t <= 9:
            raise InputError(f"the width of a t-parse is from 0 to 9, not {t!r}")
        self.t = t
        self.same_as = list(range(t + 1))  # glued vertices point to earlier ones
        self.boundaries = [self.same_as.copy()]  # one for each open group
        self.ends: list[int] = []
        self.retired: list[int] = []

    def new_vertex(self) -> int:
        self.same_as.append(len(self.same_as))
        return self.same_as[-1]

    def append(self, token: str) -> list[int]:
        """Returns the labels that the token names."""
        boundary = self.boundaries[-1]
        if token == "(":
            self.boundaries.append([self.new_vertex() for _ in boundary])
        elif token == ")":
            if len(self.boundaries) == 1:
                raise InputError("there is no '(' for this ')'")
            for ours, theirs in zip(self.boundaries.pop(), self.boundaries[-1], strict=True):
                self.same_as[ours] = theirs
        else:
            labels = ["0123456789".find(digit, 0, self.t + 1) for digit in token]
            if len(labels) not in (1, 2) or len(set(labels)) < len(labels) or min(labels) < 0:
                raise InputError(
                    f"expected a bracket, a label up to {self.t}, or two different labels,"
                    f" not {token[:20]!r}"
                )
            if len(labels) == 2:
                self.ends += [boundary[labels[0]], boundary[labels[1]]]
            else:
                self.retired.append(boundary[labels[0]])
                boundary[labels[0]] = self.new_vertex()
            return labels
        return []

    def graph(self) -> Graph:
        """As if the open groups were closed. Vertices are numbered as they first appear."""
        same_as = np.array(self.same_as)
        for boundary in self.boundaries[1:]:
            same_as[boundary] = self.boundaries[0]
        while (same_as[same_as] != same_as).any():
            same_as = same_as[same_as]
        _, first, number = np.unique(same_as, return_index=True, return_inverse=True)
        number = np.argsort(np.argsort(first))[number]
        ends, order = (
            number[np.array(self.ends, np.int64)],
            number[self.retired + self.boundaries[0]],
        )
        return Graph.from_indices(ends[::2], ends[1::2], range(len(first)), order=order)


class TParse:
    """A graph of width t that grows a token at a time, and always knows its domination number.

    This is Dinneen and Fenton's t-parse. It starts as t + 1 boundary vertices, labelled 0 to t.
    The token `2` gives label 2 to a new vertex, and `21` joins the vertices labelled 2 and 1 by an
    edge. Brackets hold a parse of its own, whose last boundary is glued to the present one.

    A token costs about 3^(t+1) steps, however long the parse is; a closing bracket 4^(t+1).

    Args:
        t: The width, from 0 to 9.
        tokens: The first tokens, as for `extend`.

    Raises:
        InputError: If the width is out of range, or a token is malformed.

    Examples:
        >>> import domsolve as ds
        >>> parse = ds.TParse(1, "10 0 10")
        >>> parse.domination_number
        1
        >>> parse.extend("1 10")
        >>> parse.domination_number, len(parse.graph())
        (2, 4)
    """

    def __init__(self, t: int, tokens: str | Iterable[str | int] = ()) -> None:
        self._builder = Builder(t)
        # For each state of the boundary, the fewest chosen vertices that have left it.
        self._empty = np.zeros((3,) * (t + 1), np.int32)
        for axis in range(t + 1):
            self._empty.swapaxes(0, axis)[DOMINATED] = _IMPOSSIBLE
        self._tables = [self._empty.copy()]
        self.extend(tokens)

    def append(self, token: str | int) -> None:
        """Add one token.

        Args:
            token: A vertex (`"2"`), an edge (`"21"`) or a bracket.

        Raises:
            InputError: If it is none of these, has a label above t, or closes no open bracket.

        Examples:
            >>> parse = TParse(1)
            >>> parse.append("10")
            >>> parse.graph()
            <Graph: 2 vertices, 1 edges>
        """
        labels = self._builder.append(str(token))
        table = np.moveaxis(self._tables[-1], labels, range(len(labels)))
        if token == "(":
            self._tables.append(self._empty.copy())
        elif token == ")":
            self._tables[-2:] = [_join(*self._tables[-2:])]
        elif len(labels) == 2:
            table[CHOSEN, DOMINATED], table[DOMINATED, CHOSEN] = (
                table[CHOSEN, DONT_CARE],
                table[DONT_CARE, CHOSEN],
            )
        else:
            table[CHOSEN] = table[DONT_CARE] = np.minimum(table[CHOSEN] + 1, table[DOMINATED])
            table[DOMINATED] = _IMPOSSIBLE

    def extend(self, tokens: str | Iterable[str | int]) -> None:
        """Add several tokens.

        Args:
            tokens: The tokens, or a text with spaces between them.

        Raises:
            InputError: At the first malformed token. Those before it stay.

        Examples:
            >>> parse = TParse(2)
            >>> parse.extend("10 20 21")
            >>> parse.graph()
            <Graph: 3 vertices, 3 edges>
        """
        for token in tokens_of(tokens) if isinstance(tokens, str) else tokens:
            self.append(token)

    @property
    def domination_number(self) -> int:
        """The size of a least dominating set of the graph so far, as if open brackets were closed.

        Examples:
            >>> TParse(2, "10").domination_number
            2
        """
        table = self._tables[-1]
        for outer in reversed(self._tables[:-1]):
            table = table if np.array_equal(outer, self._empty) else _join(outer, table)
        while table.ndim:
            table = np.minimum(table[CHOSEN] + 1, table[DOMINATED])
        return int(table)

    def graph(self) -> Graph:
        """Build the graph so far, as if open brackets were closed.

        Returns:
            The graph, with its vertices numbered from 0 as they first appear. It carries its
                decomposition, which the backend `dp` follows.

        Examples:
            >>> TParse(1, "10 0 10").graph()
            <Graph: 3 vertices, 2 edges>
        """
        return self._builder.graph()


def _join(left: Array, right: Array) -> Array:
    """A vertex is dominated in the join if it is on either side."""
    for axis in range(left.ndim):
        left = left.take([CHOSEN, DOMINATED, DONT_CARE, DONT_CARE], axis)
        right = right.take([CHOSEN, DONT_CARE, DONT_CARE, DOMINATED], axis)
    table = np.minimum(left + right, _IMPOSSIBLE)
    for axis in range(table.ndim):
        table = np.minimum(table.take([0, 1, 2], axis), table.take([0, 3, 2], axis))
    return np.asarray(table)
