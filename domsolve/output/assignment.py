"""Who serves whom: each vertex's nearest chosen vertex."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

import numpy as np

from ..checking.distances import Ruler
from ..errors import InputError
from ..problem import Problem, ProblemLike, as_problem
from ..result import Result
from ..support.weights import Value, Weights

NEGATIVE = r"-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"


def assignment(problem: ProblemLike, result: Result) -> dict[Any, tuple[Any, Value]]:
    """Say who serves whom: each vertex's nearest chosen vertex, and the distance from it.

    Args:
        problem: A `Problem`, or a graph for plain domination. Distances follow its `length`, or
            else count edges.
        result: What `solve` returned for it.

    Returns:
        A pair (nearest chosen vertex, distance) for each vertex that the set can reach, even from
            beyond the radius. A chosen vertex serves itself.

    Raises:
        InputError: If `result` is not a `Result` on this graph, or the variant is a partition.

    Examples:
        >>> import domsolve as ds
        >>> graph = ds.load("path:3")
        >>> ds.assignment(graph, ds.solve(graph))
        {0: (1, 1), 1: (1, 0), 2: (1, 1)}
    """
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of a solve, not {type(result).__name__}")
    problem = as_problem(problem)
    if problem.kind.is_partition:
        raise InputError(f"{problem.variant} has classes, and no chosen vertices to be near to")
    graph, ruler = problem.graph, Ruler(problem)
    chosen = np.zeros(len(graph), np.bool_)
    chosen[graph.locate(result.vertices, "the solution")] = True
    found = ruler.nearest(ruler.start(chosen), 1, within_radii=False)
    source = np.where(chosen, np.arange(len(graph)), found.source)
    reached, unit = np.flatnonzero(source >= 0), problem.lengths or Weights(np.zeros(0))
    distances = map(unit.value, found.distance[reached].tolist())
    nearest = zip(graph.name(source[reached]), distances, strict=True)
    return dict(zip(graph.name(reached), nearest, strict=True))


def as_csv(problem: Problem, result: Result) -> str:
    """A row for each vertex; just the header if there is no solution."""
    served, labels = assignment(problem, result), result.labels
    rows: list[list[Any]] = [["vertex", "chosen", "nearest", "distance"]]
    rows[0] += ["label"] * (labels is not None)
    for vertex in problem.graph.labels if result.value is not None else ():
        nearest, distance = served.get(vertex, ("", ""))
        shown = format(distance, "f") if isinstance(distance, Decimal) else distance
        label = [] if labels is None else [labels[vertex]]
        rows.append([_cell(vertex), int(vertex in result.vertices), _cell(nearest), shown, *label])
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def _cell(name: Any) -> str:
    """A spreadsheet would run a name such as =1+1, unless an apostrophe marks it as text."""
    text = str(name)
    if re.match(r"\s*[-+=@]|[\t\r]", text) and not re.fullmatch(NEGATIVE, text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text
