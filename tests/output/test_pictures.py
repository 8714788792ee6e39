"""Pictures: where the vertices stand, what is named, and what a notebook shows."""

import pickle
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import domsolve as ds

PLACES = {"a": (0.5, 0.25), "b": (0.75, 1.0), "c": (1.0, 0.5)}


def texts(figure):
    return {text.get_text() for text in figure.axes[0].texts}


def points(figure):
    return set(map(tuple, figure.axes[0].collections[-1].get_offsets().tolist()))


def placed(describe):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {v: describe(*place) for v, place in PLACES.items()})
    return graph


@pytest.mark.parametrize(
    "describe",
    [
        lambda x, y: {"pos": np.array([x, y])},
        lambda x, y: {"x": x, "y": y},
        lambda x, y: {"Longitude": x, "Latitude": y},
    ],
)
def test_vertices_stand_at_their_coordinates(describe):
    assert points(ds.plot(placed(describe), ["b"])) == set(PLACES.values())


def each(row):
    return "".join(row.format(i, v, *PLACES[v]) for i, v in enumerate(PLACES, 1))


FILES = {
    "a.dot": "graph { a -- b -- c; " + each('{1} [pos="{2},{3}!"]; ') + "}",
    "a.net": "*Vertices 3\n" + each('{0} "{1}" {2} -{3} 0.5\n') + "*Edges\n1 2\n2 3\n",
    "a.inp": "[JUNCTIONS]\na\nb\nc\n[PIPES]\np a b 1\n[COORDINATES]\n" + each("{1} {2} {3}\n"),
    "a.gml": "graph [\n" + each("node [ id {0} graphics [ x {2} y {3} ] ]\n") + "]",
    "a.graphml": "\n".join(nx.generate_graphml(placed(lambda x, y: {"x": x, "y": y}))),
    "a.gexf": '<gexf xmlns:viz="v"><graph><nodes>'
    + each('<node id="{1}"><viz:position x="{2}" y="{3}"/></node>')
    + "</nodes></graph></gexf>",
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_its_coordinates(tmp_path, name):
    (tmp_path / name).write_text(FILES[name])
    assert points(ds.plot(ds.load(tmp_path / name))) == set(PLACES.values())


def test_positions_and_axes_are_the_callers():
    axes = (figure := Figure()).add_subplot()
    assert ds.plot(nx.path_graph("ab"), {"a"}, positions=PLACES, ax=axes) is figure
    assert points(figure) == {PLACES["a"], PLACES["b"]}
    with pytest.raises(ds.InputError, match="for vertex 'd'"):
        ds.plot(nx.path_graph("ad"), positions=PLACES)
    with pytest.raises(ds.InputError, match="vertex 7 is not in the graph"):
        ds.plot(nx.path_graph(3), [7])


def test_a_vertex_without_coordinates_is_owned_up_to():
    graph = placed(lambda x, y: {"x": x, "y": y})
    graph.add_node("d")
    assert "left out: 1" in ds.plot(graph).axes[0].get_title()


def test_the_chosen_vertices_of_a_larger_graph_are_named():
    result = ds.solve(graph := nx.cycle_graph(90))
    assert texts(ds.plot(graph, result)) == set(map(str, result.vertices))


def test_the_title_says_when_a_set_is_no_solution():
    assert "vertex 3 is not dominated" in ds.plot(nx.path_graph(4), iter([1])).axes[0].get_title()


def test_a_notebook_shows_a_picture_and_the_result_stays_plain(monkeypatch):
    graph = placed(lambda x, y: {"unpicklable": lambda: x})
    assert "<img" not in ds.solve(graph)._repr_html_()
    monkeypatch.setitem(sys.modules, "marimo", sys)
    result = ds.solve(graph)
    assert "<img" in result._repr_html_()
    assert "<img" not in ds.solve(nx.path_graph(500))._repr_html_()
    assert {pickle.loads(pickle.dumps(result))} == {result}
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert result._repr_html_().startswith("<table>")
    with pytest.raises(ImportError, match="`plot` extra"):
        ds.plot(graph)


def test_the_command_writes_pdf_and_tikz(cli, monkeypatch):
    Path("g.csv").write_text("from,to\nR&D_1,50%\n")
    assert cli("solve g.csv --plot a.pdf")[0] == 0
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert cli("solve g.csv --plot a.tikz")[0] == cli("solve g.csv --plot a.tex")[0] == 0
    assert r"{R\&D\_1}" in Path("a.tikz").read_text() in Path("a.tex").read_text()


def test_the_command_takes_coordinates_from_the_vertex_data(cli):
    Path("places.csv").write_text("vertex,x,y\n0,0,0\n1,2.5,0\n2,5,-1\n")
    assert cli("solve path:3 --vertex-data places.csv --plot a.tikz")[0] == 0
    assert "(v1) at (190.00, 76.00)" in Path("a.tikz").read_text()
    Path("places.csv").write_text("vertex,x,y,cost\n0,0,0,7\n")
    assert "expected one of the columns" in cli("solve path:3 --vertex-data places.csv")[2]


def test_targets_that_are_left_out_have_a_colour_of_their_own():
    figure = ds.plot(ds.Problem(nx.path_graph(5), "coverage", max_size=1), [1])
    faces = figure.axes[0].collections[-1].get_facecolors()
    assert sorted(np.unique(faces, axis=0, return_counts=True)[1]) == [1, 2, 2]


def test_a_table_of_distances_shows_only_who_serves_whom():
    graph = nx.complete_graph(12)
    nx.set_edge_attributes(graph, {(u, v): v - u for u, v in graph.edges}, "km")
    problem = ds.Problem(graph, "coverage", max_size=1, length="km", radius=2)
    figure = ds.plot(problem, [5], positions=[(v, v * v) for v in graph])
    lines = figure.axes[0].collections[0].get_segments()
    assert [line[:, 0].tolist() for line in lines] == [[5, 3], [5, 4], [5, 6], [5, 7]]


def test_a_labelling_on_a_board_prints_as_a_board(cli):
    out = cli("solve king:3 --variant roman")[1]
    assert "=" not in out
    assert out.endswith("\n0 0 0\n0 2 0\n0 0 0\n")
