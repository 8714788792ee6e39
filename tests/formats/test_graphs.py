"""Each reader against the corners of its format's specification."""

# ruff: noqa: E501

import io
import sys
from fractions import Fraction

import pytest
from reading import edges, lengths, load

import domsolve as ds

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CASE = """function mpc = small  % mpc.bus = [ 9 ];
%{
mpc.branch = [1 4];
%}
mpc.bus = [  %% Pd and Qd
    1 3 0 0;  2 1 0 0
    3, 1, 0, ...  the rest
        2.5;
    4 2 0 0;
    5 4 0 0;
    60 1 0 0;
];
mpc.gen = [1 0 0 0 0 1 100 1; 4 0 0 0 0 1 100 0];
mpc.branch = [
    1 2 .1 .2 0 0 0 0 0 0 1;
    2 3 .1 .3 0 0 0 0 0 0 1;
    3 4 .1 .4 0 0 0 0 0 0 0;
    4 5 .1 .4 0 0 0 0 0 0 1;
    4 60 .1 .5 0 0 0 0 0 0 1;
];
mpc.dcline = [1 60 1];
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 16;
"""
WATER = """[TITLE]
A B C
[junctions]
 a 1 ; one
 "b c" 2
[TANKS]
 t 0
[RESERVOIRS]
 r 9
[PIPES]
 p1 a "b c" 2.5 12 100 0 Closed
[PUMPS]
 p2 r a HEAD 1
[VALVES]
 v1 "b c" t 12 PRV 1
[COORDINATES]
 a 1 2
[END]
[PIPES]
 p3 r t 1
"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz"><graph>
<attributes class="edge"><attribute id="0" title="length" type="float"><default>2</default>
</attribute></attributes><nodes><node id="a"><viz:size/></node><node id="b"/><node id="c"/></nodes>
<edges><edge source="a" target="b" type="directed"/><edge source="b" target="c">
<attvalues><attvalue for="0" value="0.1"/></attvalues></edge></edges></graph></gexf>
"""
TENTH = Fraction(1, 10)
# The format, the file, the number of vertices, and the edges, with their lengths if it has any
FILES = [
    ("pajek", '*Vertices 4\n1 "a b" 0 0\n2 "a b"\n*Arcs\n*Edges\n1 2 3\n2 3\n', 4, {(1, 2): 3, (2, 3): 1}),
    ("pajek", "*vertices 3\n*arcs :1 \"x\"\n1 2 .1 c Red\n*edges\n2 3 c Blue\n", 3, {(1, 2): TENTH, (2, 3): 1, (3, 2): 1}),
    ("pajek", "*Network x\n*Vertices 3\n*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n", 3, {(1, 2), (1, 3)}),
    ("pajek", "*Vertices 3 1\n1 x\n2 y\n3 z\n*Matrix\n0 2\n", 3, {("x", "z"): 2}),
    ("pajek", "*Vertices 2\n*Matrix\n0 1\n1 0\n", 2, {(1, 2)}),
    ("dot", '/* x */ strict graph "a{" { a:n -- {b; "c" + "d"} -- e:p:s [length=2]; f // g -- h\n}', 5, {("a", "b"): 2, ("a", "cd"): 2, ("b", "e"): 2, ("cd", "e"): 2}),
    ("dot", 'digraph {\ngraph [rankdir=LR]; x=y; edge [length=.1]\nsubgraph s { edge [length=3] 1->2 } 2->"3" [label=<<b>--</b>>]}', 3, {(1, 2): 3, (2, 3): TENTH}),
    ("dot", "graph { subgraph s {a} subgraph s {b} c -- subgraph s {} }", 3, {("a", "c"), ("b", "c")}),
    ("metis", "% x\n4 2\n3\n\n% y\n1 4\n3\n", 4, {(1, 3), (3, 4)}),
    ("metis", "3 2 011 2\n5 6 2 7\n5 6 1 7 3 8\n5 6 2 8\n", 3, {(1, 2): 7, (2, 3): 8}),
    ("metis", "4 4\n2 4\n1 3\n2 4\n1 3\n", 4, {(1, 2), (2, 3), (3, 4), (1, 4)}),
    ("sif", "a pp b c\nd\nb pd c\n", 4, {("a", "b"), ("a", "c"), ("b", "c")}),
    ("sif", "a 1\tinteracts with\tb 1\nc 1\n", 3, {("a 1", "b 1")}),
    ("sif", "a x b\nb x c\nc x d\n", 4, {("a", "b"), ("b", "c"), ("c", "d")}),
    ("neighbours", "0: [1, 2]\n1: [0]\n2: [0]\n3: []\n", 4, {(0, 1), (0, 2)}),
    ("neighbours", "Old Town: Mill, The Bay\nMill: Old Town\nThe Bay: Old Town\n", 3, {("Mill", "Old Town"), ("Old Town", "The Bay")}),
    ("neighbours", "1 : 2;\n2 : 1;\n", 2, {(1, 2)}),
    ("adjlist", "a b c\nb c\nc\nd\n", 4, {("a", "b"), ("a", "c"), ("b", "c")}),
    ("adjlist", "1 2 4\n2 1 3\n3 2 4\n4 1 3\n", 4, {(1, 2), (2, 3), (3, 4), (1, 4)}),
    ("json", '{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0, "length": 0.1}]}', 2, {("x", "y"): TENTH}),
    ("json", '{"nodes": [{"id": 1}, {"id": 0}, {"id": 5}], "edges": [{"from": "0", "to": 5}]}', 3, {(0, 5)}),
    ("json", '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "b", "target": "a"}]}}', 2, {("b", "a")}),
    ("json", '{"edges": [[1, 2], [2, 3]]}', 3, {(1, 2), (2, 3)}),
    ("gexf", GEXF, 3, {("a", "b"): 2, ("b", "c"): TENTH, ("c", "b"): TENTH}),
    ("matpower", CASE, 5, {(1, 2), (2, 3), (4, 60)}),
    ("matpower", "function [bus, branch] = old\nbus = [1 3 0 0; 2 1 1 1];\nbranch = [1 2];\n", 2, {(1, 2)}),
    ("epanet", WATER, 4, {("a", "b c"): 2.5, ("a", "r"): 0, ("b c", "t"): 0}),
    ("scp", "2 3\n4 5 6\n2 1 2 1\n3\n", 5, {(1, "row1"), (2, "row1"), (3, "row2")}),
    ("scp", "3 2\n1 2 1 2\n2 1 3\n", 5, {(1, "row1"), (1, "row2"), (2, "row3")}),
    ("mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 .1\n3 1 0\n", 3, {(1, 2): TENTH}),
    ("dimacs", "p sp 2 2\na 1 2 7\na 2 1 7\n", 2, {(1, 2): 7}),
    ("hgr", "p hs 1 1\n1\n", 2, {(1, "set1")}),
    ("dot", "graph { Köln -- a_1 -- -.5 }", 3, {("Köln", "a_1"), ("-.5", "a_1")}),
    ("gml", "graph [ node [id 1] node [id 2] edge [source 1 target 2 length 0.1] ]", 2, {(1, 2): TENTH}),
]  # fmt: skip


