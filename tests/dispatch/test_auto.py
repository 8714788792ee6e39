"""Which engines `auto` calls. The trials and races are noted, and not run."""

import math

import networkx as nx
import numpy as np
import pytest

import domsolve as ds
from domsolve.backends import BACKENDS
from domsolve.dispatch.auto.features import Features
from domsolve.dispatch.auto.parameters import Tuning
from domsolve.dispatch.auto.rules import RULES
from domsolve.dispatch.race import Race


@pytest.fixture
def called(monkeypatch):
    names, play = [], Race.play

    def note(race, members, seconds=math.inf, lead=0):
        if not seconds:
            return play(race, members, seconds)
        names.append("race led by " * (seconds == math.inf) + members[0].backend.name)

    monkeypatch.setattr(Race, "play", note)
    monkeypatch.setattr(Features, "planning", 0)
    return names


def weighted(n, scale=1):
    weights = np.random.default_rng(1).integers(20, 71, n) * scale + np.arange(n) % 2
    return ds.Problem(nx.barabasi_albert_graph(n, 3, seed=1), weight=weights.tolist())


def test_the_search_leads_where_few_columns_do(called):
    ds.solve(weighted(700), workers=1)
    assert called[:3] == ["sweep", "backtrack", "race led by backtrack"]


@pytest.mark.parametrize(
    "near_gap, scale, trials",
    [(1, 1, ["scip"]), (0, 1, []), (1, 1 << 24, [])],
    ids=["near its bound", "far from it", "too heavy for scip"],
)
def test_scip_has_a_trial_before_a_deep_race(called, monkeypatch, near_gap, scale, trials):
    monkeypatch.setattr(Tuning, "near_gap", near_gap)
    ds.solve(weighted(2500, scale), workers=1)
    assert called[: len(trials) + 3] == ["sweep", "backtrack", *trials, "race led by cpsat"]


def test_the_rules_name_only_registered_engines():
    assert {name for rule in RULES for name in rule.shares} <= set(BACKENDS)


@pytest.mark.parametrize("options", [{}, {"variant": "perfect"}, {"connected": True}], ids=str)
def test_a_greedy_answer_comes_before_any_engine(monkeypatch, options):
    costs = []
    monkeypatch.setattr(Race, "play", lambda race, *_, **__: costs.append(race.run.cost))
    ds.solve(ds.Problem(nx.random_regular_graph(4, 300, 1), **options), workers=1)
    assert costs[0] < math.inf
