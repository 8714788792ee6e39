"""A constraint handler that gives SCIP the clauses that a linear model leaves out."""

from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, quicksum

from ..engine.lazy import cuts, offer_or_cut
from ..engine.run import Run
from ..model.cover import Cover
from ..model.inequalities.linear import Linear, affine
from ..support.sparse import Array
from .outside import Callbacks

LAST = -9_000_000  # a priority below those of SCIP's own handlers
THRESHOLDS = 1e-6, 0.2, 0.4, 0.6  # a fractional answer is rounded up from each of these
FALLBACKS = {  # what a callback answers once one has failed
    "conscheck": SCIP_RESULT.INFEASIBLE,
    "consenfolp": SCIP_RESULT.CUTOFF,
    "consenfops": SCIP_RESULT.CUTOFF,
    "conssepalp": SCIP_RESULT.DIDNOTRUN,
}


class _Handler(Conshdlr):
    def __init__(self, variables: list[Any], linear: Linear, run: Run) -> None:
        self.variables, self.linear, self.run = variables[1:], linear, run
        model = linear.model
        self.relaxed = (
            replace(model, separator=None)
            if isinstance(model, Cover)
            else replace(model, separator=None, connected=None, test=None)
        )

    def values(self, solution: Any) -> Array:
        return np.array([0, *(self.model.getSolVal(solution, x) for x in self.variables)])

    def answer(self, solution: Any) -> Array | None:
        """None if it breaks a written constraint, whose own handler will reject it."""
        true = (self.values(solution) > 0.5).tolist()
        try:
            answer = self.linear.assignment(lambda x: true[abs(x)] == (x > 0))
        except ValueError:  # some vertex has no label
            return None
        return answer if self.relaxed.admits(answer) else None

    def add(self, clauses: list[list[int]]) -> None:
        for clause in clauses:
            terms, constant = affine(clause, [1] * len(clause))
            total = quicksum(factor * self.variables[i - 1] for i, factor in terms.items())
            self.model.addCons(total >= 1 - constant, removable=True)

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        answer = self.answer(solution)
        broken = answer is None or cuts(self.linear, answer)
        return {"result": SCIP_RESULT.INFEASIBLE if broken else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        if (answer := self.answer(None)) is None:
            return {"result": SCIP_RESULT.INFEASIBLE}
        self.add(clauses := offer_or_cut(self.linear, answer, self.run))
        return {"result": SCIP_RESULT.CONSADDED if clauses else SCIP_RESULT.FEASIBLE}

    def consenfops(self, constraints: Any, useful: int, broken: bool, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE} if broken else self.consenfolp()

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        """A row that the larger values miss is a cut, unless the smaller ones add up to 1."""
        cover, values = self.linear.model, self.values(None)[1:]
        for threshold in THRESHOLDS:
            if not isinstance(cover, Cover) or not cover.separator:
                break
            missed = cover.separator.missed(values > threshold)
            if rows := [row for row in missed if values[row].sum() < 0.95]:
                self.add([[self.linear.members[c] for c in row] for row in rows])
                return {"result": SCIP_RESULT.CONSADDED}
        return {"result": SCIP_RESULT.DIDNOTFIND}

    def conslock(self, constraint: Any, kind: int, positive: int, negative: int) -> None:
        """Dropping a column may break a hidden row. For other conditions, any change may."""
        cover = self.linear.model
        if not (isinstance(cover, Cover) and cover.separator and cover.separator.upward_closed):
            positive = negative = positive + negative
        for variable in self.variables:
            own = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(own, kind, positive, negative)


def add_cuts(program: Any, variables: list[Any], linear: Linear, callbacks: Callbacks) -> None:
    handler = _Handler(variables, linear, callbacks.run)
    for name, result in FALLBACKS.items():
        setattr(handler, name, callbacks.guarded(getattr(handler, name), {"result": result}))
    program.includeConshdlr(
        handler, "hidden", "rows on demand", enfopriority=LAST, chckpriority=LAST, sepafreq=1
    )
    program.addPyCons(program.createCons(handler, "hidden", propagate=False))
    program.setParams(  # these would take the written constraints for all that there are
        {
            "misc/allowstrongdualreds": False,
            "misc/usesymmetry": 0,
            "constraints/components/maxprerounds": 0,
            "constraints/components/propfreq": -1,
        }
    )
