"""Problems too large for brute force, against CP-SAT models that share nothing with the package."""

from collections import Counter
from functools import cache

import networkx as nx
import numpy as np
import pytest
from ortools.sat.python import cp_model
from tunings import small_values

import domsolve as ds
from domsolve import backends
from domsolve.dispatch.auto import choose
from domsolve.dispatch.auto.parameters import Tuning
from domsolve.dispatch.auto.rules import RULES, Rule, always
from domsolve.dispatch.race import Race
from domsolve.engine.parameters import overriding
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.model.compile import Forms
from domsolve.runtime.clock import Clock

OPTIONS = {
    "plain": {},
    "weighted": {},
    "independent": {"variant": "independent"},
    "tuple": {"variant": "tuple", "demand": 2},
    "roman": {"variant": "roman"},
    "perfect": {"variant": "perfect"},
    "stable": {"variant": "independent-set"},
    "coverage": {"variant": "coverage", "max_size": 4},
    "connected": {"connected": True},
    "power": {"variant": "power"},
    "italian": {"variant": "italian"},
    "restrained": {"variant": "restrained"},
    "upper": {"minimal": True, "maximize": True},
}
EXAMPLES = {"cover": "plain", "connected": "connected", "lazy": "power", "labelling": "perfect"}
EXAMPLES |= {"stations": "plain", "irredundance": "upper"}
SEARCHED = {(Tuning, "dense_ratio"): 99, (Tuning, "trial_picks"): 99}
SMALLER = {"connected": 22, "power": 22, "upper": 16, "perfect": 28}
KINDS = [
    lambda n, seed: nx.random_regular_graph(3, n, seed),
    lambda n, seed: nx.gnp_random_graph(n, 5 / n, seed),
    lambda n, seed: nx.random_geometric_graph(n, (2.6 / n) ** 0.5, seed=seed),
    lambda n, seed: nx.random_labeled_tree(n, seed=seed),
]


def by_hand(name, graph, weight):
    model, n = cp_model.CpModel(), len(graph)

    def flags(keys=graph):
        return {key: model.new_bool_var("") for key in keys}

    x, y = flags(), flags()
    near = {v: sum(x[u] for u in graph[v]) for v in graph}
    arcs = flags(graph.to_directed().edges)
    time = {v: model.new_int_var(0, n, "") for v in graph}
    for v in graph:
        if name == "italian":  # y marks a second unit
            model.add(y[v] <= x[v])
            model.add(2 * x[v] + near[v] + sum(y[u] for u in graph[v]) >= 2)
        if name == "restrained":
            model.add(near[v] < len(graph[v])).only_enforce_if(~x[v])
        if name not in ("stable", "coverage", "power"):
            model.add(x[v] + near[v] + y[v] * (name == "roman") >= 1 + (name == "tuple"))
        if name in ("independent", "stable"):
            model.add(near[v] == 0).only_enforce_if(x[v])
        if name == "perfect":
            model.add(near[v] == 1).only_enforce_if(~x[v])
        if name == "coverage":
            model.add(x[v] + near[v] >= y[v])
        if name == "upper":  # y marks those that are dominated once
            model.add(x[v] + near[v] == 1).only_enforce_if(y[v])
            model.add(y[v] + sum(y[u] for u in graph[v]) >= x[v])
        if name == "connected":  # y marks the root, and an arc leads from an earlier member
            model.add(y[v] + sum(arcs[u, v] for u in graph[v]) >= x[v])
        if name == "power":  # an arc forces its head, once all else around its tail is observed
            model.add(x[v] + near[v] + sum(arcs[u, v] for u in graph[v]) >= 1)
    for (u, v), used in arcs.items() if name in ("connected", "power") else ():
        model.add(x[u] >= used * (name == "connected"))
        for w in {u, *(graph[u] if name == "power" else ())} - {v}:
            model.add(time[w] < time[v]).only_enforce_if(used)
    model.add(sum(y.values()) <= (1 if name == "connected" else n))
    model.add(sum(x.values()) <= (4 if name == "coverage" else n))
    size, marked = sum(weight[v] * x[v] for v in graph), sum(y.values())
    goals = {"roman": 2 * size + marked, "coverage": -marked, "stable": -size, "upper": -size}
    goals["italian"] = size + marked
    model.minimize(goals.get(name, size))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return abs(round(solver.objective_value))


