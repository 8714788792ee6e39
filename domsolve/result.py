"""What a solve returns."""

import base64
import enum
import html
import math
import sys
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from .problem import Problem
    from .support.weights import Value

MOST_VERTICES_PICTURED, MOST_EDGES_PICTURED = 200, 2000


class Status(enum.StrEnum):
    """What is proven about a `Result`. Each member equals its name in lower case.

    Attributes:
        OPTIMAL: There is no better solution.
        FEASIBLE: There is a solution, but the solve ended before it was proven best.
        INFEASIBLE: There is no solution.
        UNKNOWN: The solve ended with neither a solution nor a proof that there is none.

    Examples:
        >>> import domsolve as ds
        >>> status = ds.solve(ds.Problem(ds.load("path:1"), "total")).status
        >>> status is ds.Status.INFEASIBLE, status == "infeasible"
        (True, True)
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Shard(NamedTuple):
    """Which part of which job a run has searched."""

    number: int
    total: int
    job: str
    complete: bool
    problem: str  # all that is known of the job until its tree has been cut
    bound: Any = None  # when optimising: on this part alone, or None if it has no solution
    provisional: bool = False  # a count of the sets of value `bound`, which may not be optimal


@dataclass(frozen=True)
class Result:
    """The best solution that `solve` found, already checked, and what is proven about it.

    The optimum lies between `bound` and `value`. A result is immutable, and can be hashed and
    pickled. A notebook shows it as a table, and with matplotlib also as a picture, if the graph has
    at most 200 vertices and is a board or has at most 2,000 edges.

    Attributes:
        status: `optimal` or `infeasible`; or, if the solve ended early, `feasible` or `unknown`.
        value: The solution's size or weight, in the type of the weights. None without a solution.
        bound: No solution is better than this. None if the problem is infeasible, or if no bound is
            known.
        vertices: The chosen vertices; of a labelling, those with a positive label. Empty without a
            solution.
        labels: Each vertex's label or class, for a labelling or a partition. Otherwise None.
        backend: The engines that gave the proof.
        seconds: The time that the solve took.
        stats: Figures for people, such as `nodes` and `width`. The keys depend on the engine.
        explanation: Sentences on what was reduced, and why each engine was chosen.
        shard: Which slice of the search was run, if `solve` was given a `shard`.
        failures: A line for each engine that the solve went on without.
        reason: Why the problem is infeasible, where that is simple to tell.

    Examples:
        >>> import domsolve as ds
        >>> result = ds.solve(ds.load("path:6"))
        >>> result.value, result.bound, sorted(result.vertices)
        (2, 2, [1, 4])
        >>> dict(ds.solve(ds.Problem(ds.load("path:3"), "roman")).labels)
        {0: 0, 1: 2, 2: 0}
    """

    status: Status
    value: "Value | None"
    bound: "Value | None"
    vertices: frozenset[Any]
    labels: Mapping[Any, int] | None = field(hash=False)
    backend: str
    seconds: float
    stats: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    explanation: tuple[str, ...] = field(default=(), compare=False, repr=False)
    shard: Shard | None = field(default=None, compare=False, repr=False)
    failures: tuple[str, ...] = field(default=(), compare=False, repr=False)
    reason: str | None = field(default=None, compare=False, repr=False)

    @property
    def proven(self) -> bool:
        """Whether the status is `optimal` or `infeasible`.

        Examples:
            >>> import domsolve as ds
            >>> ds.solve(ds.load("queen:5")).proven
            True
        """
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    @property
    def gap(self) -> float | None:
        """How far the bound is from the value, as a share of the value. None without both.

        Examples:
            >>> Result(Status.FEASIBLE, 20, 19, frozenset(range(20)), None, "greedy", 1.0).gap
            0.05
        """
        return relative_gap(self.value, self.bound)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_problem"}

    def _repr_html_(self) -> str:
        return self._picture() + self._table()

    def _picture(self) -> str:
        if "_problem" not in vars(self):
            return ""
        try:  # by its public name, since pictures are a later stage than results
            figure = import_module(__package__).plot(vars(self)["_problem"], self)
        except ImportError:
            return ""
        data = base64.b64encode(figure._repr_png_()).decode()
        return f'<img alt="the solution" width="420" src="data:image/png;base64,{data}">'

    def _table(self) -> str:
        shown = [
            f"{vertex}={self.labels[vertex]}" if self.labels else str(vertex)
            for vertex in in_order(self.vertices)[:100]
        ]
        if len(self.vertices) > len(shown):
            shown.append(f"… ({len(self.vertices):,} in all)")
        rows = {
            "status": self.status,
            "value": self.value,
            "bound": self.bound,
            **({"reason": self.reason} if self.reason else {"vertices": ", ".join(shown)}),
            "backend": self.backend,
            "seconds": f"{self.seconds:.3f}",
        }
        cells = (f"<tr><th>{k}</th><td>{html.escape(str(v))}</td></tr>" for k, v in rows.items())
        return f"<table>{''.join(cells)}</table>"


SolutionLike: TypeAlias = Result | Iterable[Hashable] | Mapping[Any, int]


def illustrated(result: Result, problem: "Problem") -> Result:
    """In a notebook, the result of a small problem keeps hold of it, to show its picture.

    It is not a field, so comparing, hashing, pickling and copying all pass it over.
    """
    graph = problem.graph
    if ("IPython" in sys.modules or "marimo" in sys.modules) and result.value is not None:
        if 0 < len(graph) <= MOST_VERTICES_PICTURED and (
            graph.board or graph.number_of_edges() <= MOST_EDGES_PICTURED
        ):
            vars(result)["_problem"] = problem
    return result


class Progress(NamedTuple):
    """What the `progress` callback receives.

    Attributes:
        value: The best value so far, or None.
        bound: The proven bound so far, or None.
        seconds: The time since the start.
        nodes: How many nodes have been searched.
        done: An estimate of the share of the search that is done, from 0 to 1, or None.
    """

    value: "Value | None"
    bound: "Value | None"
    seconds: float
    nodes: int
    done: float | None


def relative_gap(value: Any, bound: Any) -> float | None:
    if value is None or bound is None:
        return None
    reached, distance = Fraction(value), abs(Fraction(value) - Fraction(bound))
    if not distance:
        return 0.0
    return float(distance / abs(reached)) if distance < abs(reached) * 10**300 else math.inf


def in_order(vertices: Any) -> list[Any]:
    """Labels sorted for display, even where they don't compare."""
    try:
        return sorted(vertices)
    except TypeError:
        return sorted(vertices, key=str)
