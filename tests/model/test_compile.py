"""Problems compile to covers by what they mean, and those covers say the same."""

from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from problems import COVERS, cases, own_variants

import domsolve as ds
from domsolve.checking.definitions import Checker
from domsolve.dispatch.answer import labelled
from domsolve.model.compile import Forms
from domsolve.model.inequalities.linear import linearize
from domsolve.runtime.clock import Clock

COVERING = [*COVERS, "tuple", "independent-set", "2-packing", "total-nearly-perfect", "coverage"]
LABELLED = ["roman", "italian", "double-roman", "total-roman", "rainbow", "signed"]
STATED = cases([*LABELLED, "restrained", "paired", "locating", "identifying"], most=4) | cases(
    [own_variants()], most=4
)


def forms_of(*problem, **options):
    return Forms(ds.Problem(*problem, **options), Clock())


def solutions_of(cover):
    every = np.arange(1 << len(cover))[:, None] >> np.arange(len(cover)) & 1 == 1
    return every[[cover.admits(picked) for picked in every]]


def is_minimal(cover, picked):
    cover = replace(cover, min_size=0)  # size limits only filter
    return not any(cover.admits(picked & ~one) for one in np.diag(picked)[picked])


def answers(case, compiled, found):
    shown = [labelled(case.problem, labels) for labels in compiled.lift(found)]
    return Counter(case.key(chosen if labels is None else labels) for chosen, labels in shown)


@given(cases(COVERING, most=5) | STATED, st.booleans())
def test_a_listing_cover_has_each_solution_once(case, optimal):
    listed = Forms(case.problem, Clock()).listing_cover(optimal)
    assume(listed and len(listed[0].model) <= 10)
    compiled, only_minimal = listed
    found = solutions_of(compiled.model)
    if only_minimal:
        found = found[[is_minimal(compiled.model, picked) for picked in found]]
    if optimal and len(found):
        costs = found @ compiled.model.weight
        found = found[costs == costs.min()]
    assert answers(case, compiled, found) == Counter(
        list(case.optima() if optimal else case.solutions())
    )
    assert (compiled.sizes(found) == (compiled.lift(found) > 0).sum(axis=1)).all()


@given(cases([*COVERS, "irredundant"], most=6))
def test_the_private_cover_has_the_minimal_or_irredundant_sets(case):
    if case.variant != "irredundant":
        case = type(case)(case.graph, case.variant, case.options | {"minimal": True})
    assume((compiled := Forms(case.problem, Clock()).private_cover) and not case.problem.maximal)
    cover = compiled.model
    every = np.arange(1 << len(cover))[:, None] >> np.arange(len(cover)) & 1 == 1
    private = [cover.columns.count(cover.rows.count(on) == 1)[on].all() for on in every]
    sizes, most = every @ cover.size, 99 if cover.max_size is None else cover.max_size
    fine = private & (cover.min_size <= sizes) & (sizes <= most)
    if case.variant != "irredundant":
        fine &= [cover.admits(picked) for picked in every]
    assert set(answers(case, compiled, every[fine])) == set(case.solutions())


@pytest.mark.parametrize(
    ("named", "spelt"),
    [
        ({"demand": 2}, {"rho": "2.."}),
        ({"variant": "tuple", "demand": 3}, {"sigma": "2..", "rho": "3.."}),
        ({"variant": "total", "demand": 2}, {"sigma": "2..", "rho": "2.."}),
        ({"variant": "2-packing"}, {"sigma": "0", "rho": "0,1", "maximize": True}),
    ],
)
def test_a_cover_follows_from_the_meaning_and_has_a_row_for_each_vertex(named, spelt):
    one, other = (
        forms_of(nx.petersen_graph(), **given).listing_cover(True)[0].model
        for given in (named, spelt)
    )
    assert len(one.rows) == len(one) == 10
    assert list(one.rows) == list(other.rows)
    assert (one.demands == other.demands).all() and (one.coefficients == other.coefficients).all()


def test_signed_domination_is_a_cover_even_where_a_label_is_impossible():
    assert len(forms_of(nx.star_graph(4), "signed").cover.model) == 5


def test_a_demand_of_one_leaves_a_plain_cover():
    assert forms_of(nx.petersen_graph(), "tuple", demand=1).cover.model.is_plain


@given(STATED)
def test_each_solution_of_a_cover_lifts_to_an_answer_that_is_no_worse(case):
    compiled = Forms(case.problem, Clock()).cover
    assume(compiled and len(compiled.model) <= 10)
    found, checker = solutions_of(compiled.model), Checker(case.problem)
    values = [compiled.offset + compiled.scale * compiled.model.cost(picked) for picked in found]
    for labels, value in zip(map(compiled.lift, found), values, strict=True):
        assert checker.judge(labels)
        assert compiled.scale * checker.units(labels) <= compiled.scale * value
    best = (max if case.problem.maximize else min)(values, default=None)
    assert (
        {best * case.problem.weights.unit} == set(case.optima().values())
        if values
        else not case.optima()
    )


@pytest.mark.parametrize(
    ("variant", "columns", "rows"),
    [
        ("roman", 2, 1),
        ("italian", 2, 1),
        ("double-roman", 3, 1),
        ("total-roman", 2, 2),
        ("rainbow", 2, 2),
        ("signed", 1, 1),
        ("paired", 1.5, 1),
    ],
)
def test_labellings_are_lean_covers_with_no_conflicts(variant, columns, rows):
    cover = forms_of(nx.petersen_graph(), variant).cover.model
    assert (len(cover), len(cover.rows), cover.has_conflicts) == (10 * columns, 10 * rows, False)


@pytest.mark.parametrize("variant", ["perfect", "perfect-code", "efficiency", "restrained"])
def test_the_linear_model_has_no_enforcement_literals(variant):
    linear = linearize(forms_of(nx.petersen_graph(), variant).labelling.model)
    assert linear.clauses and not any(constraint.when for constraint in linear.sums)


@pytest.mark.parametrize("options", [{"minimal": True}, {"variant": "2-packing", "maximal": True}])
def test_an_unfinished_answer_is_still_minimal_or_maximal(options):
    forms = forms_of(nx.petersen_graph(), **options)
    assert Checker(forms.problem).judge(forms.cover.lift(np.ones(10, np.bool_)))


@pytest.mark.parametrize("like", ["dominating", "identifying", "domatic"])
def test_an_unknown_shape_has_no_form(like):
    problem = ds.Problem(nx.path_graph(3), like)
    with pytest.raises(ds.InputError, match="unknown shape 'secure'"):
        Forms(problem._with(kind=problem.kind._replace(shape="secure")), Clock())
