"""The checker, against the naive definitions."""

from fractions import Fraction
from itertools import product
from typing import get_args

import networkx as nx
import pytest
from hypothesis import given
from problems import cases, own_variants

import domsolve as ds
from domsolve.checking.definitions import CONDITIONS
from domsolve.variants import VARIANTS
from domsolve.variants.variant import Shape

SETS_AND_LABELLINGS = [name for name, row in VARIANTS.items() if not row.is_partition]


@given(cases(SETS_AND_LABELLINGS, most=4) | cases([own_variants()], most=4))
def test_the_checker_accepts_exactly_the_solutions(case):
    expected, nodes = case.solutions(), list(case.graph)
    for labels in product(case.labels, repeat=len(nodes)):
        label = dict(zip(nodes, labels, strict=True))
        solution = label if case.row.is_labelled else {v for v in nodes if label[v]}
        verdict = ds.verify(case.problem, solution)
        assert (Fraction(str(verdict.value)) if verdict else None) == expected.get(
            case.key(solution)
        )


def test_the_checker_gives_its_reason():
    graph = nx.path_graph("abcd")
    assert ds.verify(graph, "b").reason == "vertex 'd' is not dominated"
    assert "'z' is not in the graph" in ds.verify(graph, "z").reason
    assert "every class" in ds.verify(ds.Problem(graph, "domatic"), dict(a=0, b=0, c=1, d=1)).reason  # noqa: C408
    assert (
        "exactly one"
        in ds.verify(ds.Problem(graph, "perfect-matchings"), dict.fromkeys("abcd", 0)).reason
    )


def test_the_checker_knows_every_shape_and_refuses_another():
    assert set(CONDITIONS) == set(get_args(Shape))
    problem = ds.Problem(nx.path_graph(3), "identifying")
    with pytest.raises(ds.InputError, match="unknown shape 'secure'"):
        ds.verify(problem._with(kind=problem.kind._replace(shape="secure")), [0, 2])
