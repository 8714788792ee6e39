import bz2
import contextlib
import gzip
import lzma

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import graphs
from reading import load

import domsolve as ds
from domsolve.formats import FORMATS, source
from domsolve.formats.decomposition import read_decomposition
from domsolve.formats.solutions import read_solution
from domsolve.formats.vertex_data import read_vertex_data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAW = {  # a triangle with a tail
    "pace": "c a paw\np ds 4 4\n1 2\n2 3\n1 3\n3 4\n",
    "dimacs": "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
    "edges": "1 2\n2 3\n1 3\n3 4\n",
    "csv": 'source,target\nZürich,"São Paulo"\n"São Paulo",Köln\nZürich,Köln\nKöln,Oslo\n',
    "adjacency": "4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n",
    "matrix": "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "named matrix": ",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n",
    "graph6": "Cx\n",
    "sparse6": ":CcJ\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 2\n3 1\n4 3\n",
    "tparse": "2 ( 10 20 21 0 20 )\n",
}
PAW["sparse6"] = nx.to_sparse6_bytes(nx.from_graph6_bytes(b"Cx"), header=False).decode()
PAW["gml"] = "\n".join(nx.generate_gml(nx.from_graph6_bytes(b"Cx")))
PAW["graphml"] = "\n".join(nx.generate_graphml(nx.from_graph6_bytes(b"Cx")))
SAVED = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16, no mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


def shape(graph):
    return list(graph.labels), list(graph.successors), graph.directed


def text_of(content):
    return source.Text("input", source.decode("input", content.encode(), None))


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", PAW)
def test_files_as_people_save_them(name, saved):
    clean = load(PAW[name])
    assert sorted(clean.successors.lengths) == [1, 2, 2, 3]
    assert shape(load(SAVED[saved](PAW[name]))) == shape(clean)


