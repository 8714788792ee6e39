"""What could change the graph, or a value in use, is read or refused."""

# ruff: noqa: E501

import io
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from reading import edges, lengths, load
from scipy.sparse import coo_array

import domsolve as ds

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CASE = """function mpc = path
mpc.name = '50% [of it'; mpc.baseMVA = 10;
mpc.bus = [1 3 0 0; 2 1 0 0; 3 1 500 0];
mpc.gen = [1 0 0 0 0 1 100 1];
mpc.branch = [1 2 2 4 0 0 0 0 0 0 1; 2 3 2 8 0 0 0 0 0 0 1];
"""
PIPES = "[JUNCTIONS]\na 1\nb 1\nc 1\n[PIPES]\np a b 5\n"
MTX = "%%MatrixMarket matrix coordinate real symmetric\n"
AB = '<node id="a"/><node id="b"/>'
HALF = Fraction(1, 2)


def graphml(body, keys='<key id="d" attr.name="length" attr.type="int"><default>7</default></key>'):
    return f'<graphml>{keys}\n<graph edgedefault="undirected">\n{body}</graph></graphml>'


def gexf(body):
    return f"<gexf><graph>\n<nodes>{AB}<node id='c'/></nodes><edges>{body}</edges></graph></gexf>"


def gml(body):
    return f"graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]\n{body} ]"


# The file, the attribute that holds the lengths, and the edges with them
READ = [
    (CASE + "x = 1, mpc.branch(end, 11) = x - 1;", "x", {(1, 2): 4}),
    (CASE + "z = 2^2 * mpc.baseMVA / mpc.bus(2, 1);\nmpc.branch(:, [BR_R, BR_X]) = ...\n mpc.branch(:, 3:4) / (z - 4);", "x", {(1, 2): 0.25, (2, 3): HALF}),
    (CASE + "mpc.branch(mpc.branch(:, 6) == 0, RATE_A) = 99; at(mpc.bus(:, 1)) = 1:3;", "x", {(1, 2): 4, (2, 3): 8}),
    (CASE + "%{\n%{\n%}\nmpc.branch(1, 11) = 0;\n%}", "r", {(1, 2): 2, (2, 3): 2}),
    (CASE + "mpc.switch = [1 3 0 0 1 9 1; 1 2 0 0 0 9 1; 2 3 0 0 1 9 0];", "r", {(1, 2): 2, (2, 3): 2, (1, 3): 0}),
    (PIPES + "[ valve ]\nv b c\n[NOTES]\nsee a", "length", {("a", "b"): 5, ("b", "c"): 0}),
    ("*Vertices 3\n*Arcs\n1: 1 2 0,5\n2:2 3 l x\n", "length", {(1, 2): HALF, (2, 3): 1}),
    ("strict graph { a -- b [len=1]; edge [len=2]; b -- a; b -- c; c -- b [len=5e-1] }", "len", {("a", "b"): 1, ("b", "c"): HALF}),
    ("digraph { a -> b [key=k len=1]; a -> b [key=k len=9]; a -> b [len=8]; b -> a [key=k len=3] }", "len", {("a", "b"): 8, ("b", "a"): 3}),
    ("graph { subgraph s {} edge [len=2] subgraph s { a -- b } }", "len", {("a", "b"): 2}),
    (graphml(AB + '<edge source="a" target="b"><data key="d"> 0.5 </data></edge><edge source="b" target="c" directed="1"/>'), "length", {("a", "b"): HALF, ("b", "a"): HALF, ("b", "c"): 7}),
    (graphml('<node id="n"><graph edgedefault="directed">' + AB + '<edge source="a" target="b"/></graph></node>'), "length", {("a", "b"): 7}),
    (graphml(AB + '<edge id="e" source="a" target="b"/><edge id="e" source="a" target="b"><data key="d">9</data></edge>'), "length", {("a", "b"): 7}),
    (gexf('<edge source="a" target="b" weight="0.5"/><edge source="b" target="c"/>'), "weight", {("a", "b"): HALF, ("b", "c"): 1}),
    (gml('directed "0" Edge [ Source 1 Target 2 length 5E-1 note NaN ]'), "length", {(1, 2): HALF}),
    (gml("edge [ source 1 target 2 directed 1 w 1 ] edge [ source 2 target 3 w 2 ]"), "w", {(1, 2): 1, (2, 3): 2, (3, 2): 2}),
    (MTX + "3 3 3\n2 1 0,5\n3 1 5D-1\n3 2 0,0\n", "length", {(1, 2): HALF, (1, 3): HALF}),
    ('{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b", "directed": false, "w": 1}]}}', "w", {("a", "b"): 1}),
]  # fmt: skip


