"""Core-guided MaxSAT: PySAT's RC2.

Where most rows are pairs, it starts from a partition into cliques, and one SAT call tries to meet
that bound. Lazy constraints are added as clauses between calls.
"""

import random
from functools import partial
from itertools import chain
from typing import Any

from ..engine.base import Backend
from ..engine.lazy import offer_or_cut
from ..engine.run import CARDINALITIES, Run
from ..model.cover import Cover
from ..model.inequalities.linear import Sum, linearize
from ..model.labelling import Labelling
from .sat import SOLVER, Oracle, truth_of

EASY = 1000  # conflicts


class _StoppedError(Exception):
    pass


def _cliques(model: Cover | Labelling) -> list[list[int]]:
    """RC2 finds its own from the least degree up, which on a sparse graph gives mostly pairs."""
    if not (isinstance(model, Cover) and model.unit):
        return []
    if model.rows.lengths[model.rows.lengths == model.demands + 1].sum() < len(model):
        return []
    from ..model.cliques.partition import clique_partition

    return clique_partition(model)


def _climb(cover: Cover, cliques: list[list[int]], run: Run) -> None:
    """Ask whether a column can stay out of every clique, then of all but one, and so on.

    With no assumptions in the way, the solver can simplify a formula that the graph only spells
    out. It stops at the first easy refusal: then small cores are to be had, which RC2 does better.
    """
    least, inside = sum(map(len, cliques)) - len(cliques), set(chain(*cliques))
    lone = [[column] for column in range(len(cover)) if column not in inside]
    for slack in range(len(cliques) + len(lone)):
        run.prove(cover.unit * (least + slack))
        if not run.going():
            return
        oracle = Oracle(cover, CARDINALITIES[0], partial(offer_or_cut, run=run))
        cnf, members = oracle.cnf, oracle.linear.members
        full = [cnf.new() for _ in range(len(cliques) + len(lone))]
        cnf.clauses += [
            [flag, *(-members[column] for column in part)]
            for flag, part in zip(full, cliques + lone, strict=True)
        ]
        cnf.add_sum(Sum(full, [1] * len(full), 0, slack))
        if run.settings.seed:
            random.Random(run.settings.seed).shuffle(cnf.clauses)
        with oracle.solver:
            while (found := oracle.attempt()) is None and run.going():
                pass
            if found is not False or oracle.solver.accum_stats()["conflicts"] < EASY:
                return


class MaxSat(Backend[Cover | Labelling]):
    summary = "core-guided MaxSAT (PySAT's RC2)"
    forms = (Cover, Labelling)
    takes_demands = takes_hidden_rows = True
    isolated = True
    widest_cost = 0

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        from pysat.examples.rc2 import RC2, RC2Stratified

        from ..model.inequalities.cnf import weighted_formula

        if cliques := _cliques(model):
            assert isinstance(model, Cover)
            _climb(model, cliques, run)
        if not run.going():
            return
        linear = linearize(model, flows=False, for_clauses=True)
        base: Any = RC2Stratified if len(set(linear.objective.values())) > 1 else RC2

        class Reporting(base):
            """What has been paid for so far is a bound, and a core adds its lightest weight."""

            adapt: bool
            sels_set: set[int]

            def report(self, more: int = 0) -> None:
                run.prove(linear.offset + self.cost + more)
                if not run.going():
                    raise _StoppedError

            def compute_(self) -> bool:
                """Cores stay cores as clauses are added. Hardening sees only real solutions."""
                adapting = self.adapt
                while found := super().compute_():
                    answer = linear.assignment(truth_of(self.oracle.get_model()))
                    if not (clauses := offer_or_cut(linear, answer, run)):
                        break
                    self.oracle.append_formula(clauses)
                    self.adapt = False
                    self.report()
                self.adapt = adapting
                return bool(found)

            def adapt_am1(self) -> None:
                while cliques:
                    self.process_am1([-linear.members[column] for column in cliques.pop()])
                self.filter_assumps()  # from PySAT 1.9.dev27 on, that is left to the caller
                self.sels_set = set(self.sels)
                super().adapt_am1()
                self.report()

            def minimize_core(self) -> None:  # which can take far longer than finding it did
                self.report(min(map(self.wght.get, self.core), default=0))
                super().minimize_core()

            def process_core(self) -> None:
                super().process_core()
                self.report()

        formula = weighted_formula(linear)
        if run.settings.seed:
            random.Random(run.settings.seed).shuffle(formula.hard)
        with Reporting(formula, solver=SOLVER, adapt=True, exhaust=True, minz=True) as solver:
            try:
                solver.compute()
            except _StoppedError:
                return
        run.prove()