@cache
def drawn(name, seed):
    rng = np.random.default_rng(seed)
    n = SMALLER.get(name, 70 if seed % 4 == 3 else 2 * int(rng.integers(18, 26)))
    graph = KINDS[seed % 4](n, seed)
    graph.add_edges_from(nx.utils.pairwise(map(min, nx.connected_components(graph))))
    weight = rng.integers(5, 40, n).tolist() if name == "weighted" else [1] * n
    more = {"weight": dict(enumerate(weight))} if name == "weighted" else {}
    return ds.Problem(graph, **OPTIONS[name], **more), by_hand(name, graph, weight)


@pytest.mark.parametrize("name", OPTIONS)
def test_each_exact_engine_finds_the_optimum_when_that_is_its_limit(name):
    """A good first solution would hide unsound pruning, so there is no local search."""
    engines, finished = list(map(backends.get, backends.exact())), set()
    unaided = {(backends.get("backtrack").parameters, "heuristics"): 0}
    unaided[backends.get("clique").parameters, "first_walk"] = 0
    for seed, backend in ((seed, backend) for seed in range(4) for backend in engines):
        problem, value = drawn(name, seed)
        form = next(Forms(problem, Clock()).among(backend.forms), None)
        if not form or backend.name == "brute" or backend.refusal(form.model, Settings()):
            continue
        cost = (value / problem.weights.unit - form.offset) / form.scale
        run = Run(Incumbent(form.model, int(cost) + 1), Clock(0.5), Settings(memory_limit=1 << 27))
        with overriding(small_values(seed, 0.5 * (seed % 2)) | unaided):
            try:
                backend.solve(form.model, run)
            except ds.UnsupportedError:
                continue
        assert run.incumbent.bound <= cost <= run.cost, (backend.name, seed)
        finished |= {backend.name} if run.incumbent.proven else set()
    assert len(finished) >= 3


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: f"{rule.forms}: {rule.why}")
def test_each_rule_is_right_on_models_that_it_was_not_meant_for(monkeypatch, rule):
    """It is played whatever the features, with every engine launched at once."""
    launched, task = set(), Race.task
    monkeypatch.setattr(Race, "task", lambda r, m, p: launched.add(m.key[0]) or task(r, m, p))
    finish = Race.finish
    monkeypatch.setattr(Race, "finish", lambda r, m: launched.add(m.key[0]) or finish(r, m))
    rescue = Rule("cover connected lazy labelling", "", always, {"cpsat": 1})
    monkeypatch.setattr(choose, "RULES", [rule._replace(holds=always), rescue])
    form, seed = rule.forms.split()[0], RULES.index(rule)
    name = "stable" if "clique" in rule.shares else EXAMPLES[form]
    problem, value = drawn(name, 3 if form == "stations" else seed % 3)
    if "brute" in rule.shares:
        problem, value = ds.Problem(nx.cycle_graph(10), name), 4
    with overriding(small_values(seed, 1) | {(Tuning, "lead"): 1e-9} | SEARCHED):
        result = ds.solve(problem, workers=2, reduce=False)
    assert (result.status, result.value, result.failures) == ("optimal", value, ())
    assert launched & set(rule.shares)


def test_auto_is_right_whatever_its_parameters_and_takes_the_routes_for_huge_models():
    notes = Counter()
    for seed in range(44):
        problem, value = drawn([*OPTIONS][seed % len(OPTIONS)], seed % 4)
        limit = 0.1 if seed % 3 == 0 else None
        with overriding(small_values(seed, 0.7) | {(Tuning, "lead"): 0.5}):
            result = ds.solve(problem, workers=1 + seed % 2, reduce=seed % 7 < 2, time_limit=limit)
        assert (result.failures, result.proven or bool(limit)) == ((), True), seed
        if result.value is not None:
            assert min(result.value, result.bound) <= value <= max(result.value, result.bound), seed
        notes.update(rule.why for rule in RULES if rule.why in str(result.explanation))
    assert notes["it is too large for most engines"] > 5
    assert len(notes) > 8