@pytest.mark.parametrize(("name", "content", "n", "expected"), FILES, ids=[row[0] for row in FILES])
def test_a_format_is_detected_and_read(name, content, n, expected):
    for graph in load(content), load(content, format=name), load(content.replace("\n", "\r\n")):
        assert (graph.format, len(graph)) == (name, n)
        assert (lengths if isinstance(expected, dict) else edges)(graph) == expected


def test_zero_injection_buses_have_no_load_and_no_running_generator():
    with pytest.warns(UserWarning, match=r"out of service \(2\), isolated buses \(1\), DC lines"):
        assert load(CASE).sets["zero-injection"] == [2, 4]


def test_a_water_network_names_its_kinds_of_node():
    assert load(WATER).sets == {"junctions": ["a", "b c"], "reservoirs": ["r"], "tanks": ["t"]}


def test_in_pmed_the_last_length_of_an_edge_counts():
    assert lengths(load("3 3 1\n1 2 4\n2 3 5\n2 1 9\n", format="pmed")) == {(1, 2): 9, (2, 3): 5}
    rows = "".join(f"{u} {v} 7\n" for u in range(1, 9) for v in range(1, u))
    assert (load("8 28 2\n" + rows).format, len(load("8 28 2\n" + rows))) == ("pmed", 8)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("*Vertices 2\n*Edges\n1 3\n", {}, "line 3: vertex 3 is out of range"),
        ("*Vertices 2\n1 a\n", {}, "cut short"),
        ("*Vertices 2\n*Events\n", {}, r"line 2: expected \*Edges"),
        ("*Vertices 2\n*Edges\n1 2\n", {"directed": True}, "says that it is undirected"),
        ("graph {\na -> b }", {}, "line 2: not valid DOT"),
        ("graph {\na -- b\n", {}, "end of the file"),
        ("graph " + "{" * 500, {}, "nested"),
        ("graph {a} graph {b}", {}, "several"),
        ("1: 2\n2: 1\n\n1: 2\n2: 1\n", {}, "several"),
        ("1: 2 3\n2: 3\n", {}, "--directed or --undirected"),
        ("1: 2\n2: 1\n2: 1\n", {}, "one list for each vertex"),
        ("3 2\n2\n1 3\n", {"format": "metis"}, "cut short"),
        ("3 1\n2\n3\n\n", {"format": "metis"}, "from both ends"),
        ("a pp b\nb c\n", {"format": "sif"}, "line 2: expected a vertex, an interaction"),
        ("2 2\n1 1\n1 1\n2 1\n", {"format": "scp"}, "declares 2 rows, but the file has 1"),
        ("1 2\n1 1\n1 3\n", {"format": "scp"}, "line 3: column 3 is out of range"),
        ("3 2 1\n1 2 4\n", {"format": "pmed"}, "declares 2 edges"),
        (CASE.replace("2 3 .1", "2 7 .1"), {}, "line 16: bus 7 is not in the table"),
        (CASE + "mpc.branch(cut, BR_STATUS) = 0;\n", {}, "line 23: .* computed by code"),
        (CASE + "mpc.branch = [mpc.branch; 1 4];\n", {}, "computed by code"),
        (CASE.partition("    4 60")[0], {}, "never closed"),
        (WATER.replace("p2 r a", "p2 r z"), {}, "line 13: node 'z' is no junction"),
        ('{"nodes": [{"id": "a"}],\n "links": [', {}, "line 3: not valid JSON"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "z"}]}', {}, "'z'"),
        ('{"type": "FeatureCollection", "features": []}', {}, "expected JSON with nodes"),
        ("[(1, 2), (2, 3)\n", {}, "expected edges such as"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(content, options, message):
    with pytest.raises(ds.InputError, match=message):
        load(content, **options)


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_workbook_gives_the_graph_and_the_vertex_data(cli, tmp_path):
    lines = [
        ["Lines"],
        [],
        [None, "id", "from", "to", "km"],
        [None, 1, "a,1", 7.0, 0.1],
        [None, 2, 7, "c", 2],
    ]
    sites = [["vertex", "weight"], ["a,1", 1.5], [7, 9], ["c", 2]]
    (tmp_path / "net.xlsx").write_bytes(content := workbook(Sites=sites, Lines=lines))
    assert lengths(load(content), "km") == {("7", "a,1"): TENTH, ("7", "c"): 2}
    assert cli("solve net.xlsx --vertex-data net.xlsx")[1].startswith("value:  3.5 ")


def test_of_two_sheets_of_edges_one_is_asked_for():
    content = workbook(line=[["from", "to"], [1, 2]], trafo=[["hv_bus", "lv_bus"], [2, 3]])
    with pytest.raises(ds.InputError, match="line, trafo"):
        load(content)
    assert edges(load(content, sheet="Trafo")) == {(2, 3)}


def test_a_workbook_without_its_extra_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ds.UnsupportedError, match="`xlsx` extra"):
        load(b"PK\x03\x04 xl/workbook.xml")