@pytest.mark.parametrize(("content", "name", "expected"), READ, ids=range(len(READ)))
def test_it_is_read(content, name, expected):
    assert lengths(load(content), name) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CASE + "if cut, mpc.branch(1, 11) = 0; end", "line 6: the table branch is computed .* savecase"),
        (CASE + "for k = 1:2\n mpc.branch(k, BR_STATUS) = 0;\nend", "line 7: the table branch"),
        (CASE + "k = 1; if cut, k = 2; end\nmpc.branch(k, 11) = 0;", "line 7: the table branch"),
        (CASE + "mpc.branch(1, column) = 0;", "line 6: the table branch"),
        (CASE + "mpc.branch(:, 5) = [];", "line 6: the table branch"),
        (CASE + "mpc.branch(1, 11) -= 1;", "line 6: the table branch"),
        (CASE + "mpc = ext2int(mpc);", "line 6: the case is computed"),
        (CASE + "mpc.('branch')(1, 11) = 0;", "line 6: the case is computed"),
        (CASE + "apply_outages", "line 6: the case is computed"),
        (CASE + "eval('mpc.branch(1, 11) = 0')", "line 6: the case is computed"),
        (CASE + "mpc.line3p = [1 1 3 1 1 9];", "line 6: the table line3p is not read"),
        (CASE.replace("2 4 0", "2 * 4 0").replace("2 8", "2 * 8"), "line 5: the table branch"),
        (CASE.replace("2 4 0", "2,5 4 0").replace("2 8", "2,5 8"), "line 5: .* decimal commas"),
        (PIPES + "[PUMSP]\nu b c", r"line 8: this looks like a link, but \[PUMSP\]"),
        (PIPES.replace("c 1", "# more to come"), "line 4: expected a node and its height"),
        ("*Vertices 2\n*Edges\n*Partition p\n*Vertices 2\n1\n1\n*Edges\n1 2\n", r"line 7: expected \*Network"),
        ("graph {\na -- b [len=1,5] }", "line 2: .*decimals need a point"),
        (graphml(AB + '<hyperedge><endpoint node="a"/></hyperedge>'), "line 3: <hyperedge> is not read"),
        (graphml(AB + '<Edge source="a" target="b"/>'), "line 3: <Edge> is not read"),
        (graphml('<node id="a"><locator href="b"/></node>'), "line 3: <locator> is not read"),
        (graphml('<xi:include href="more.xml"/>'), "line 3: <include> is not read"),
        ('<!DOCTYPE graphml [<!ENTITY more SYSTEM "more.xml">]>' + graphml("&more;"), "line 3: an entity"),
        (graphml("<node/>"), "line 3: expected id="),
        (graphml('<edge source="a" target="b" directed="maybe"/>'), "line 3: expected true or false"),
        (graphml("<node id='a'><graph>" * 900), "line 3: .* nested more than 100 deep"),
        (gexf('<link source="a" target="b"/>'), "line 2: <link> is not read"),
        (gml("link [ source 1 target 2 ]"), "line 2: the list link is not read"),
        (gml("node [ id 4 graph [ node [ id 5 ] ] ]"), "line 2: the list graph is not read"),
        (gml("] edge [ source 1 target 2"), "line 2: the list edge is not read"),
        (gml("edge [ source 1 target 2 target 3 ]"), "line 2: .* one target"),
        (gml("a [ " * 900), "line 2: .* nested more than 100 deep"),
        (MTX.replace("real", "pattern") + "% 3 3 1\n2 1\n", "line 3: expected the size .* no comment"),
        (MTX + "3 3 1\n2 1 0x5\n", "line 3: expected a number"),
        (MTX + "3 3 1\n2 1 1,500\n", "line 3: .*--decimal"),
        (MTX + "3 3 1\n2.5 1 1\n", "line 3: expected a vertex number"),
        ('{"a": ["b"], "b": ["a"], "a": []}', "two values for 'a'"),
        ('{"nodes": [1, 2, 3], "links": [[1, 2]], "edges": [[2, 3]]}', "'edges' would be left out"),
        ('{"nodes": [' + "[" * 900 + "]" * 900 + '], "links": []}', "nested"),
    ],
    ids=lambda value: value[-30:],
)  # fmt: skip
def test_it_is_refused_with_its_line(content, message):
    with pytest.raises(ds.InputError, match=message):
        load(content)


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 2\n*Edges\n1 2 NaN\n",
        "*Vertices 2\n*Edges\n1 2 1,500\n",
        gml("edge [ source 1 target 2 length 0,5 ]"),
        gml("edge [ source 1 target 2 length 1 length 2 ]"),
        graphml(AB + '<edge source="a" target="b"><data key="d">1</data><data key="d">2</data></edge>'),
        CASE + "mpc.branch(:, 4) = mpc.branch(:, 4) * 2 + 1;",
        CASE + "mpc.branch(:, 4) = abs(mpc.branch(:, 3));",
    ],
    ids=range(7),
)  # fmt: skip
def test_a_doubtful_length_is_refused_only_if_it_is_used(content):
    graph = load(content)
    assert edges(graph)
    with pytest.raises(ds.InputError, match="length: "):
        graph.edge_lengths("x" if graph.format == "matpower" else "length")


