"""Run the backend that the user named, or say why it can't be done."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from .. import backends
from ..engine.base import Backend
from ..engine.run import Run, Settings, Solver
from ..engine.trivial import is_trivial
from ..errors import UnsupportedError
from ..graph import Graph
from ..model.compile import Compiled, Forms
from ..model.cover import Cover
from ..model.labelling import Labelling, Partition
from ..problem import Problem
from ..runtime.clock import Clock
from ..variants import VARIANTS
from .by_components import PartSolvers, reduced, solve_reduced
from .race import race_of, run_alone

_FORM_LIMITS = {
    "Cover": "covering and packing problems, with no negative weights",
    "Stations": "plain undirected domination, with no weights, ties, size limits or exclusions",
}


def refusal(backend: Backend, model: Any, settings: Settings) -> str | None:
    if isinstance(model, Partition):
        model = model.into(2, False)
    return (
        None if isinstance(model, Cover) and is_trivial(model) else backend.refusal(model, settings)
    )


def prepare(
    names: list[str], forms: Forms, settings: Settings, reducing: bool
) -> tuple[Compiled, Solver]:
    """The first form that one of the backends accepts, and what solves it. Several are raced."""
    named, reasons = list(map(backends.get, names)), []
    solver: Solver = partial(race_of, names) if named[1:] else partial(run_alone, named[0])
    for compiled in forms.among((Cover, Labelling) if named[1:] else named[0].forms):
        model, whole = compiled.model, solver
        if isinstance(model, Cover):
            reduction = reduced(
                model, forms.reach.clock, reducing and any(b.reduces for b in named)
            )
            model, divide = reduction.cover, partial(_divide, solver, all(b.splits for b in named))
            whole = partial(lambda r, d, _, run: solve_reduced(r, run, d), reduction, divide)
        kind = Labelling if isinstance(model, Partition) else type(model)
        reasons += [refusal(b, model, settings) for b in named if kind in b.forms]
        if None in reasons:
            return compiled, whole
    raise UnsupportedError(
        reasons[0] if reasons else f"it takes only {_FORM_LIMITS[named[0].forms[0].__name__]}"
    )


def _divide(solver: Solver, splits: bool, cover: Cover, run: Run) -> PartSolvers:
    divisible = not (cover.has_size_limits or cover.separator)
    if splits and len(cover) > 64 and divisible and run.settings.tuned:
        from ..model.components import components, split

        if (part_of := components(cover)).any():
            return sorted(
                ((*part, solver) for part in split(cover, part_of)), key=lambda p: len(p[0])
            )
    return [(np.arange(len(cover)), cover, solver)]


def accepting(forms: Forms, settings: Settings) -> list[str]:
    """The exact backends that take the problem as it stands, as far as can be told at once."""
    names = []
    for name in backends.exact():
        with suppress(UnsupportedError, TimeoutError):
            prepare([name], forms, settings, reducing=False)
            names.append(name)
    return names


def support() -> dict[str, list[str]]:
    """For each variant and option, the backends that take it on a small tree."""
    line = Graph.from_edges([(0, 1), (1, 2), (2, 3), (1, 4), (4, 5), (1, 6), (6, 7)])
    problems = {
        name: Problem(line, name, max_size=2 if variant.measure == "dominated" else None)
        for name, variant in VARIANTS.items()
    }
    examples: dict[str, dict[str, Any]] = {
        "weight": {"weight": [1, 2] * 4},
        "radius, outside": {"radius": 2},
        "targets, require": {"targets": [1, 2]},
        "candidates, exclude, tied": {"tied": [[0, 3]]},
        "min_size": {"min_size": 3},
        "demand": {"demand": 2},
        "share": {"share": 0.8},
        "--minimal --maximize": {"minimal": True, "maximize": True},
        "irredundant --maximal": {"variant": "irredundant", "maximal": True},
        "--connected": {"connected": True},
        "--connected --minimal": {"connected": True, "minimal": True},
    }
    problems |= {name: Problem(line, **options) for name, options in examples.items()}
    return {
        name: accepting(Forms(problem, Clock()), Settings()) for name, problem in problems.items()
    }