@pytest.mark.parametrize("name", ["pace", "dimacs", "edges", "adjacency", "matrix"])
@pytest.mark.parametrize(
    "typed",
    [
        *(lambda text, mark=mark: text.replace(" ", mark) for mark in ("\t", ";", ", ", "   ")),
        str.upper,
        lambda text: "My little network\n" + text,
        lambda text: "# one\n" + text + "# two, three\n",
        lambda text: text.replace("\n", " \n"),
    ],
)
def test_files_as_people_type_them(name, typed):
    assert shape(load(typed(PAW[name]))) == shape(load(PAW[name]))


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ("Roads of 2020\nFrom;To;km\nNew York;b;1,5\n", {}, [("New York", "b")]),
        ("id,target,source\n7,a,b\n", {"directed": True}, [("b", "a")]),
        ("a b 1,5\nb c 2,5\n", {"ignore_extra_columns": True}, [("a", "b"), ("b", "c")]),
        ("a b {'weight': 1, 'x': 2}\nb c {}\n", {}, [("a", "b"), ("b", "c")]),
        ('"a ""x""" b # why\nb c\n', {}, [('a "x"', "b"), ("b", "c")]),
        ("007,7\n7,8\n", {}, [("007", "7"), ("7", "8")]),
        ("5 1000000000000\n-3 5\n", {}, [(-3, 5), (5, 10**12)]),
        ("sep=;\na,1;b\n", {}, [("a,1", "b")]),
        ("left,right\nann,bob\n", {"header": True}, [("ann", "bob")]),
        ("left,right\nann,bob\n", {"header": False}, [("left", "right"), ("ann", "bob")]),
        ("1.0 2\n2.000e+00 3\n", {}, [(1, 2), (2, 3)]),
        ("```csv\n1,2\n```\n", {}, [(1, 2)]),
        ("Links\n,a b,c\na b,0,1\nc,1,0\n", {}, [("a b", "c")]),
        ("&AO\n", {}, [(0, 1)]),
        ("0110\n1000\n1000\n0000\n", {}, [(0, 1), (0, 2)]),
        ("p hs 2 1\n1 2\n", {}, [(1, "set1"), (2, "set1")]),
        ("p sp 2 2\na 1 2 7\na 2 1 7\n", {}, [(1, 2)]),
    ],
)
def test_edges_are_read(content, options, edges):
    assert list(load(content, **options).to_networkx().edges) == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p ds 4 3\n1 2\n2 3\n", "declares 3 edges, but the file has 2"),
        ("p ds 4 2\n1 2\n2\n", "line 3: expected an edge"),
        ("p ds 900 1\n\n1 912\n", "line 3: vertex 912 is out of range; the header declares 900"),
        ("p ds 3 1\n0 1\n", "vertex 0 is out of range"),
        ("p ds 1000000000000 0\n", "beyond the limit"),
        (":~~~~~~~~\n", "beyond the limit"),
        ("4\n2 1 2\n2 0 2\n", "declares 4 vertices"),
        ("0 1\n1 0\n", "--format matrix or --format edges"),
        ("0 1 0\n0 0 1\n0 0 0\n", "--directed or --undirected"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n", "3 rows"),
        ("a b 3\nb c 4\n", "--ignore-extra-columns"),
        ("left,right\nann,bob\nbob,cy\n", "--header"),
        ("3 2\n1 2\n1 3\n", "--header"),
        ("1 2\n2 3\n3\n", "line 3: expected two vertices"),
        ("a,b\nb,c\nc a\nc,d\n", "line 3"),
        ('a,b\n"b,c\n', "line 2: a quoted field"),
        ("Cx\nC\n", "line 2"),
        ("Cx\nCx\n", "several"),
        ("2 ( 10 ( 21 )", "never closed"),
        ("2 ( 10\n 31 )", "line 2"),
        ("<graphml><graph>", "not valid GraphML"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "Matrix Market"),
        ("", "no edges"),
        ("source,target\n", "no edges"),
        ("1,2\n#N/A,3\n", "line 2: expected a vertex"),
        ("é,a\nà,é\n".encode() + b"\xff,a\n", "line 3: not utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0", "text"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "can't be read"),
    ],
)
def test_what_is_wrong_or_unclear_is_said(content, message):
    with pytest.raises(ds.InputError, match=message):
        load(content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Lima Oslo\nOslo LIMA\n", "line 2: 'LIMA' is read as a vertex other than 'Lima'"),
        ("1 2\n2 3\n3 4\nNaN 1\n4 1\n", "line 4: 'NaN' .* most are numbers"),
        ("Köln Oslo\n".encode("cp1252"), "Windows-1252"),
    ],
)
def test_a_doubtful_reading_comes_with_a_note(content, note):
    with pytest.warns(UserWarning, match=note):
        load(content)


def test_names_match_in_any_case_that_fits_one_vertex():
    graph = ds.Graph.from_edges([("Oslo", "a"), ("a", "A")])
    text = text_of("Roman\nLABEL;Note;Vertex\n2.0;x;OSLO\n1;;A\n")
    assert read_solution(text, graph, True, None) == [{"Oslo": 2, "A": 1}]


def test_a_file_that_expands_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(source, "MAX_INPUT_BYTES", 1 << 20)
    for start in (b"1 2\n", b"Cx\n"):
        with pytest.raises(ds.UnsupportedError, match="larger than the limit"):
            load(gzip.compress(start + b"1" * (1 << 22)))


def test_balls_that_do_not_fit_are_refused(monkeypatch):
    monkeypatch.setattr("domsolve.model.compiling.reach.MAX_BALL_ENTRIES", 1000)
    with pytest.raises(ds.UnsupportedError, match="won't fit in memory"):
        ds.solve(ds.Problem(ds.load("grid:9,9"), radius=9))


def test_a_hitting_set_is_a_restricted_domination_problem():
    assert ds.solve(load("p hs 4 3\n1 2\n2 3\n4\n")).vertices == {2, 4}


@pytest.mark.parametrize("name", [name for name, known in FORMATS.items() if known.write])
@given(graphs(12))
def test_what_is_written_reads_back(name, graph):
    graph = ds.Graph.from_networkx(nx.disjoint_union(nx.path_graph(3), graph))
    text = "\n".join(FORMATS[name].write(graph))
    assert (
        list(load(text).successors)
        == list(load(text, format=name).successors)
        == list(graph.successors)
    )


