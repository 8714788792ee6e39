"""Choose a form for a problem, and play the rules on each of its components."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from ... import backends
from ...engine.run import DEFAULTS, Incumbent, Run, Solver
from ...engine.trivial import is_trivial
from ...model.compile import Compiled, Forms
from ...model.cover import Cover
from ...model.partial import as_partial
from ..by_components import divide, reduced, solve_components, solve_reduced
from ..race import Member, Race, estimate, takers
from .features import Features
from .first_steps import prepared
from .parameters import Tuning
from .rules import RULES, Rule

MOST_COPIES = 4  # of an exact engine
LARGE_LAZY = 10_000  # columns: reducing them takes a good part of a second


def prepare(forms: Forms, reducing: bool) -> tuple[Compiled, Solver]:
    graph = forms.problem.graph
    if len(graph) > max(64, graph.number_of_edges()):
        stations = forms.stations
        if stations and not backends.get("forest").refusal(stations.model, DEFAULTS):
            return stations, play
    if forms.cover:
        return forms.cover, partial(solve_cover, reducing=reducing and forms.order is None)
    if irredundance := _searchable_irredundance(forms):
        return irredundance, play
    return forms.labelling, partial(solve_components, solver=play)


def _searchable_irredundance(forms: Forms) -> Compiled | None:
    """The search wins where its tree is shallow, or where the DP is no help.

    It has no bound for the smallest maximal sets, so those must be shallow.
    """
    if len(forms.problem.graph) > Tuning.trial_picks or not (found := forms.irredundance):
        return None
    cover = found.model.cover
    if len(cover) * len(cover.rows) <= Tuning.dense_ratio * cover.entries:
        return found
    if not forms.problem.maximize:
        return None
    labelling = forms.labelling.model
    features = Features(labelling, Run(Incumbent(labelling), forms.reach.clock))
    return None if features.dp_within(Tuning.lone_dp) else found


def solve_cover(cover: Cover, run: Run, reducing: bool = True) -> None:
    from ...native.backtrack.engine import settle_tiny

    if not is_trivial(cover) and settle_tiny(cover, replace(run, engine="backtrack")):
        return run.log.notes.append(f"backtrack for {cover}: its sets fit in one word")
    if reducing and not is_trivial(cover) and (whole := as_partial(cover)):
        from .partial import solve_partial

        return solve_partial(whole, run, play)
    if cover.separator and len(cover) > LARGE_LAZY and run.clock.end < math.inf:
        estimate(cover, run)  # a first set must not wait for the reductions
    if reduction := prepared(cover, run) if reducing else reduced(cover, run.clock, False):
        solve_reduced(reduction, replace(run, engine="reductions"), partial(divide, solver=play))


def play(model: Any, run: Run) -> None:
    features = Features(model, run)
    with Race(model, run, picky=True) as race:
        for rule in RULES:
            if features.form not in rule.forms.split():
                continue
            if not run.going():
                return
            members = _members(rule, features) if rule.holds(features) else []
            if not (members := list(filter(race.is_in, members))):
                continue
            seconds, first = rule.seconds(features), members[0].backend
            names = ", ".join(dict.fromkeys(member.backend.name for member in members))
            if seconds < math.inf:
                race.play(members, max(min(seconds, run.clock.left / 2), 0))
                names = f"trial of {names}"
            elif len(rule.shares) > 1:
                span = f"the cost is from {run.incumbent.bound} to {run.cost}"
                run.log.notes.append(f"race of {names} for {model}: {rule.why}; {span}")
                return race.play(members, lead=features.lead(first) * rule.leads)
            else:
                race.finish(members[0])
            if run.incumbent.proven or (first.exact and seconds == math.inf):
                run.log.notes.append(f"{names} for {model}: {rule.why}")


def _members(rule: Rule, features: Features) -> list[Member]:
    members, run = [], features.run
    shares = {n: share(features) if callable(share) else share for n, share in rule.shares.items()}
    for backend in takers([name for name in shares if shares[name]], features.model, run):
        name, most = backend.name, MOST_COPIES if backend.exact else run.workers
        copies = min(run.workers, most) if name == rule.each else 1
        members += [Member(backend, shares[name], i, name == rule.wide) for i in range(copies)]
    return members
