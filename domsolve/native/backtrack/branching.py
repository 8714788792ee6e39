"""How a cover's tree is searched: which kernel, and orbital branching above it."""

from collections.abc import Callable
from functools import cache, partial
from typing import cast

import numpy as np

from ...engine.run import DEFAULTS, Settings
from ...engine.tree import Explorer, Outcome, Subtree
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from ...model.symmetry.groups import CoverSymmetry
from ...support.sparse import Array
from .connected import ConnectedSymmetry, connected_explorer
from .explorers import DenseExplorer, SparseExplorer, WeightedExplorer
from .lazy import OnDemandExplorer
from .parameters import Tuning

EARLY = 20  # fitted: the first orbit has so many times its even share of a tree


class OrbitalExplorer(Explorer):
    """Orbital branching: some optimum has a given column, or nothing of that column's orbit."""

    def __init__(self, inner: Explorer, symmetry: Callable[[], CoverSymmetry]) -> None:
        self.inner, self.symmetry = inner, symmetry

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        if subtree.symmetry is None:
            return self.inner.explore(subtree, limit, work)
        picked, free, share, _, group = subtree
        in_kernel = work > 0 and type(self.inner) is DenseExplorer
        if in_kernel and group is not True:
            return self.in_kernel(cast(DenseExplorer, self.inner), subtree, limit, work)
        trial = self.inner.explore(subtree, limit, Tuning.brief if group is True else 0)
        if (
            not trial.rest
            or trial.branch < 0
            or (trial.found and isinstance(self.inner, SparseExplorer))
        ):
            return trial
        if trial.found:  # start afresh, and with the symmetry, under the lower limit
            return trial._replace(rest=[subtree])
        if group is True:
            group = self.symmetry().group(picked, free)
            trial = trial._replace(work=trial.work + Tuning.brief)
        if group.order == 1:
            return trial
        if in_kernel:
            return trial._replace(rest=[subtree._replace(symmetry=group)])
        orbit = group.orbit[: len(free)] == group.orbit[trial.branch]
        without, with_it = _split(Subtree(picked, free, share, False, group), trial.branch, orbit)
        return trial._replace(rest=[without, with_it])

    def in_kernel(self, inner: DenseExplorer, subtree: Subtree, limit: int, work: int) -> Outcome:
        """The same for many orbits in one call. A long branch that has symmetries ends it."""
        picked, free, share, _, group = subtree
        orbits = group.orbit[: len(free)]
        is_fixed = np.bincount(orbits)[orbits] < group.order  # by more than the identity
        brief = Tuning.brief // 8 if group.is_listed else Tuning.brief  # as a stabiliser costs
        allowance = np.where(is_fixed, brief, work)
        done, later = inner.explore_orbits(subtree, limit, work, orbits, allowance)
        if done.found:
            return done._replace(rest=[subtree])
        if later is None:
            return done
        orbit = free & (orbits == orbits[done.branch]) if done.rest else np.zeros_like(free)
        unfinished = later | orbit
        left = share * (np.count_nonzero(unfinished) / np.count_nonzero(free)) ** EARLY
        parent = Subtree(picked, unfinished, left, False, group)
        if not done.rest:
            return done._replace(rest=[parent])
        without, with_it = _split(parent, done.branch, orbit)
        if with_it.symmetry:
            if group.is_listed:
                inside = group.stabiliser(done.branch)
            else:
                inside = self.symmetry().group(with_it.picked, with_it.free)
            done = done._replace(work=done.work + brief)
            if inside.order > 1:
                return done._replace(rest=[without, with_it._replace(symmetry=inside)])
        scale = with_it.share / share if share else 0
        return done._replace(
            rest=[without, *(s._replace(share=s.share * scale) for s in done.rest)]
        )


def _split(subtree: Subtree, column: int, orbit: Array) -> tuple[Subtree, Subtree]:
    """The branch without the column's orbit, and the one with the column."""
    picked, free, share, _, group = subtree
    taking, size = free.copy(), int(np.count_nonzero(orbit))
    taking[column] = False
    part = 1 - 1 / (1 + EARLY * size / int(np.count_nonzero(free)))
    more = np.append(picked, np.int32(column))
    return (
        Subtree(picked, free & ~orbit, share * (1 - part), False, group),
        Subtree(more, taking, share * part, True, group.order > size or None),
    )


def is_deep(cover: Cover) -> bool:
    """Whether a cover is so sparse that it takes many columns."""
    return len(cover.rows) * len(cover) > Tuning.deep * len(cover.rows.items)


def explorers(
    cover: Cover,
    limit: int,
    settings: Settings = DEFAULTS,
    listing: bool = False,
    tight: Cover | None = None,
) -> Callable[[], Explorer]:
    """Makes explorers for searches whose cost limit is at most `limit`.

    `tight` is the cover with cuts. They bound its nodes, and don't hide its symmetries.
    """
    kind = ConnectedSymmetry if is_connected_cover(cover) else CoverSymmetry
    symmetry, searched = cache(partial(kind, cover)), tight or cover

    def make() -> Explorer:
        if is_connected_cover(cover) and settings.tuned:
            if native := connected_explorer(cover, limit, listing):
                return native if listing else OrbitalExplorer(native, symmetry)
        if cover.separator:
            return OnDemandExplorer(
                cover, lambda known: explorers(known, limit, settings, True)(), listing
            )
        inner: Explorer
        dense = settings.tuned and DenseExplorer.fits(searched, limit)
        if (
            settings.tuned
            and (is_deep(cover) or not dense)
            and WeightedExplorer.fits(searched, limit)
        ):
            inner = WeightedExplorer(searched, limit, listing)
        elif dense:
            inner = DenseExplorer(searched, max(limit, 0), listing)
        else:
            inner = SparseExplorer(searched, settings.strategy, listing)
        return inner if listing else OrbitalExplorer(inner, symmetry)

    return make
