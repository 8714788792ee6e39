"""OR-Tools CP-SAT.

The model is written straight into its protocol buffer. The usual front end, `cp_model`, would make
an object of each literal, and takes longer to import (with pandas) than most solves do.

With lazy constraints, it solves again after each set that is rejected.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from ..engine.base import Backend
from ..engine.lazy import offer_or_cut
from ..engine.run import Run
from ..errors import EngineError
from ..model.cover import Cover
from ..model.inequalities.linear import Linear, affine
from ..model.labelling import Labelling
from .outside import Callbacks, relaxable

FAR = 1 << 61  # stands in for an infinite side of a constraint


class CpSat(Backend[Cover | Labelling]):
    summary = "OR-Tools CP-SAT"
    forms = (Cover, Labelling)
    takes_demands = takes_hidden_rows = True
    isolated = interruptible = parallel = True
    widest_cost = 52  # it reports bounds as doubles

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        """It takes no clause during a solve, so it starts again with those that were missed."""
        program = _Program(relaxable(model), run)
        while run.going() and (missed := program.solve()):
            program.add_clauses(dict.fromkeys(map(tuple, missed)))


class _Program:
    def __init__(self, linear: Linear, run: Run) -> None:
        from ortools.sat.python import cp_model_helper

        self.library: Any = cp_model_helper
        self.linear, self.run, self.proto = linear, run, self.library.CpModelProto()
        for upper in linear.upper:
            self.proto.variables.add().domain.extend((0, upper))
        self.add_clauses(linear.clauses)
        for literals, weights, low, high, when in linear.sums:
            constraint = self.proto.constraints.add()
            if low > high:
                constraint.bool_or.literals.clear()
            else:
                constant = _write_sum(constraint.linear, literals, weights)
                sides = max(low - constant, -FAR), min(high - constant, FAR)
                constraint.linear.domain.extend(list(map(int, sides)))
            constraint.enforcement_literal.extend(_references([when] if when else []))
        costs = list(linear.objective), list(linear.objective.values())
        self.constant = linear.offset + _write_sum(self.proto.objective, *costs)
        self.cutoff = run.cost if run.incumbent.best is None else math.inf
        if self.cutoff < FAR:
            self.proto.objective.domain.extend((-FAR, int(self.cutoff) - 1 - self.constant))

    def add_clauses(self, clauses: Iterable[Sequence[int]]) -> None:
        add = self.proto.constraints.add
        for clause in clauses:
            add().bool_or.literals.extend(_references(clause))

    def parameters(self) -> Any:
        options, settings = self.library.SatParameters(), self.run.settings
        options.num_workers, options.random_seed = self.run.workers, settings.seed
        options.max_time_in_seconds, options.catch_sigint_signal = self.run.clock.left, False
        options.absolute_gap_limit = options.relative_gap_limit = 0
        options.presolve_inclusion_work_limit = 0  # it can lose the optimum: or-tools issue 5293
        options.linearization_level = 2  # the default leaves clauses out of the relaxation
        if 1 < self.run.workers < 8:  # with few workers, the portfolio would leave this out
            options.extra_subsolvers.append("max_lp")
        return options

    def hint(self) -> None:
        self.proto.clear_solution_hint()
        if (best := self.run.incumbent.best) is not None:
            literals = sorted(set(self.linear.literals(best)))
            self.proto.solution_hint.vars.extend(list(map(abs, literals)))
            self.proto.solution_hint.values.extend([int(x > 0) for x in literals])

    def solve(self) -> list[list[int]]:
        """Returns the clauses that its answers missed."""
        run, linear, solver = self.run, self.linear, self.library.SolveWrapper()
        callbacks, missed, responses = Callbacks(run, solver.stop_search), [], []

        def report_solution(response: Any) -> None:
            values = list(response.solution)
            answer = linear.assignment(lambda x: (values[abs(x)] > 0) == (x > 0))
            missed.extend(offer_or_cut(linear, answer, run))
            if linear.model.cost(answer) <= run.incumbent.bound:
                solver.stop_search()

        def report_bound(bound: float) -> None:
            if math.isfinite(bound):
                run.prove(min(self.constant + math.floor(bound), self.cutoff))

        class Reporter(self.library.SolutionCallback):  # type: ignore[name-defined]
            def OnSolutionCallback(self) -> None:
                callbacks.guarded(report_solution)(self.Response())

        self.hint()
        solver.set_parameters(self.parameters())
        solver.add_solution_callback(reporter := Reporter())
        solver.add_best_bound_callback(callbacks.guarded(report_bound))

        def call() -> None:  # which keeps `reporter` alive, should it be left to end by itself
            responses.append(solver.solve(self.proto))
            solver.clear_solution_callback(reporter)

        if not callbacks.solve(call):
            return []
        response, status = responses[0], responses[0].status.name
        run.log.count("nodes", response.num_branches)
        if status == "MODEL_INVALID":
            raise EngineError(f"CP-SAT rejected the model: {response.solution_info}")
        if status == "INFEASIBLE":
            run.prove(self.cutoff)
        elif status != "UNKNOWN":
            report_solution(response)
            optimal = status == "OPTIMAL"
            report_bound(
                round(response.objective_value) if optimal else response.best_objective_bound
            )
        return missed


def _references(literals: Sequence[int]) -> list[int]:
    """CP-SAT spells the negation of variable x as -x - 1."""
    return [x if x > 0 else x - 1 for x in literals]


def _write_sum(target: Any, literals: Sequence[int], weights: Sequence[int]) -> int:
    """Returns the constant that negated literals leave."""
    terms, constant = affine(literals, weights)
    target.vars.extend(list(terms))
    target.coeffs.extend(list(terms.values()))
    return constant
