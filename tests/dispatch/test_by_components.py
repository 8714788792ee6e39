import networkx as nx
import numpy as np
import pytest
from covers import optimum
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve import backends
from domsolve.dispatch import by_components
from domsolve.dispatch.by_components import divide, solve_components
from domsolve.engine.run import Incumbent, Run
from domsolve.model.compile import Forms
from domsolve.runtime.clock import Clock

LOCAL = [
    {"variant": "perfect"},
    {"sigma": "0", "rho": "1"},
    {"variant": "roman"},
    {"variant": "irredundant", "maximize": True},
    {"minimal": True, "maximize": True},
]


def labelling_of(graph, **options):
    return Forms(ds.Problem(graph, **options), Clock()).labelling.model


def parts_of(model):
    return [len(part) for _, part, _ in divide(model, Run(Incumbent(model), Clock()), print)]


@given(st.integers(0, 10**6), st.sampled_from(LOCAL))
def test_the_components_of_a_labelling_add_up(seed, options):
    graph = nx.disjoint_union_all(nx.gnp_random_graph(n, 0.6, seed + n) for n in (1, 3, 4))
    names = np.random.default_rng(seed).permutation(8)
    graph = ds.Graph.from_indices(*names[np.array([(1, 2), *graph.edges]).T], range(8))
    model = labelling_of(graph, **options)
    run = Run(Incumbent(model), Clock())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(by_components, "NARROW", seed % 3)
        solve_components(model, run, backends.get("brute").solve)
    assert (run.incumbent.proven, run.cost) == (True, optimum(model))


def test_narrow_components_go_together_and_the_rest_by_size():
    graph = nx.disjoint_union_all(
        [nx.complete_graph(20), nx.complete_graph(15), *[nx.path_graph(3)] * 9]
    )
    assert parts_of(labelling_of(graph, variant="perfect")) == [27, 15, 20]


@pytest.mark.parametrize("options", [{"max_size": 5}, {"connected": True}])
def test_a_condition_on_the_whole_set_keeps_a_labelling_in_one_piece(options):
    graph = nx.disjoint_union_all([nx.complete_graph(15)] * 2)
    assert parts_of(labelling_of(graph, variant="perfect", **options)) == [30]
