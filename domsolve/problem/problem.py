"""The Problem: a graph, a variant and the options."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ..errors import InputError
from ..graph import Graph, GraphLike, as_graph
from ..graph.matrices import check_steps
from ..hints import AllowedCounts, Number, Path, PerVertex, Vertices
from ..support.counts import NONE, SOME, Counts
from ..support.sparse import Array
from ..support.weights import Weights
from ..variants import Variant, variant_of
from .distances import along_edges, in_steps
from .limits import Limit, amounts_of, budget_of, shortfall_of
from .options import check_options
from .sets import mask_of
from .values import demands_of, groups_of, weights_of, whole


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """One domination problem on one graph. It is immutable, and your graph is not changed.

    By default it asks for the fewest vertices such that every other vertex has a chosen neighbour.
    Options that can't all be met make the problem infeasible; that is not an error.

    A value *per vertex* is the name of a node attribute, a mapping, or a sequence in the graph's
    order. A *set* is a collection of vertices, a name in `graph.sets`, such as `"border"`, the name
    of a node attribute that says yes or no, or True and False per vertex.

    The variants, by what they ask for:

    - Dominating sets: `dominating`, `independent`, `total`, `tuple`, `restrained`, `paired`,
      `locating`, `identifying`, `redundance`.
    - Exact counts: `perfect`, `perfect-code`, `total-perfect`, `weakly-perfect`, `nearly-perfect`,
      `total-nearly-perfect`, `efficiency`.
    - Other sets: `coverage` (maximal covering), `power` (PMU placement), `zero-forcing`,
      `independent-set`, `2-packing`, `irredundant`.
    - Labellings: `roman`, `italian`, `double-roman`, `total-roman`, `rainbow`, `signed`. The
      options on "the set" apply to the vertices with a positive label.
    - Partitions: `domatic`, `perfect-matchings`.

    Args:
        graph: A `Graph`; a networkx, igraph or rustworkx graph; a pandas table of edges; a square
            numpy or scipy matrix; or a list of pairs. An arc from u to v lets u dominate v.
        variant: One of the names above, the result of `define_variant`, or the path of a TOML file.
        sigma: How many chosen neighbours a chosen vertex may have: `"0,1"`, `"1.."`, `"2..4"`, or
            integers. The default is the variant's.
        rho: The same for an unchosen vertex.
        demand: How many dominators a vertex needs, as in k-domination: one number, or per vertex.
            It sets `sigma` and `rho`. For `rainbow` it is the number of colours.
        maximize: Whether the greatest value is best. The default is the variant's usual sense.
        minimal: Only sets from which no single vertex can be dropped. That is not always
            inclusion-minimal: a perfect dominating set may lose two vertices at once, but not one.
        maximal: Only sets to which no single vertex can be added.
        connected: The set must induce a connected subgraph. Directions are ignored.
        weight: The cost of choosing a vertex, per vertex (default 1). Weights are exact, of any
            size and sign, and a float counts as the decimal that it prints as. Only candidates need
            one, unless the variant weighs unchosen vertices too.
        profit: What a target counts for, per vertex, in `coverage` or a `share` (default 1).
        budget: For `coverage`, the most that the set may weigh.
        share: The part of the targets that it is enough to dominate, from 0 to 1.
        radius: How near a chosen vertex must be (default 1): one number, or per vertex. It belongs
            to the vertex that is dominated.
        outside: Per vertex, the distance to a facility that exists already; 0 where one stands.
        length: The edge attribute along which `radius` and `outside` are measured. By default they
            count edges.
        candidates: The set of vertices that may be chosen (default: all, or a set cover's sets).
        targets: The set of vertices that must be dominated (default: all, or its elements).
        propagating: For `power` and `zero-forcing`, the set of vertices that pass observation on,
            such as the zero-injection buses (default: all).
        require: The set of vertices that must be chosen.
        exclude: The set of vertices that must not be.
        tied: Groups of vertices, each chosen whole or not at all; or `"rotations"`, on a board.
        min_size: The fewest vertices that the set may have.
        max_size: The most vertices that the set may have.

    Attributes:
        graph (Graph): The graph, converted.
        variant (str): The variant's name.
        maximize (bool): Whether the greatest value is best. The other attributes are private.

    Raises:
        InputError: If an option is malformed, names a vertex that is not in the graph, or has no
            meaning for the variant.

    Examples:
        >>> import networkx as nx
        >>> import domsolve as ds
        >>> ds.solve(ds.Problem(nx.path_graph(6), "total", exclude=[0])).value
        4
        >>> costs = {"a": 0.1, "b": 0.4, "c": 0.2}
        >>> ds.solve(ds.Problem(nx.path_graph("abc"), weight=costs)).value
        0.3

        All of a triangle is a minimal perfect dominating set, though one vertex is enough:

        >>> bool(ds.verify(ds.Problem(nx.cycle_graph(3), "perfect", minimal=True), [0, 1, 2]))
        True
    """

    graph: Graph
    variant: str
    kind: Variant
    sigma: Counts
    rho: Counts
    demands: Array | None  # None if not given, or if sigma and rho have taken them in
    keeps_apart: bool  # independent domination, where a radius widens only the domination
    maximize: bool
    minimal: bool
    maximal: bool
    connected: bool
    weights: Weights  # of the objective: for coverage, the profits
    budget: Limit | None  # on the chosen vertices
    shortfall: Limit | None  # on the targets that have too few dominators
    radii: Array | None  # these four are the fields of `Distances`
    outside: Array | None
    lengths: Weights | None
    far: int
    allowed: Array  # a candidate that is not excluded
    required: Array
    targeted: Array
    propagating: Array
    group: Array | None  # for each vertex, the first vertex that it is tied to
    min_size: int
    max_size: int | None

    def __init__(
        self,
        graph: GraphLike,
        variant: str | Variant | Path = "dominating",
        *,
        sigma: AllowedCounts | None = None,
        rho: AllowedCounts | None = None,
        demand: int | PerVertex | None = None,
        maximize: bool | None = None,
        minimal: bool = False,
        maximal: bool = False,
        connected: bool = False,
        weight: PerVertex | None = None,
        profit: PerVertex | None = None,
        budget: Number | None = None,
        share: Number | None = None,
        radius: Number | PerVertex | None = None,
        outside: Number | PerVertex | None = None,
        length: Hashable | None = None,
        candidates: Vertices | None = None,
        targets: Vertices | None = None,
        propagating: Vertices | None = None,
        require: Vertices | None = None,
        exclude: Vertices | None = None,
        tied: str | Iterable[Iterable[Hashable]] | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
    ) -> None:
        given = {
            name for name, value in locals().items() if value is not None and value is not False
        }
        if radius is not None:
            check_steps(graph)
        graph, row = as_graph(graph), variant_of(variant)
        check_options(row, given, maximize, graph)
        candidates = graph.sets.get("candidates") if candidates is None else candidates
        targets = graph.sets.get("targets") if targets is None else targets
        allowed = mask_of(graph, candidates, "candidates", True)
        allowed &= ~mask_of(graph, exclude, "exclude", False)
        targeted = mask_of(graph, targets, "targets", True)
        if weight is None and graph.weighted and not row.is_partition:
            weight = "weight"
        if length is None:
            distances = in_steps(graph, radius, outside)
        else:
            distances = along_edges(graph, length, radius, outside, targeted)
        profits = amounts_of(graph, profit, targeted, "profit")
        self.__dict__.update(
            distances._asdict(),
            **_condition(graph, row, sigma, rho, demand),
            graph=graph,
            variant=row.name,
            maximize=row.maximize if maximize is None else bool(maximize),
            minimal=bool(minimal),
            maximal=bool(maximal),
            connected=bool(connected),
            weights=profits
            if row.measure == "dominated"
            else weights_of(graph, weight, allowed | _weighs_the_unchosen(row)),
            budget=None
            if budget is None
            else budget_of(amounts_of(graph, weight, allowed, "weight"), budget),
            shortfall=None if share is None else shortfall_of(profits, targeted, share),
            allowed=allowed,
            required=mask_of(graph, require, "require", False),
            targeted=targeted,
            propagating=mask_of(graph, propagating, "propagating", True),
            group=groups_of(graph, tied),
            min_size=whole(min_size or 0, "min_size"),
            max_size=None if max_size is None else whole(max_size, "max_size"),
        )

    @property
    def is_partial(self) -> bool:
        """Whether a target may have fewer dominators than sigma and rho ask for."""
        return self.shortfall is not None or self.kind.measure == "dominated"

    @property
    def traits(self) -> list[Array]:
        """Whatever the options say of each vertex, and so what a symmetry has to keep."""
        always = [self.weights.units, self.allowed, self.required, self.targeted, self.propagating]
        always += [limit.amounts.units for limit in (self.budget, self.shortfall) if limit]
        return always + [t for t in (self.radii, self.outside, self.demands) if t is not None]

    def conditions(self) -> list[tuple[Counts, Counts, Array]]:
        """Each sigma and rho that the demands give, and the vertices that have it."""
        if self.demands is None:
            return [(self.sigma, self.rho, np.ones(len(self.graph), np.bool_))]
        return [
            (*_demanded(self.kind, self.sigma, self.rho, demand), self.demands == demand)
            for demand in np.unique(self.demands).tolist()
        ]

    def _with(self, **fields: Any) -> Problem:
        changed = copy.copy(self)
        changed.__dict__.update(fields)
        return changed

    def __repr__(self) -> str:
        return f"<Problem: {self.variant} on {self.graph!r}>"


ProblemLike: TypeAlias = Problem | GraphLike


def as_problem(given: ProblemLike) -> Problem:
    return given if isinstance(given, Problem) else Problem(given)


def _condition(graph: Graph, row: Variant, sigma: Any, rho: Any, demand: Any) -> dict[str, Any]:
    """The fields that say what is asked of each vertex. They take in the demand, if they can."""
    sigma = Counts.parse(row.sigma if sigma is None else sigma, "sigma")
    rho = Counts.parse(row.rho if rho is None else rho, "rho")
    keeps_apart, demands = (sigma, rho) == (NONE, SOME), demands_of(graph, demand)
    if demands is not None and row.for_demand:
        if not isinstance(demand, Real):
            raise InputError(f"demand: {row.name} takes one number for the whole graph")
        row, demands = row.for_demand(int(float(demand)))._replace(name=row.name), None
    if demands is not None and row.demanding and (demands == demands[:1]).all():
        sigma, rho = _demanded(row, sigma, rho, int(demands[0]) if len(graph) else 1)
        demands = None
    return {"kind": row, "sigma": sigma, "rho": rho, "demands": demands, "keeps_apart": keeps_apart}


def _weighs_the_unchosen(row: Variant) -> bool:
    costs = zip(row.labels, row.costs, strict=True)
    return row.measure == "dominated once" or any(cost for label, cost in costs if label <= 0)


def _demanded(row: Variant, sigma: Counts, rho: Counts, demand: int) -> tuple[Counts, Counts]:
    return sigma.shifted((demand - 1) * ("sigma" in row.demanding)), rho.shifted(demand - 1)
