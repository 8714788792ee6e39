import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reading import edges, lengths
from scipy.sparse import csr_array

import domsolve as ds
from domsolve.graph import as_graph

LINES = pd.DataFrame({"id": [1, 2], "From Bus": [10, 20], "To Bus": [20, 30], "km": [0.1, 2]})
KM = {(10, 20): Fraction(1, 10), (20, 30): 2}


@pytest.mark.parametrize(
    "table",
    [
        LINES,
        LINES.convert_dtypes(),
        LINES.astype({"km": "float32"}),
        LINES.set_axis(["key", "u", "v", "km"], axis=1).set_index(["u", "v", "key"]),
    ],
)
def test_a_table_of_edges_is_a_graph(table):
    assert lengths(as_graph(table), "km") == KM
    assert ds.solve(table).vertices == {20}


def test_a_table_with_other_names_needs_its_columns():
    table = LINES.set_axis(["n", "p", "q", "km"], axis=1)
    assert edges(as_graph(table[["p", "q"]])) == set(KM)
    assert edges(ds.Graph.from_table(table, ("q", "p"), directed=True)) == {(20, 10), (30, 20)}
    assert edges(ds.Graph.from_table(table, (2, 3))) == set(KM)
    assert edges(ds.Graph.from_table(pd.DataFrame(table.to_numpy()), (1, 2))) == set(KM)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (LINES.set_axis(["n", "p", "q", "km"], axis=1), "which two of the columns"),
        (pd.DataFrame({"u": [1, 2], "v": [2, None]}), "'v' has no vertex in row 1"),
        (pd.DataFrame({"u": ["a", None], "v": ["b", "c"]}, dtype="string"), "no vertex"),
        (pd.DataFrame({"vertex": [1, 2], "weight": [5, 3]}), "which two of the columns"),
        (pd.DataFrame({"i": [1, 2], "j": [2, 3], "u": [5, 5], "v": [6, 6]}), "which two"),
        (pd.DataFrame({"u": [[1]], "v": [2]}), "hashable"),
        (nx.to_pandas_adjacency(nx.path_graph(2)), "adjacency matrix"),
    ],
)
def test_a_doubtful_table_is_refused(table, message):
    with pytest.raises(ds.InputError, match=message):
        ds.solve(table)


class Igraph:
    """What we use of igraph.Graph, which is under the GPL and so is not installed."""

    def __init__(self, names):
        self.vs, self.es = {"name": names, "cost": [1, 9, 1]}, {"km": [0.1, 2]}
        self.vertex_attributes, self.edge_attributes = self.vs.keys, self.es.keys
        self.vcount, self.is_directed = lambda: 3, lambda: False
        self.get_edgelist = lambda: [(0, 1), (1, 2)]


class Rustworkx(dict):
    """What we use of a rustworkx.PyGraph, from which the node 0 has been removed."""

    node_indices = dict.keys

    def weighted_edge_list(self):
        return [(10, 20, 0.1), (20, 30, {"weight": 2})]


def test_graphs_of_other_libraries_are_known_by_their_methods():
    assert lengths(as_graph(Igraph([10, 20, 30])), "km") == KM
    assert ds.solve(ds.Problem(Igraph(["a", "a", "b"]), weight="cost")).vertices == {0, 2}
    assert lengths(as_graph(Rustworkx({10: "x", 20: None, 30: {}})), "weight") == KM


def test_a_set_cover_is_given_as_sets_with_costs():
    sets = [{0, 1, 2}, {0, 1}, {2}, set()]
    assert ds.solve(ds.Graph.from_sets(sets)).vertices == {0}
    result = ds.solve(ds.Graph.from_sets(sets, [0.4, 0.1, 0.2, 1]))
    assert (result.value, result.vertices) == (0.3, {1, 2})
    named = dict(zip("ABCD", sets, strict=True))
    costs = {"D": 1, "C": 1, "B": 5, "A": 3}
    assert ds.solve(ds.Graph.from_sets(named, costs, universe=[2])).vertices == {"C"}
    assert ds.solve(ds.Graph.from_sets(named, universe=[2, 7])).status == "infeasible"


@pytest.mark.parametrize(
    ("sets", "costs"), [([1, 2], None), ([[1]], [1, 2]), ({"A": [1]}, {"B": 1})]
)
def test_a_malformed_set_cover_is_refused(sets, costs):
    with pytest.raises(ds.InputError):
        ds.Graph.from_sets(sets, costs)


def test_distances_are_not_taken_for_adjacency():
    far = np.array([[0, 10, 900], [10, 0, 900], [900, 900, 0.0]])
    for matrix in (far, csr_array(far), np.where(far > 50, np.inf, far)):
        with pytest.raises(ds.InputError, match="matrix <= radius"):
            ds.Problem(matrix, radius=50)
        with pytest.warns(UserWarning, match="looks like distances"):
            ds.Graph.from_matrix(matrix)
    with pytest.warns(UserWarning, match="radius counts edges"):
        ds.Problem(far * (far < 50), radius=50)
    with warnings.catch_warnings(action="error"):
        assert ds.solve(far <= 50).value == ds.solve(far * (far < 50)).value == 2


def test_points_are_not_taken_for_edges():
    points = [(-1.078, 53.959), (-1.121, 53.965), (-1.078, 53.959)]
    named = pd.DataFrame([(1, 53), (2, 54)], columns=["Lon", "Lat"])
    for given in (points, np.array(points), pd.DataFrame(points), named):
        with pytest.raises(ds.InputError, match="coordinates"):
            as_graph(given)
    assert len(as_graph([(1.1, 1.2), (1.2, 2.1), (2.1, 2.2)])) == 4
