"""A VIPR proof of a statement: a bound on each part of its program, and then their sum."""

import math
from collections.abc import Callable

import numpy as np

from ..checking.certificates import vipr
from ..checking.certificates.statement import Statement
from ..errors import EngineError
from ..runtime.clock import Clock
from . import branching
from .branching import Watcher
from .cliques import cliques, is_conflict
from .derivations import Derivations, Inequality, Parts, Terms, negated, reason, total
from .parts import components, is_plain, needed_rows, without_fixed

LARGE = 500_000  # cells of a tableau, beyond which a sparse solver tries the relaxation first
LARGEST_AMOUNT, PRECISION = 1 << 60, 1 << 32


def prove(
    statement: Statement, write: Callable[[bytes], object], clock: Clock, watch: Watcher
) -> int:
    """Write the derivations, and return how many there are."""
    rows, first = [], 2 * len(statement.names)
    for index, (_, row) in enumerate(statement.rows, first):
        terms = {variable - 1: amount for variable, amount in row.items() if variable}
        rows.append(Inequality(terms, -row.get(0, 0), vipr.sense_of(row) * index))
    prover = _Prover(statement, Derivations(write, first + len(rows)), clock, watch)
    (prover.refute if statement.units is None else prover.bound)(without_fixed(prover.out, rows))
    return prover.out.index - first - len(rows)


class _Prover:
    def __init__(
        self, statement: Statement, out: Derivations, clock: Clock, watch: Watcher
    ) -> None:
        self.statement, self.out, self.clock, self.watch = statement, out, clock, watch
        self.gates = {gate - 1 for gate in statement.gates.values()}

    def bound(self, rows: list[Inequality]) -> None:
        statement, sign = self.statement, -1 if self.statement.problem.maximize else 1
        cost = {variable - 1: sign * amount for variable, amount in statement.objective.items()}
        if min(cost.values(), default=0) >= 0 and all(map(is_plain, rows)):
            rows = needed_rows(rows, cost, self.clock.check)
        values, bounds = statement.complete(set(statement.solution))[1:], Parts()
        for part in components(rows):
            own = {
                variable: cost[variable]
                for row in part
                for variable in row.terms
                if variable in cost
            }
            # The parts are independent, so an optimal solution is optimal on each.
            bounds += self.bound_part(part, own, sum(own[v] * values[v] for v in own))
        parts, unit = self.out.completed(bounds, cost), statement.problem.weights.unit
        if sign * total(parts).least != statement.units:
            raise EngineError("the bounds in the proof do not add up to the optimum")
        claim = f"{'G' if sign > 0 else 'L'} {statement.value} OBJ"
        self.out.line(claim, reason("lin", parts, sign * unit))

    def bound_part(self, rows: list[Inequality], cost: Terms, least: int) -> Parts:
        """What shows, with the variables' bounds, that these rows cost so much."""
        if least == sum(min(amount, 0) for amount in cost.values()):
            return []
        if len(rows) == 1 and is_plain(rows[0]):
            if 0 < least == min(cost.get(variable, 0) for variable in rows[0].terms):
                return [(rows[0], least)]
        cheaper = self.out.assume(Inequality(negated(cost), 1 - least), -1)
        if (absurdity := self.refute_part(rows, cheaper)) is None:
            raise EngineError("the search for a proof has found a solution beyond the optimum")
        return [(self.out.conclude(cheaper, absurdity), 1)]

    def refute(self, rows: list[Inequality]) -> None:
        if any(self.out.refute([(row, 1)]) for row in rows):
            return
        for part in components(rows):
            if not all(map(is_plain, part)) and self.refute_part(part, Inequality({}, 0)):
                return
        raise EngineError("the search for a proof of infeasibility has found a solution")

    def refute_part(self, rows: list[Inequality], limit: Inequality) -> int | None:
        self.clock.check()
        relaxed = [row for row in rows if not is_conflict(row)]
        if max(limit.terms.values(), default=1) > 0:  # conflicts bind where picking pays
            relaxed += cliques(self.out, list(filter(is_conflict, rows)), self.clock.check)
        names = sorted({variable for row in rows for variable in row.terms})
        if len(names) * len(relaxed) > LARGE and limit.terms:
            if absurdity := self.out.refute(_best_prices(names, relaxed, limit, self.clock)):
                return absurdity
        return branching.refute(self.out, rows, relaxed, limit, self.gates, self.watch)


def _best_prices(
    names: list[int], rows: list[Inequality], limit: Inequality, clock: Clock
) -> Parts:
    """The rows with the multipliers of an optimal dual solution, from HiGHS."""
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    amounts = [amount for row in [*rows, limit] for amount in row.terms.values()]
    if max(map(abs, amounts)) > LARGEST_AMOUNT:
        return []
    shape = len(rows) + 1, len(names)
    matrix = -csr_array((np.array(amounts, float), branching.entries(names, [*rows, limit])), shape)
    solved = linprog(
        matrix[[-1]].toarray()[0],
        matrix[:-1],
        [-row.least for row in rows],
        bounds=(0, 1),
        options={"time_limit": clock.left},
    )
    clock.check()
    if not solved.success:
        return []
    prices = (round(-price * PRECISION) for price in solved.ineqlin.marginals.tolist())
    parts = [(row, price) for row, price in zip(rows, prices, strict=True) if price > 0]
    common = math.gcd(PRECISION, *(price for _, price in parts))
    return [(row, price // common) for row, price in [*parts, (limit, PRECISION)]]
