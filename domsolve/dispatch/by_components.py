"""Solve a model through its reduction and its components, and put the answer together."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .. import backends
from ..engine.base import Backend
from ..engine.run import Incumbent, Run, Solver
from ..engine.trivial import is_trivial, settle_trivially
from ..errors import UnsupportedError
from ..model.connected.separator import is_connected_cover
from ..model.cover import Cover
from ..model.hidden_rows import reduce_by_separator
from ..model.labelling import Labelling
from ..runtime.clock import Clock
from ..support.sparse import Array
from .auto.parameters import Tuning
from .race import estimate

NARROW = 12  # components up to this width cost the DP about as much as reading them does
PartSolvers = list[tuple[Array, Any, Solver]]  # columns or vertices, their model, and its solver


class Reductions(Backend[Cover]):
    """They run before any engine, so this one has nothing to add."""

    summary, forms, exact = "the reductions alone", (Cover,), False
    takes_demands = takes_hidden_rows = True
    widest_cost = 0

    def solve(self, model: Cover, run: Run) -> None:
        pass


class Reduced(NamedTuple):
    cover: Any  # or a labelling
    offset: int
    lift: Callable[[Array], Array]
    ceiling: float  # stands in for a size limit that was taken off


def reduced(cover: Cover, clock: Clock, reducing: bool) -> Reduced:
    ceiling = math.inf
    if cover.unit and cover.max_size is not None and not cover.min_size:
        ceiling, cover = cover.ceiling, replace(cover, max_size=None)  # size and weight agree
    is_connected = is_connected_cover(cover)
    if is_connected and clock.end < math.inf:  # little of a dense one would go, and slowly
        reducing = reducing and cover.entries <= max(Tuning.huge_entries, 5 * len(cover))
    if not reducing:
        return Reduced(cover, 0, lambda picked: picked, ceiling)
    if is_connected:
        from ..model.connected.reduce import reduce_connected

        return Reduced(*reduce_connected(cover, clock), ceiling)
    if cover.separator:
        return Reduced(*reduce_by_separator(cover, Clock(clock.left / 2)), ceiling)
    from ..model.locality.renumber import LARGE, renumbered
    from ..model.reductions.reduce import reduce

    names: Array | slice = slice(None)
    if len(cover.rows.items) > LARGE:
        cover, names = renumbered(cover)
        clock = Clock(clock.left / 3)  # a good set matters more than the last reductions
    reduction = reduce(cover, clock)
    return Reduced(reduction.cover, reduction.offset, lambda x: reduction.lift(x)[names], ceiling)


def solve_reduced(
    reduction: Reduced, run: Run, divide: Callable[[Cover, Run], PartSolvers]
) -> None:
    cover = reduction.cover
    if reduction.offset or cover.rows is not run.incumbent.model.rows:
        run.log.notes.append(f"reduced to {cover}")
    if is_trivial(cover):
        parts: PartSolvers = [(np.arange(len(cover)), cover, settle_trivially)]
    else:
        parts = divide(cover, run)
    _Assembly(reduction, parts, run).solve()


def solve_components(model: Labelling, run: Run, solver: Solver) -> None:
    parts = divide(model, run, solver)
    if len(parts) == 1:
        solver(model, run)
    else:
        _Assembly(Reduced(model, 0, lambda labels: labels, math.inf), parts, run).solve()


def divide(model: Cover | Labelling, run: Run, solver: Solver) -> PartSolvers:
    """The components that the DP finds easy go together; then the others, by size."""
    from ..model import components

    if (
        not components.has_only_local_conditions(model)
        or not (part_of := components.components(model)).any()
    ):
        return [(np.arange(len(model)), model, solver)]
    split: Any = components.split if isinstance(model, Cover) else components.split_labelling
    sizes = np.bincount(part_of)
    easy = sizes <= Tuning.small_part
    if easy.any():
        members, small = next(split(model, (~easy)[part_of].astype(np.int64)))
        seconds = np.bincount(part_of[members], _dp_seconds(small, run), len(sizes))
        easy &= seconds < 1e-3 + 1e-6 * sizes
    run.log.notes.append(
        f"{len(sizes):,} components, {easy.sum():,} of them narrow enough to take together"
    )
    rank = np.argsort(np.argsort(sizes, kind="stable")) + 1
    parts = split(model, np.where(easy, 0, rank)[part_of])
    return [(members, part, solver) for members, part in parts]


def _dp_seconds(model: Cover | Labelling, run: Run) -> Array:
    """For each column or vertex."""
    from ..native.dp.decomposition import network_of, quick_schedule

    if not backends.get("dp").refusal(model, run.settings):
        with suppress(UnsupportedError):
            return quick_schedule(network_of(model), NARROW).seconds_by_item()[: len(model)]
    return np.full(len(model), math.inf)


class _Assembly:
    def __init__(self, reduction: Reduced, parts: PartSolvers, run: Run) -> None:
        self.reduction, self.parts, self.run = reduction, parts, run
        self.incumbents = [
            Incumbent(part, reduction.ceiling - reduction.offset + 1) for _, part, _ in parts
        ]
        self.next_report = time.monotonic() + 0.1

    def solve(self) -> None:
        """Hard parts come last. Each may take half of the time left, and later what remains."""
        waiting = list(zip(self.parts, self.incumbents, strict=True))
        covers = isinstance(self.reduction.cover, Cover)
        try:
            may_end_early = self.run.clock.end < math.inf or self.run.settings.gap is not None
            if len(waiting) > 1 and may_end_early:
                for incumbent in self.incumbents:
                    if len(incumbent.model) > 64 and self.run.going():
                        estimate(incumbent.model, self.run_for(incumbent, 1))
            for _ in range(min(len(waiting), 2)):
                for place, ((_, part, solver), incumbent) in enumerate(waiting):
                    run = self.run_for(incumbent, 1 if place == len(waiting) - 1 else 0.5)
                    if not (covers and settle_trivially(part, run)) and run.going():
                        solver(part, run)
                    if incumbent.proven and incumbent.best is None:
                        return  # so the whole has no solution either
                waiting = [entry for entry in waiting if not entry[1].proven]
            if (
                len(self.parts) == 1
                and waiting
                and len(self.reduction.cover.rows.items) < 1_000_000
            ):
                estimate(self.reduction.cover, self.run_for(self.incumbents[0], 1))
        finally:
            self.publish()

    def run_for(self, incumbent: Incumbent, share: float) -> Run:
        return replace(
            self.run, incumbent=incumbent, clock=Clock(self.run.clock.left * share), poll=self.poll
        )

    def poll(self) -> bool:
        if (now := time.monotonic()) > self.next_report:
            self.publish()
            self.next_report = time.monotonic() + max(0.1, 20 * (time.monotonic() - now))
        return self.run.is_wanted()

    def publish(self) -> None:
        reduction, whole, parts = self.reduction, self.run.incumbent, self.incumbents
        engine = (
            "+".join(dict.fromkeys(part.closer for part in parts if part.closer)) or self.run.engine
        )
        if all(part.best is not None for part in parts):
            cost = reduction.offset + sum(part.cost for part in parts)
            if cost <= reduction.ceiling and cost < whole.cost:
                picked = np.zeros(
                    len(reduction.cover), bool if isinstance(reduction.cover, Cover) else int
                )
                for (columns, _, _), part in zip(self.parts, parts, strict=True):
                    picked[columns] = part.best
                whole.offer(reduction.lift(picked), engine)
        bound = reduction.offset + sum(part.bound for part in parts)
        whole.prove(math.inf if bound > reduction.ceiling else bound, engine)
