"""`auto`: choose a form, and then engines for it from cheap measurements."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ... import backends
from ...engine.run import DEFAULTS, Incumbent, Run, Solver
from ...model.compile import Compiled, Forms
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...native.brute.engine import assignments
from ..by_components import estimate, solve_components
from . import tuning
from .choose_for_cover import solve_cover
from .dp_forecast import DpForecast
from .line_up import entries_of, race_all, start_race, use, with_local_search
from .on_demand import solve_on_demand

INSTANT, MOMENT = 1 << 10, 1 << 16  # labellings that `brute` tries in those times


def prepare(forms: Forms, reducing: bool, racing: bool) -> tuple[Compiled, Solver]:
    graph = forms.problem.graph
    if not racing and len(graph) > max(64, graph.number_of_edges()):
        stations = forms.stations
        if stations and not backends.get("forest").refusal(stations.model, DEFAULTS):
            return stations, partial(use, "forest", "the graph is a forest")
    if forms.cover:
        reducing = reducing and forms.order is None
        return forms.cover, partial(_solver_of(forms.cover.model), reducing=reducing, racing=racing)
    by_component = partial(solve_components, solver=choose_for_labelling)
    if not racing and (irredundance := _searchable_irredundance(forms)):
        return irredundance, partial(use, "backtrack", "each pick must keep a private neighbour")
    return forms.labelling, race_all if racing else by_component


def _solver_of(cover: Cover) -> Callable[..., None]:
    if is_connected_cover(cover):
        from .connected import solve_connected

        return solve_connected
    return solve_on_demand if cover.separator else solve_cover


def _searchable_irredundance(forms: Forms) -> Compiled | None:
    """The search wins where its tree is shallow, or where the DP is no help.

    It has no bound for the smallest maximal sets, so those must be shallow.
    """
    problem, fitted = forms.problem, tuning.FITTED
    if len(problem.graph) > fitted.trial_picks or not (found := forms.irredundance):
        return None
    cover = found.model.cover
    if len(cover) * len(cover.rows) <= fitted.dense_ratio * len(cover.rows.items):
        return found
    if not problem.maximize:
        return None
    labelling = forms.labelling.model
    dp = DpForecast(labelling, Run(Incumbent(labelling), forms.reach.clock))
    dp.plan(effort=0)
    return found if dp.seconds > fitted.lone_dp else None


def choose_for_labelling(model: Labelling, run: Run) -> None:
    if assignments(model) <= INSTANT:
        return use("brute", "it is tiny", model, run)
    from .heuristic import Heuristic

    fitted, dp = tuning.FITTED, DpForecast(model, run)
    if is_large := len(model) > fitted.large_labelling:
        estimate(model, replace(run, engine=Heuristic.name))
    if run.going():
        dp.plan(effort=fitted.short_dp)
    if dp.run_within(fitted.short_dp):
        return None
    if assignments(model) <= MOMENT:
        return use("brute", "it is tiny", model, run)
    if not is_large:
        estimate(model, replace(run, engine=Heuristic.name))
    if not run.going():
        return run.log.notes.append(f"local search for {model}: it met the bound, or time ran out")
    field = tuning.FIELDS["labelling"]
    racers = entries_of(field, model, run, without=["maxsat"] * (model.floor == model.ceiling))
    entries = len(model.rules) * len(model.relations[0].items)
    racers = with_local_search(racers + dp.entries(1), is_large, len(model), entries, run)
    return start_race(racers, f"{field.why}{dp}", model, run)
