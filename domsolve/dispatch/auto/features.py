"""What `auto` measures of a model. Each is measured only when a rule asks for it."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ... import backends
from ...engine.base import Backend
from ...engine.run import Run
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from .parameters import Tuning


class Features:
    def __init__(self, model: Any, run: Run) -> None:
        self.model, self.run, self.size = model, run, len(model)
        self.is_limited = run.clock.end < math.inf
        self.form = type(model).__name__.lower()
        if isinstance(model, Cover) and model.separator:
            self.form = "connected" if is_connected_cover(model) else "lazy"

    @property
    def has_objective(self) -> bool:
        """If not, any solution is optimal."""
        return self.form != "labelling" or bool(self.model.floor < self.model.ceiling)

    @cached_property
    def is_searchable(self) -> bool:
        """Whether the search has a fast kernel for it."""
        return not (self.model.is_big or self.model.min_size)

    @cached_property
    def is_dense(self) -> bool:
        """Whether a few typical columns give all that the rows demand. Penalties aren't typical."""
        lengths = self.model.columns.lengths
        typical = lengths[lengths > 1].mean() if (lengths > 1).any() else 1
        return self.size <= 4000 and self.model.demands.sum() <= Tuning.dense_ratio * typical

    @property
    def is_squat(self) -> bool:
        """Whether it has few rows to a column. With more, as in a code, the search is weak."""
        return len(self.model.rows) <= 2 * self.size <= 8000

    @cached_property
    def has_long_rows(self) -> bool:
        """Unlike a road network or a formula, where MaxSAT proves optima of thousands of picks."""
        if self.form != "cover":
            return False
        return self.model.entries > Tuning.long_rows * min(len(self.model.rows), 2 * self.size)

    @cached_property
    def is_paired(self) -> bool:
        """Whether most columns of a plain cover are in rows of two."""
        rows = self.model.rows
        paired = np.unique(rows.take(np.flatnonzero(rows.lengths == 2)).items)
        return self.model.is_plain and len(paired) > 0.9 * self.size

    @cached_property
    def is_weighted(self) -> bool:
        return len(np.unique(self.model.weight)) > 3

    @property
    def picks(self) -> int:
        """Of the best solution so far."""
        if (best := self.run.incumbent.best) is None:
            return min(self.run.limit // (self.model.unit or 1), self.size)
        return int(best.sum())

    @property
    def is_shallow(self) -> bool:
        """Whether the search is the likeliest winner."""
        if self.is_weighted:
            is_plain = not (self.model.has_size_limits or self.model.is_big)
            return is_plain and self.picks <= Tuning.trial_picks
        return self.model.is_plain and not self.is_paired and self.picks <= Tuning.searchable_picks

    @property
    def is_too_deep(self) -> bool:
        """Whether the search has no chance."""
        return self.is_searchable and self.picks > Tuning.trial_picks and not self.has_long_rows

    @property
    def is_hopeless(self) -> bool:
        """Whether no proof is in sight."""
        if self.form == "labelling":
            return self.size > Tuning.large_labelling
        return self.picks > Tuning.provable_picks and (self.has_long_rows or self.model.has_demands)

    @property
    def trial(self) -> float:
        """The seconds for which one engine is tried alone."""
        if self.form != "cover":
            return Tuning.trial_seconds
        entries = min(self.model.entries, 12 * self.size)  # cuts take time, and help short rows
        seconds = Tuning.trial_seconds + entries / Tuning.trial_rate
        return seconds * (2.5 if self.is_shallow else 1)

    @property
    def planning(self) -> float:
        """Where rows are short the DP is the best hope, so a long search for its order pays."""
        if self.form == "connected":
            return Tuning.lone_dp
        if self.has_narrow_sites:  # pruned tables will do, unless dense ones are within easy reach
            return Tuning.short_dp * (self.seconds("dp") < 1000 * Tuning.lone_dp)
        return self.trial / 2 if self.has_long_rows else min(self.size / Tuning.planning_rate, 4)

    def lead(self, leader: Backend[Any]) -> float:
        """The head start. It is longer for a leader that would have to start again after it."""
        if leader.interruptible and not leader.pausable and self.run.workers == 1:
            longer = min(3 * Tuning.lead, max(self.seconds("dp") / 2, Tuning.lead))
            return min(longer, 0.85 * self.run.clock.left)
        return min(Tuning.lead, 0.85 * self.run.clock.left)

    def seconds(self, name: str, effort: float = 0) -> float:
        backend = backends.get(name)
        if backend.refusal(self.model, self.run.settings):
            return math.inf
        seconds = backend.forecast(self.model, self.run, effort)
        return math.inf if seconds is None else seconds

    def dp_within(self, seconds: float, effort: float = 0) -> bool:
        """Whether the DP takes no longer than that, beyond linear time."""
        return self.seconds("dp", effort) <= min(
            seconds + 3e-6 * self.size, self.run.clock.left / 2
        )

    @cached_property
    def has_narrow_sites(self) -> bool:
        """Whether pruned tables have a chance, where `dp` would not turn to them by itself."""
        from ...native.pruned_dp.engine import needs_sites

        backend = backends.get("pruned dp")
        if backend.refusal(self.model, self.run.settings) or not needs_sites(self.model):
            return False
        return backend.forecast(self.model, self.run) is None

    def is_near(self, bound: float, gap: float) -> bool:
        return bool(self.run.cost <= bound * (1 + gap))

    @property
    def is_nearly_whole(self) -> bool:
        """Whether the relaxation may settle it."""
        if not self.is_weighted or self.is_shallow:
            return False
        if backends.get("scip").needs_a_process(self.model, self.run):
            return False
        return self.is_near(self.run.incumbent.bound, Tuning.near_gap)

    @property
    def is_near_cliques(self) -> bool:
        """Whether disjoint cliques all but account for the cost, as in a formula in disguise."""
        from ...model.cliques.partition import clique_partition

        if not self.is_paired or self.picks <= Tuning.trial_picks:
            return False
        cliques = clique_partition(self.model)
        bound = self.model.unit * (sum(map(len, cliques)) - len(cliques))
        replace(self.run, engine="relaxation").prove(bound)
        return self.is_near(bound, Tuning.near_cliques)
