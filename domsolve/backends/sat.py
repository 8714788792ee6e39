"""PySAT: ask for a cheaper solution until there is none.

Lazy constraints are added as clauses between calls.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ..engine.base import Backend
from ..engine.lazy import cuts, offer_or_cut
from ..engine.run import Run, Settings
from ..model.cover import Cover
from ..model.inequalities.linear import Linear, Sum, Truth, linearize
from ..model.labelling import Labelling
from ..support.sparse import Array

SOLVER = "cadical195"
CONFLICTS = 10_000  # CaDiCaL can't be interrupted, so it runs in slices


def truth_of(values: Sequence[int]) -> Truth:
    """A variable that is in no clause may be missing from a model, and counts as false."""
    return lambda x: (abs(x) <= len(values) and values[abs(x) - 1] > 0) == (x > 0)


class Oracle:
    """A SAT solver that holds a model, and adds the conditions that are not clauses as needed."""

    def __init__(
        self,
        model: Cover | Labelling,
        encoding: str,
        judge: Callable[[Linear, Array], list[list[int]]] = cuts,
    ) -> None:
        from pysat.solvers import Solver

        from ..model.inequalities.cnf import Cnf

        self.judge, self.linear = judge, linearize(model, flows=False, for_clauses=True)
        self.cnf, self.solver = Cnf(self.linear, encoding), Solver(name=SOLVER)
        self.counter: Any = None  # of the objective: a totalizer, or the bits of an adder

    def limit_cost(self, limit: int) -> None:
        """Each call may only lower the limit, and reuses the encoding of the objective."""
        from pysat.card import ITotalizer

        from ..model.inequalities.cnf import is_countable

        literals, weights = list(self.linear.objective), list(self.linear.objective.values())
        cnf, most = self.cnf, limit - self.linear.offset
        if most < 0 or most >= sum(weights):
            cnf.add_sum(Sum(literals, weights, 0, most))
        elif len(set(weights)) > 1:
            if self.counter is None and is_countable(weights, most + 1):
                self.counter = cnf.totalizer(list(self.linear.objective.items()), most + 1)
            if isinstance(self.counter, dict):
                cnf.clauses += [[-x] for value, x in self.counter.items() if value > most]
            else:
                self.counter = self.counter or cnf.adder(literals, weights)
                cnf.clauses += cnf.compare(self.counter, most)
        elif cnf.encoding != "totalizer":
            cnf.add_sum(Sum(literals, weights, 0, most))
        else:
            if self.counter is None:
                self.counter = ITotalizer(cnf.distinct(literals), most // weights[0], cnf.top)
                cnf.top = max(cnf.top, self.counter.top_id)
                cnf.clauses += self.counter.cnf.clauses
            cnf.clauses.append([-self.counter.rhs[most // weights[0]]])

    def attempt(self, assumptions: Sequence[int] = ()) -> Array | bool | None:
        """One slice: an assignment, False if there is none, or None if it is not known yet."""
        self.solver.append_formula(self.cnf.take())
        self.solver.conf_budget(CONFLICTS)
        if not (outcome := self.solver.solve_limited(list(assumptions))):
            return None if outcome is None else False
        found = self.linear.assignment(truth_of(self.solver.get_model()))
        self.cnf.clauses += self.judge(self.linear, found)
        return None if self.cnf.clauses else found


class Sat(Backend[Cover | Labelling]):
    summary = "a SAT solver with cardinality encodings (PySAT, CaDiCaL)"
    forms = (Cover, Labelling)
    takes_demands = takes_hidden_rows = isolated = True

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        return None

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        oracle = Oracle(model, run.settings.cardinality, partial(offer_or_cut, run=run))
        limit = math.inf
        with oracle.solver:
            while run.going():
                if run.cost - 1 < limit:
                    limit = run.cost - 1
                    oracle.limit_cost(int(limit))
                if oracle.attempt() is False:
                    run.prove(limit + 1)
