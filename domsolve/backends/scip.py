"""SCIP, through PySCIPOpt.

Lazy constraints go through a constraint handler. Strong dual reductions and symmetry handling are
then off, since they would reason from the known rows alone.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from ..engine.base import Backend
from ..engine.lazy import has_cuts
from ..engine.run import Run, Settings
from ..errors import EngineError
from ..model.cover import Cover
from ..model.inequalities.linear import Linear, affine
from ..model.labelling import Labelling
from .outside import Callbacks, relaxable

ROUGH = 1 << 16  # up to this, a millionth of a pick is worth well under 1


def build(linear: Linear) -> tuple[Any, list[Any], int]:
    """SCIP's model, its variables (from index 1), and the constant of the objective."""
    from pyscipopt.scip import Expr, ExprCons, Model, Term

    program = Model()
    program.hideOutput()
    costs, constant = affine(list(linear.objective), list(linear.objective.values()))
    variables: list[Any] = [None]
    variables += [
        program.addVar(f"x{i}", "B" if upper == 1 else "I", 0, upper, costs.get(i, 0))
        for i, upper in enumerate(linear.upper[1:], 1)
    ]
    term_of = [None, *map(Term, variables[1:])].__getitem__
    for terms, low, high in linear.inequalities():
        total = Expr(dict(zip(map(term_of, terms), map(float, terms.values()), strict=True)))
        lower, upper = (side if math.isfinite(side) else None for side in (low, high))
        for sides in [(lower, None), (None, upper)] if low > high else [(lower, upper)]:
            if sides != (None, None):
                program.addCons(ExprCons(total, *sides))
    return program, variables, constant + linear.offset


def _largest_side(model: Cover | Labelling) -> int:
    if not isinstance(model, Cover):
        return max((int(abs(tally.amounts).sum()) for tally in model.tallies), default=0)
    return int(max(model.size.sum() * model.has_size_limits, model.demands.max(initial=0)))


class Scip(Backend[Cover | Labelling]):
    summary = "the SCIP integer programming solver"
    forms = (Cover, Labelling)
    takes_demands = takes_hidden_rows = True
    isolated = interruptible = pausable = True
    widest_cost = 26  # it works in floating point, to tolerances of 1e-9 at best

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        if _largest_side(model) >> self.widest_cost:
            return f"a limit or demand, in whole numbers, has more than {self.widest_cost} bits"
        return super().refusal(model, settings)

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        if run.going():
            _Program(relaxable(model), run).solve()


class _Program:
    def __init__(self, linear: Linear, run: Run) -> None:
        self.linear, self.run = linear, run
        self.scip, self.variables, self.constant = build(linear)
        self.callbacks = Callbacks(run, self.interrupt)
        self.cutoff = math.inf  # SCIP looks only at cheaper solutions

    def solve(self) -> None:
        scip, run, linear = self.scip, self.run, self.linear
        scip.setParams({"misc/catchctrlc": False, "limits/gap": 0.0, "limits/absgap": 0.0})
        scip.setParam("limits/time", min(run.clock.left, 1e20))
        scip.setParam("randomization/randomseedshift", run.settings.seed)
        if max(sum(linear.objective.values()), _largest_side(linear.model)) > ROUGH:
            scip.setParam("numerics/feastol", 1e-9)
        if has_cuts(linear.model):
            from .scip_lazy import add_cuts

            add_cuts(scip, self.variables, linear, self.callbacks)
        self.start()
        self.listen()
        while True:  # after an interrupt, it goes on where it stopped
            if not self.callbacks.solve(scip.optimizeNogil, hurry=self.interrupt):
                return
            if (status := scip.getStatus()) != "userinterrupt" or not run.going():
                break
        run.log.count("nodes", scip.getNTotalNodes())
        if scip.getNSols():
            self.report_solution()
        if status in ("infeasible", "inforunbd"):  # every variable is bounded
            run.prove(self.cutoff)
        elif status in ("optimal", "timelimit", "userinterrupt"):
            self.report_bound()
        else:
            raise EngineError(f"SCIP stopped with status {status}")

    def start(self) -> None:
        """A cover's solution gives every variable a value, so SCIP's heuristics can improve it."""
        best = self.run.incumbent.best
        if best is not None and self.linear.variables == len(self.linear.members):
            if isinstance(self.linear.model, Cover):
                solution = self.scip.createSol()
                for column in np.flatnonzero(best).tolist():
                    solution[self.variables[column + 1]] = 1
                self.scip.addSol(solution)
        self.lower_cutoff()

    def listen(self) -> None:
        from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_RESULT, Heur

        guarded, lower_cutoff = self.callbacks.guarded, self.callbacks.guarded(self.lower_cutoff)

        run, moment = self.run, SCIP_HEURTIMING.AFTERLPNODE | SCIP_HEURTIMING.DURINGLPLOOP

        class Others(Heur):  # a heuristic's turn is a safe moment to pause, and to prune the tree
            def heurexec(self, timing: int, *_: Any) -> dict[str, Any]:
                run.turn.wait()
                if timing != SCIP_HEURTIMING.DURINGLPLOOP:
                    lower_cutoff()
                return {"result": SCIP_RESULT.DIDNOTRUN}

        self.scip.includeHeur(
            Others(), "others", "what other engines found", "~", timingmask=moment
        )
        for report, event in (
            (self.report_solution, SCIP_EVENTTYPE.BESTSOLFOUND),
            (self.report_bound, SCIP_EVENTTYPE.DUALBOUNDIMPROVED),
        ):
            self.scip.attachEventHandlerCallback(guarded(report), [event], report.__name__)

    def lower_cutoff(self) -> None:
        if (cost := self.run.cost) < self.cutoff:
            self.cutoff = cost
            self.scip.setObjlimit(cost - self.constant - 0.5)

    def report_solution(self, *_: Any) -> None:
        best, variables = self.scip.getBestSol(), self.variables
        self.run.offer(self.linear.assignment(lambda x: (best[variables[abs(x)]] > 0.5) == (x > 0)))

    def report_bound(self, *_: Any) -> None:
        if abs(bound := self.scip.getDualbound()) < 1e19:
            self.run.prove(min(self.constant + math.ceil(bound - 0.2), self.cutoff))

    def interrupt(self) -> None:
        """It only sets a flag, so any thread may call it."""
        from pyscipopt import SCIP_STAGE

        if self.scip.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING):
            with suppress(Exception):  # the stage has just changed
                self.scip.interruptSolve()
