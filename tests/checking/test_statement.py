"""A certificate's statement has just the solutions of its problem, in both formats."""

from dataclasses import dataclass
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import cases, own_variants
from pysat.solvers import Cadical195

import domsolve as ds
from domsolve.checking.certificates.clauses import Clauses
from domsolve.checking.certificates.program import Program, value_of
from domsolve.checking.certificates.statement import Statement
from domsolve.variants import VARIANTS

ALL = [*VARIANTS, own_variants(), own_variants(), "dominating", "dominating", "total"]


def labels_of(case, solution):
    if case.row.is_partition:
        solution = [(v, number) for number, members in enumerate(solution) for v in members]
    elif not case.row.is_labelled:
        solution = [(v, int(v in solution)) for v in case.graph]
    return np.array([dict(solution)[v] for v in case.problem.graph.labels], np.int64)


def models(statement):
    """The sets of labels that the clauses allow."""
    own = [at for at, name in enumerate(statement.names, 1) if name.startswith("x")]
    with Cadical195(bootstrap_with=Clauses(statement).clauses) as solver:
        while solver.solve():
            true = set(solver.get_model()) & set(own)
            yield frozenset(statement.names[at - 1] for at in true)
            if not own:
                return
            solver.add_clause([-at if at in true else at for at in own])


@given(cases([name for name in ALL if name not in ("domatic", "perfect-matchings")], most=5))
def test_the_rows_allow_just_the_solutions_of_the_definitions(case):
    def names(solution):
        pairs = solution if case.row.is_labelled else [(v, "") for v in solution]
        return frozenset(f"x{label}_{v}" for v, label in pairs if label != case.labels[0])

    statement = Statement(case.problem, None)
    values = {names(solution): value for solution, value in case.solutions().items()}
    assert set(models(statement)) == set(values)
    for true, value in values.items():
        assignment = statement.complete(true)
        assert value_of(statement.objective, assignment) * case.problem.weights.unit == value


@given(cases(ALL, most=5), st.randoms())
def test_the_clauses_can_be_satisfied_just_if_the_claim_is_false(case, rng):
    solutions, optima = case.solutions(), case.optima()
    assert (next(models(Statement(case.problem, None)), None) is not None) == bool(solutions)
    for claimed in [*rng.sample(list(solutions), min(len(solutions), 3)), *list(optima)[:1]]:
        statement = Statement(case.problem, labels_of(case, claimed))
        assert (next(models(statement), None) is None) == (claimed in optima)


@given(st.lists(st.integers(-40, 40) | st.integers(-2, 2), max_size=6), st.integers(-60, 60))
def test_clauses_say_what_a_row_says(amounts, constant):
    statement = Program(lambda: None)
    statement.units, row = None, {0: constant, **dict(enumerate(amounts, 1))}
    statement.names = [f"x{at}" for at in range(len(amounts))]
    statement.require("row", {at: amount for at, amount in row.items() if amount})
    with Cadical195(bootstrap_with=Clauses(statement).clauses) as solver:
        for values in product((0, 1), repeat=len(amounts)):
            literals = [at if value else -at for at, value in enumerate(values, 1)]
            assert solver.solve(literals) == (value_of(row, [1, *values]) >= 0)


def test_every_label_gets_a_name_of_its_own():
    labels = [1, "1", "1#2", "a b", "", "%", "{", "é\n", (0, "x"), "OBJ", "\ud800"]
    names = Statement(ds.Problem(nx.path_graph(labels)), None).names
    assert len(set(names)) == len(labels)
    assert all(name.isascii() and name.split() == [name] for name in names)
    assert {"x_1", "x_a%20b"} < set(names)


def test_an_option_that_the_statement_does_not_know_is_refused():
    @dataclass(frozen=True, init=False)
    class Newer(ds.Problem):
        colour: str = "red"

    with pytest.raises(ds.UnsupportedError, match="can't state the option colour"):
        Statement(Newer(ds.load("path:3")), None)


def test_a_shape_that_the_statement_does_not_know_is_refused():
    problem = ds.Problem(ds.load("path:3"), "identifying")
    with pytest.raises(ds.UnsupportedError, match="can't state the variant"):
        Statement(problem._with(kind=problem.kind._replace(shape="secure")), None)
