"""Ties and size limits, applied to a form that has been compiled without them."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...problem import Problem
from ...support.counts import NONE
from ...support.sparse import Array, Csr, numbering
from ..cover import Cover
from ..labelling import Labelling, Rule


def complement(problem: Problem) -> Problem:
    """With the limits and the settled vertices that hold for what the set leaves out."""
    n, least, most = len(problem.graph), problem.min_size, problem.max_size
    least, most = 0 if most is None else max(n - most, 0), n - least if least else None
    settled = {"required": ~problem.allowed, "allowed": ~problem.required}
    return problem._with(min_size=least, max_size=most, **settled)


def restricted_labelling(model: Labelling, problem: Problem) -> Labelling:
    """A new relation links each tied vertex with the first of its group."""
    n, rules, ties = len(model), model.rules, Csr.empty(len(model), len(model))
    if problem.group is not None:
        followers = np.flatnonzero(problem.group != np.arange(n))
        links = Csr.from_pairs(followers, problem.group[followers], n, n)
        ties, outside = links | links.transposed, np.flatnonzero(model.shown <= 0).tolist()
        rules += tuple(Rule(i, model.members, NONE, len(model.relations)) for i in outside)
    limits: dict[str, Any] = {"min_size": problem.min_size, "max_size": problem.max_size}
    return replace(model, rules=rules, relations=(*model.relations, ties), **limits)


def restricted_cover(
    cover: Cover, problem: Problem, forced: Array, banned: Array
) -> tuple[Cover, Array, Array]:
    """Merge tied columns, and take out those that are forced in or out.

    With ties, the first columns must be the vertices. Returns the cover, each old column's new
    one or -1, and the columns that are in.
    """
    n, group, least, most = len(cover), np.arange(len(cover)), problem.min_size, problem.max_size
    if problem.group is not None:
        group[: len(problem.group)] = problem.group
    elif not (forced.any() or banned.any() or (most or 0) < 0):
        return replace(cover, min_size=least, max_size=most), group, forced

    def whole_groups(marked: Array) -> Array:
        return (np.bincount(group[marked], minlength=n) > 0)[group]

    forced = whole_groups(forced)
    ones, others = cover.conflicts.owners(), cover.conflicts.items
    clashing = np.bincount(ones[forced[others] | (group[ones] == group[others])], minlength=n)
    banned = whole_groups(banned | (clashing > 0))
    free = ~forced & ~banned
    leaders = free & (group == np.arange(n))
    column_of, width = numbering(leaders)[group], int(leaders.sum())

    def summed(values: Array) -> Array:
        sums = np.zeros(width, values.dtype)
        np.add.at(sums, column_of[free], values[free])
        return sums

    live, taken = free[ones] & free[others], int(cover.size[forced].sum())
    merged = cover.restricted(
        np.flatnonzero(cover.supply(forced) < cover.demands),
        column_of,
        width,
        forced,
        weight=summed(cover.weight),
        size=summed(cover.size),
        conflicts=Csr.from_pairs(column_of[ones[live]], column_of[others[live]], width, width),
        column_site=cover.column_site[leaders],
        min_size=max(least - taken, 0),
        max_size=None if most is None else most - taken,
    )
    if (forced & banned).any() or (merged.max_size or 0) < 0:  # an empty row says "infeasible"
        nothing: dict[str, Any] = dict.fromkeys(("max_size", "demand", "coefficient"))
        merged = replace(merged, rows=Csr.empty(1, width), row_site=np.full(1, -1), **nothing)
    return merged, column_of, forced
