"""Sets of vertices, and the vertex that a name means."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import domsolve as ds

TRIANGLE = ds.Graph.from_sets({0: [0, 1], 1: [1, 2], 2: [0, 2]})
FIELDS = {
    "targets": "targeted",
    "candidates": "allowed",
    "require": "required",
    "propagating": "propagating",
}


def path(**attributes):
    graph = nx.path_graph(4)
    for name, values in attributes.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), name)
    return graph


@pytest.mark.parametrize("option", FIELDS)
@pytest.mark.parametrize(
    "given",
    [
        "bits",
        "words",
        [False, False, True, False],
        np.arange(4) == 2,
        {2: True, 3: False},
        pd.Series([True, False], [2, 0]),
        pd.Series([2]),
    ],
)
def test_a_set_comes_from_an_attribute_or_a_column(option, given):
    graph = path(bits=[0, 0.0, 1, 0], words=["No", "", "TRUE"])
    problem = ds.Problem(graph, "power", **{option: given})
    assert getattr(problem, FIELDS[option]).tolist() == [False, False, True, False]


def test_doubtful_marks_are_not_taken_in_silence():
    with pytest.raises(ds.InputError, match="vertex 1 has 7"):
        ds.Problem(path(load=[1, 7]), exclude="load")
    with pytest.raises(ds.InputError, match="for every vertex"):
        ds.Problem(path(), exclude=[True])
    for given in ([0, 1, 1, 0], {2: 1, 3: 0}):
        with pytest.warns(UserWarning, match="use True and False"):
            ds.Problem(path(), targets=given)


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ({"demand": {0: 2, 1: 2, 2: 2}}, 3),
        ({"demand": {("element", e): 2 for e in range(3)}}, 3),
        ({"demand": dict.fromkeys(TRIANGLE.labels, 2)}, 3),
        ({"targets": [0, 1]}, 1),
        ({"outside": {2: 0}}, 1),
        ({"variant": "coverage", "max_size": 1, "profit": {0: 5, 1: 1, 2: 3}}, 8),
        ({"weight": {0: 5, 1: 1, 2: 3}, "require": [0]}, 6),
    ],
)
def test_a_name_of_a_set_and_an_element_means_what_the_option_is_about(options, value):
    assert ds.solve(ds.Problem(TRIANGLE, **options)).value == value