@pytest.mark.parametrize(
    ("code", "buses", "loads"),
    [
        ("mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", [2], [0, 0, Decimal("0.5")]),
        ("mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(0.8)); mpc.bus(3, PD) = 0;", [2], [0, 0, 0]),
        ("mpc.gen(1, GEN_STATUS) = 0;", [1, 2], [0, 0, 500]),
        ("mpc.storage = [2" + " 1" * 16 + "];", [], [0, 0, 500]),
    ],
)
def test_loads_and_injections_follow_the_code(code, buses, loads):
    graph = load(CASE + code)
    assert graph.sets["zero-injection"] == buses
    assert list(graph.attributes["load"].values()) == loads


def test_loads_that_code_computes_are_left_out():
    with pytest.warns(UserWarning, match="load and zero-injection can't be used, as line 6"):
        graph = load(CASE + "mpc.bus(:, PD) = rand(3, 1);")
    assert (graph.sets, graph.attributes, edges(graph)) == ({}, {}, {(1, 2), (2, 3)})


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CASE + "mpc.branch(:, 4) = mpc.branch(:, 4) / 2;", "as its code changes them, from line 6"),
        (CASE + "mpc.ne_branch = [1 3];", "left out: the table ne_branch"),
        (PIPES + "p2 b c 1\n[WELLS]\nw 3", r"left out, .* \[WELLS\]"),
        (PIPES, "nodes on no link, such as 'c'"),
        (graphml(AB + '<edge source="a" target="B"/>'), "no node is made a vertex, as on line 3"),
        (graphml(AB + AB), "share an id"),
        (gexf("").replace("<graph", '<graph mode="dynamic"'), "times are ignored"),
        (MTX.replace("real", "pattern") + "2 2 1\n2 1 5\n", "further ones are ignored"),
    ],
    ids=range(8),
)  # fmt: skip
def test_what_may_be_meant_gets_a_note(content, note):
    with pytest.warns(UserWarning, match=note):
        load(content)


@pytest.mark.parametrize("stored", [np.asarray, coo_array])
@pytest.mark.parametrize("unit", [1, 0.25, 1j])
@pytest.mark.parametrize("mirror", [0, 1, -1])
def test_matrix_market_is_read_as_scipy_writes_it(stored, unit, mirror):
    drawn = np.random.default_rng(1).integers(0, 3, (7, 7)) * unit
    matrix = drawn + mirror * drawn.T
    scipy.io.mmwrite(file := io.BytesIO(), stored(matrix))
    graph = load(file.getvalue(), directed=True)
    expected = {(u + 1, v + 1): x for (u, v), x in np.ndenumerate(matrix) if x and u != v}
    assert edges(graph) == set(expected)
    assert unit == 1j or mirror < 0 or lengths(graph) == expected


def test_line_graphs_of_line_graphs_have_a_limit():
    assert len(ds.load("line:" * 10 + "cycle:5")) == 5
    with pytest.raises(ds.UnsupportedError, match="at most 10 times"):
        ds.load("line:" * 40 + "cycle:5")
