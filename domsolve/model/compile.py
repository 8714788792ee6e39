"""From a Problem to each form that states it exactly."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..errors import look_up
from ..problem import Problem
from ..runtime.clock import Clock
from ..support.counts import ANY, SOME
from ..support.sparse import Array
from ..support.weights import exact_product
from .compiled import Compiled
from .compiling.codes import TELLS_CHOSEN_APART
from .compiling.count_covers import CountCovers
from .compiling.label_covers import label_cover
from .compiling.pairs import pair_cover
from .compiling.partial_covers import partial_cover
from .compiling.partitions import PARTITIONS
from .compiling.propagation import fort_cover
from .compiling.reach import Reach
from .compiling.restrictions import restricted_labelling
from .compiling.rules import BUILDERS, labelling_of
from .compiling.standings import Standings
from .connected.separator import connected_form
from .cover import Cover
from .irredundance import Irredundance, irredundance_of
from .labelling import Labelling
from .stations import Stations

__all__ = ["Compiled", "Forms"]

PLAIN = ("counts", "rules")  # the shapes that ask for nothing but sums over neighbours


class Forms:
    """The forms of one problem, each built when it is first asked for."""

    def __init__(self, problem: Problem, clock: Clock, order: Array | None = None) -> None:
        look_up("shape", problem.kind.shape, BUILDERS | PARTITIONS)  # else it has no form at all
        self.problem, self.reach = problem, Reach(problem, clock)
        self.order = problem.graph.order if order is None else order

    def among(self, kinds: tuple[type, ...]) -> Iterator[Compiled]:
        """The forms of the given kinds that this problem has, fastest first."""
        if Stations in kinds and self.stations:
            yield self.stations
        if Cover in kinds and self.cover:
            yield self.cover
        if Irredundance in kinds and self.irredundance:
            yield self.irredundance
        if Labelling in kinds:
            yield self.labelling

    @cached_property
    def weights(self) -> Array:
        units = self.problem.weights.units
        if self.problem.kind.measure != "reach":
            return units
        return exact_product(units, 1 + self.reach.dominated.lengths)

    def _is_plain_set(self, maximize: bool) -> bool:
        """Whether the objective is just a weight, with no sign or side condition in the way."""
        problem = self.problem
        if problem.kind.measure == "dominated once" or problem.maximize != maximize:
            return False
        lightest = problem.weights.units.min(initial=1)
        # With positive weights and no size limit in the way, an optimum is minimal (or maximal).
        implied = lightest > 0 and (problem.max_size is None if maximize else not problem.min_size)
        against, along = problem.maximal, problem.minimal
        if maximize:
            against, along = along, against
        return bool(lightest >= 0 and not against and (implied or not along))

    @cached_property
    def _counts(self) -> CountCovers | None:
        """Covers for the problem's sigma and rho, if it has them or rules that say no more."""
        kind = self.problem.kind
        if kind.shape == "rules" or kind.shape in TELLS_CHOSEN_APART:
            conditions = Standings(self.reach).as_sigma_and_rho()
            return None if conditions is None else CountCovers(self.reach, self.order, conditions)
        return CountCovers(self.reach, self.order) if kind.shape == "counts" else None

    @cached_property
    def stations(self) -> Compiled | None:
        problem, units = self.problem, self.problem.weights.units
        if (problem.sigma, problem.rho) != (ANY, SOME) or problem.demands is not None:
            return None
        if problem.is_partial or problem.connected or not self._is_plain_set(False):
            return None
        if problem.graph.directed or problem.group is not None or not problem.allowed.all():
            return None
        if problem.min_size or problem.max_size is not None or problem.kind.measure != "members":
            return None
        if not (units == 1).all():
            return None
        radii = 1 if problem.radii is None else problem.radii
        lengths = None if problem.lengths is None else problem.lengths.units
        far = np.full(len(units), problem.far, np.int64 if lengths is None else lengths.dtype)
        need = np.where(problem.targeted, radii, 2 * far)
        supply = far if problem.outside is None else problem.outside
        apart = lengths is None or bool(lengths.all())  # so a radius of 0 holds no other vertex
        forced = problem.required | ((need == 0) & (supply > 0) & apart)
        model = Stations(problem.graph.successors, need, supply, forced, lengths)
        return Compiled(model, lambda picked: picked.astype(np.int8))

    @cached_property
    def cover(self) -> Compiled | None:
        """A cover with the problem's optimum. Several of its solutions may stand for one answer."""
        cover = self._cover(faithful=False)
        if cover and (self.problem.minimal or self.problem.maximal):
            cover = cover.trimming() if cover.column_of is not None else None
        return cover

    @cached_property
    def exact_cover(self) -> Compiled | None:
        """A cover whose columns spell an answer as they stand, with nothing left to tidy."""
        if self.problem.kind.shape == "paired" and self.cover:
            return pair_cover(self.reach, self.order, disjoint=True)
        return self._cover(faithful=self.problem.kind.is_labelled)

    def _cover(self, faithful: bool) -> Compiled | None:
        problem, counts = self.problem, self._counts
        if not self._is_plain_set(problem.maximize):
            return None
        if problem.connected:
            return None if problem.maximize else self._connected_cover(self.weights)
        if counts and problem.is_partial:
            return partial_cover(counts, self.weights, faithful)
        if counts and problem.maximize:
            return counts.of_complement(self.weights) if problem.kind.shape in PLAIN else None
        if counts:
            return counts.of_set(self.weights, faithful)
        if problem.kind.shape == "rules" and not (problem.minimal or problem.maximal):
            return label_cover(self.reach, self.order, faithful)
        if problem.maximize:
            return None
        if problem.kind.shape == "paired" and not faithful and problem.group is None:
            return pair_cover(self.reach, self.order)
        return fort_cover(self.reach, self.order, self.weights) if problem.kind.propagates else None

    def _connected_cover(self, weights: Array) -> Compiled | None:
        problem = self.problem
        if not self._counts or problem.minimal or problem.maximal:
            return None
        return connected_form(self._counts, weights)

    def listing_cover(self, optimal: bool) -> tuple[Compiled, bool] | None:
        """A cover whose optimal (or feasible) solutions match the problem's one to one.

        With it comes whether only its minimal solutions count.
        """
        if optimal:
            cover = self._cover(faithful=True)
            return (cover, False) if cover else None
        problem, ones = self.problem, np.ones(len(self.problem.graph), np.int64)
        if problem.connected:
            return (cover, False) if (cover := self._connected_cover(ones)) else None
        if problem.kind.propagates and not (problem.minimal or problem.maximal):
            return fort_cover(self.reach, self.order, ones), False
        if not (counts := self._counts) or problem.is_partial:
            return None
        if not problem.maximal and (cover := counts.of_set(ones, faithful=True)):
            # Independent sets have conflicts but no rows, and are listed faster by complements.
            if counts.has_lower_bounds and not (problem.minimal and cover.column_of is None):
                return cover, problem.minimal
        if not problem.minimal and problem.kind.shape in PLAIN:
            if cover := counts.of_complement(ones):
                return cover, problem.maximal
        return None

    @cached_property
    def private_cover(self) -> Compiled | None:
        """A cover without demands, in which each picked column needs a row of its own.

        For `minimal` sets, the problem's solutions are its minimal covers. For irredundant ones,
        rows may stay open. Its cost is the set's weight, whatever the sense of the problem.
        """
        problem, counts = self.problem, self._counts
        if problem.connected or problem.is_partial or problem.kind.measure == "dominated once":
            return None
        if problem.kind.shape == "irredundant":  # a settled vertex would need a row as well
            fits = not (problem.minimal or problem.required.any() or problem.group is not None)
            counts = CountCovers(self.reach, self.order, [(ANY, SOME, problem.targeted)])
        else:
            fits = problem.minimal and not problem.maximal
        if not (fits and counts) or self.weights.min(initial=0) < 0:
            return None
        cover = counts.of_set(self.weights, faithful=True)
        plain = cover and cover.column_of is not None and not cover.model.has_demands
        return cover if plain else None

    @cached_property
    def irredundance(self) -> Compiled | None:
        return irredundance_of(self.problem, self.private_cover)

    @cached_property
    def labelling(self) -> Compiled:
        if self.problem.kind.is_partition:
            partition = PARTITIONS[self.problem.kind.shape](self.reach, self.order)
            return Compiled(partition, lambda labels: labels, scale=partition.sign)
        sign = -1 if self.problem.maximize else 1
        model = labelling_of(self.problem, self.reach, sign * self.weights)
        model = restricted_labelling(replace(model, order=self.order), self.problem)
        served = self.problem.targeted & ~self.reach.targets
        offset = int(self.weights[served].sum()) * (self.problem.kind.measure == "dominated")
        return Compiled(model, model.shown.__getitem__, offset, sign)