@pytest.mark.parametrize(
    "content",
    [
        "vertex,weight\n0,1.5\n1,2000\n",
        "Costs\n\nVERTEX;Note;Weight\n1;x;2.000\n0;;1,5\n",
        'weight\tvertex\n"1.50"\t0\n2,000.0\t1.0',
        "vertex weight\n0 1,5\n1 2e3\n",
    ],
)
def test_vertex_data(content):
    assert read_vertex_data(text_of(content), ds.load("path:2")) == {"weight": [1.5, 2000]}


def test_vertex_data_may_leave_cells_empty():
    text = text_of("vertex,weight,demand,profit,propagating,radius\n0,,2,1.5,Yes,2.5\n1,3,,,0\n")
    assert read_vertex_data(text, ds.load("path:3"), lengths=True) == {
        "weight": [None, 3, None],
        "radius": [2.5, None, None],
        "demand": [2, None, None],
        "profit": [1.5, None, None],
        "propagating": [True, False, None],
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("vertex,weight\n0,1\n5,1\n", "line 3: vertex '5' is not in the graph"),
        ("vertex,weight\n0,1\n0,2\n", "only once"),
        ("vertex,demand\n0,-1\n", "whole number, 0 or more, as demand"),
        ("vertex,propagating\n0,maybe\n", "line 2: expected yes or no"),
        ("vertex,weight\n0,1,5\n1,2\n", "line 2: expected 2 columns"),
        ("vertex;weight\n0;1,500\n1;2\n", "--decimal"),
        ("vertex,weigth\n0,1\n", "did you mean 'weight'"),
        ("vertex,radius\n0,1.5\n", "whole number"),
        ("0,1\n1,1\n", "header"),
    ],
)
def test_bad_vertex_data(content, message):
    with pytest.raises(ds.InputError, match=message):
        read_vertex_data(text_of(content), ds.load("path:2"))


@pytest.mark.parametrize(
    "content",
    [
        "1 4 7",
        "c best\n3\n1\n4\n7\n",
        "vertex\n1\n4\n7",
        "[1, 4, 7]",
        "1;4;7",
        "4 0 1 4 7\n3 1 4 7\n-1\n",
        '{"vertices": [1, 4, 7]}',
    ],
)
def test_solution_files(content):
    assert read_solution(text_of(content), ds.load("path:9"), False, None) == [[1, 4, 7]]


WORDS = [
    *'0123 \n\t,;"()#%ceps~?&:=-.[]{}é',
    "p ds ",
    "p hs ",
    "s td ",
    "b ",
    "vertex",
    "weight",
    "99999999999999999999",
    "\n1 2\n",
    "A_",
]
noise = st.lists(st.sampled_from(WORDS), max_size=25).map("".join)


@st.composite
def damaged(draw):
    text = draw(
        st.sampled_from(["", *PAW.values(), "vertex,weight\n0,1\n1,2\n", "s td 1 2 2\nb 1 1 2\n"])
    )
    at = draw(st.integers(0, len(text)))
    return text[:at] + draw(noise) + text[at + draw(st.integers(0, 4)) :]


@settings(max_examples=3000)
@given(
    damaged() | st.binary(max_size=30),
    st.none() | st.sampled_from(list(FORMATS)),
    st.sampled_from([None, True, False]),
)
def test_any_input_gives_a_graph_or_our_error(content, name, header):
    with contextlib.suppress(ds.InputError), pytest.MonkeyPatch.context() as patch:
        patch.setattr("domsolve.runtime.limits.MAX_VERTICES", 10_000)
        graph = load(content, format=name, header=header)
        assert len(graph.successors) == len(set(graph.labels))
        assert graph.successors.items.max(initial=-1) < len(graph)


@settings(max_examples=1500)
@given(damaged(), st.integers(0, 3))
def test_any_other_input_gives_data_or_our_error(tmp_path_factory, content, which):
    graph = ds.load("path:2")
    with contextlib.suppress(ds.InputError):
        if which == 3:
            (path := tmp_path_factory.getbasetemp() / "fuzz.td").write_text(content)
            assert sorted(read_decomposition(path, graph)) == [0, 1]
        elif which == 2:
            assert all(
                len(column) == 2 for column in read_vertex_data(text_of(content), graph).values()
            )
        else:
            assert all(
                set(read) <= {0, 1} for read in read_solution(text_of(content), graph, which, None)
            )
