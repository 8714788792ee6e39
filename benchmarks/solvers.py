"""CP-SAT, SCIP and HiGHS on one thread, behind the few calls that a hand-written model needs."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from ortools.sat.python import cp_model
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from .question import Answer

Missed = Callable[[set[int]], Iterable[Iterable[int]]]  # from a set, to lists that it must meet


class Solver:
    """All variables are 0 or 1, and all coefficients whole. The clock starts when it is made."""

    new: Callable[[], Any]
    add: Callable[[Any], Any]
    total: Callable[[list[Any]], Any]
    lazy: tuple[list[Any], Missed] | None = None  # the set's variables, and its lazy constraints

    def __init__(self, limit: float) -> None:
        self.began, self.limit = time.perf_counter(), limit

    @property
    def left(self) -> float:
        return max(self.began + self.limit - time.perf_counter(), 0.001)

    def minimize(self, objective: Any) -> tuple[float | None, float | None, bool]:
        """The best value, the bound, and whether the search has ended."""
        raise NotImplementedError

    def solve(self, objective: Any, sign: int) -> Answer:
        value, bound, proven = self.minimize(sign * objective)
        found = None if value is None else sign * round(value)
        if proven or bound is None or not abs(bound) < 1e18:
            least = found if proven else None
        else:
            least = sign * math.ceil(bound - 1e-6 * max(abs(bound), 100))
        return Answer(time.perf_counter() - self.began, found, least, proven)


class CpSat(Solver):
    """It has no callback for lazy constraints, so it solves again with those that were broken."""

    def __init__(self, limit: float) -> None:
        super().__init__(limit)
        self.model = cp_model.CpModel()
        self.new = lambda: self.model.new_bool_var("")
        self.add, self.total = self.model.add, cp_model.LinearExpr.sum

    def minimize(self, objective: Any) -> tuple[float | None, float | None, bool]:
        self.model.minimize(objective)
        solver, bound = cp_model.CpSolver(), None
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        while True:
            solver.parameters.max_time_in_seconds = self.left
            status = solver.solve(self.model)
            if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                return None, bound, status == cp_model.INFEASIBLE
            bound, broken = solver.best_objective_bound, []
            if self.lazy:
                x, missed = self.lazy
                broken = list(missed({v for v, own in enumerate(x) if solver.value(own)}))
            if not broken:
                return solver.objective_value, bound, status == cp_model.OPTIMAL
            if self.left < 0.002:
                return None, bound, False
            for row in broken:
                self.add(self.total([x[v] for v in row]) >= 1)


class Scip(Solver):
    def __init__(self, limit: float) -> None:
        super().__init__(limit)
        self.model = pyscipopt.Model()
        self.model.hideOutput()
        self.new = lambda: self.model.addVar(vtype="B")
        self.add, self.total = self.model.addCons, pyscipopt.quicksum

    def minimize(self, objective: Any) -> tuple[float | None, float | None, bool]:
        model = self.model
        if self.lazy:
            order: dict[str, Any] = {"enfopriority": -1, "chckpriority": -1, "needscons": False}
            model.includeConshdlr(_LazyRows(*self.lazy), "lazy", "", **order)
            model.setParams({"misc/usesymmetry": 0, "constraints/components/maxprerounds": 0})
        model.setObjective(objective)
        model.setParam("limits/time", self.left)
        model.optimize()
        value = model.getObjVal() if model.getNSols() else None
        return value, model.getDualbound(), model.getStatus() in ("optimal", "infeasible")


class _LazyRows(pyscipopt.Conshdlr):
    def __init__(self, x: list[Any], missed: Missed) -> None:
        self.x, self.missed = x, missed

    def broken(self, solution: Any) -> Iterable[Iterable[int]]:
        values = (self.model.getSolVal(solution, own) for own in self.x)
        return self.missed({v for v, value in enumerate(values) if value > 0.5})

    def conscheck(self, _: Any, solution: Any, *__: Any) -> dict[str, Any]:
        results = pyscipopt.SCIP_RESULT
        return {"result": results.INFEASIBLE if any(self.broken(solution)) else results.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        results, rows = pyscipopt.SCIP_RESULT, list(self.broken(None))
        self.model.addConss([pyscipopt.quicksum(self.x[v] for v in row) >= 1 for row in rows])
        return {"result": results.CONSADDED if rows else results.FEASIBLE}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return self.consenfolp()

    def conslock(self, _: Any, kind: int, down: int, up: int) -> None:
        for own in self.x:
            self.model.addVarLocksType(own, kind, down, up)


class _Row(NamedTuple):
    """The sum is at least 0, and at most `top`."""

    sum: "_Sum"
    top: float


class _Sum:
    """A linear expression, since scipy takes only matrices."""

    __slots__ = ("amounts", "columns", "constant")

    def __init__(self, columns: list[int], amounts: list[int], constant: int = 0) -> None:
        self.columns, self.amounts, self.constant = columns, amounts, constant

    @staticmethod
    def of(terms: list[Any]) -> "_Sum":
        total = _Sum([], [])
        for term in terms:
            if isinstance(term, int):
                total.constant += term
            else:
                total.columns += term.columns
                total.amounts += term.amounts
                total.constant += term.constant
        return total

    def __add__(self, other: Any) -> "_Sum":
        return _Sum.of([self, other])

    __radd__ = __add__

    def __rmul__(self, k: int) -> "_Sum":
        return _Sum(self.columns, [k * amount for amount in self.amounts], k * self.constant)

    def __sub__(self, other: Any) -> "_Sum":
        return self + -1 * other

    def __ge__(self, other: Any) -> _Row:
        return _Row(self - other, np.inf)

    def __le__(self, other: Any) -> _Row:
        return _Row(-1 * self + other, np.inf)

    def __eq__(self, other: Any) -> Any:
        return _Row(self - other, 0)


class Highs(Solver):
    """Through `scipy.optimize.milp`, whose copy of HiGHS can share a process with OR-Tools.

    It takes no lazy constraints.
    """

    def __init__(self, limit: float) -> None:
        super().__init__(limit)
        self.rows: list[_Row] = []
        self.width, self.new, self.add, self.total = 0, self.column, self.rows.append, _Sum.of

    def column(self) -> _Sum:
        self.width += 1
        return _Sum([self.width - 1], [1])

    def minimize(self, objective: Any) -> tuple[float | None, float | None, bool]:
        assert not self.lazy
        terms, shift = _Sum.of([row.sum for row in self.rows]), objective.constant
        heads = [(len(row.sum.columns), row.sum.constant, row.top) for row in self.rows]
        lengths, constants, tops = np.reshape(heads, (-1, 3)).T
        owners = np.repeat(np.arange(len(tops)), lengths.astype(int))
        matrix = csr_array((terms.amounts, (owners, terms.columns)), (len(tops), self.width))
        found = milp(
            np.bincount(objective.columns, objective.amounts, self.width),
            integrality=1,
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(matrix, -constants, tops - constants),
            options={"time_limit": self.left, "mip_rel_gap": 0},
        )
        value, bound = (None if x is None else x + shift for x in (found.fun, found.mip_dual_bound))
        return value, bound, found.status in (0, 2)  # optimal, or infeasible


SOLVERS: dict[str, type[Solver]] = {"CP-SAT": CpSat, "SCIP": Scip, "HiGHS": Highs}
