"""What a table means: what is no edge, workbooks, numbers, and the columns of vertex data."""

import io
import json
import re
import warnings
import zipfile
from pathlib import Path

import pytest
from reading import edges, lengths, load

import domsolve as ds
from domsolve.formats.workbooks import sheet_as_csv

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PATH = {(1, 2), (2, 3)}
FANO = "7 7\n1 2 3\n1 4 5\n1 6 7\n2 4 6\n2 5 7\n3 4 7\n3 5 6\n"
POINTS = "-1.078,53.959\n-1.121,53.965\n-1.078,53.959\n"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (FANO, {}, "line 2: .* --format sets"),
        (FANO, {"header": True}, "--format sets"),
        ("5 2\n4 1 3 2\n5 2 1 4\n", {}, "--format sets"),
        ("2 3\n1 1 1\n2 1 2\n2 2 3\n", {}, "line 1: .* --format scp"),
        ("2 4\n1 1 1 1\n3 1 2 3\n3 2 3 4\n", {}, "--format scp"),
        ("9 3\n1 2 3\n1 4\n2 5 8\n", {"header": True}, "--format sets"),
        (POINTS, {}, "coordinates"),
        ("a,-1.078,53.959\nb,-1.121,53.965\n", {"ignore_extra_columns": True}, "coordinates"),
        ("a,-1.078,53.959\nb,-1.121,53.965\n", {"columns": "2,3"}, "coordinates"),
        ("lon,lat\n1,53\n2,54\n", {}, "line 2: this looks like a point's coordinates"),
        ("lon,lat\n" + POINTS, {}, "coordinates"),
        ("lon,lat\n1,53\n2,54\n", {"header": True}, "coordinates"),
        ("x,y\n1.5,2.5\n1.5,3.5\n", {"header": True}, "coordinates"),
        ("id,long,lat\na,1.5,53.1\nb,1.7,53.2\n", {}, "places, not edges$"),
        ("id,long,lat\na,1.5,53.1\nb,1.7,53.2\n", {"columns": "long,lat"}, "coordinates"),
        ("town,land,Lat,Lng\na,uk,53.1,1.5\nb,uk,53.2,1.7\n", {}, "places"),
        ("from,to,km\nname,name,km\nab,cd,3\ncd,ef,4\n", {}, "line 2: .* units"),
        ("from,to,r\nbus,bus,pu\n[no],[no],[1]\n1,2,3\n2,3,4\n3,4,5\n", {}, "line 2: .* units"),
        ("p,q,r\nno.,no.,ohm\n1,2,3\n2,3,4\n", {"columns": "p,q"}, "line 2: .* units"),
        ("p,q,gene_set_a,gene_set_b\n1,2,u,v\n2,3,v,u\n", {}, "which two"),
        ("from_depot,to_depot,from_city,to_city\n1,2,x,x\n2,3,x,y\n", {}, "which two"),
        ("from,to\na,b\nb,#N/A\n", {}, "line 3: .* #N/A"),
        ('{"r": {"p": 1, "q": 2}, "s": {"p": 2}, "t": {"p": 3}}', {"columns": "1,2"}, "by name"),
    ],
)
def test_what_may_be_no_table_of_edges_is_refused(content, options, message):
    with pytest.raises(ds.InputError, match=message):
        load(content, **options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("3 2\n1 2 3\n2 3 1\n", {"ignore_extra_columns": True}),
        ("3 2\n1 2 1\n2 3 1\n", {}),
        ("p,q,lat,lon\n1,2,53.1,1.5\n2,3,53.2,1.7\n", {}),
        ("from_bus,to_bus,from_zone,to_zone\n1,2,x,x\n2,3,x,y\n", {}),
        ("Ends,,Values\nfrom,to,km\n1,2,5\n2,3,6\n", {}),
        ('"","from","to"\n"1",1,2\n"2",2,3\n', {}),
        ('{"7": {"from": 1, "to": 2}, "9": {"to": 3, "from": 2}}', {}),
        ('{"7": {"p": 1, "q": 2}, "9": {"p": 2, "q": 3}}', {"columns": "1,2"}),
        ('{"r": {"p": 1, "q": 2}, "s": {"p": 2, "q": 3}}', {"columns": "p,q"}),
        ('{"from": {"0": 1, "1": 2}, "to": {"1": 3, "0": 2}}', {}),
        ("\n" * 200_000 + "1 2\n" + " \n" * 200_000 + "2 3\n", {}),
        (";;\n" * 300 + "from;to;\n1;2;\n2;3;\n" + ";;\n" * 100_000, {}),
    ],
    ids=lambda given: str(given)[:40],
)
def test_tables_that_are_like_those_are_read(content, options):
    assert edges(load(content, **options)) == PATH


def test_triples_are_sets_to_be_hit():
    assert ds.solve(load(FANO, format="sets")).value == 3


@pytest.mark.parametrize(
    "content",
    [
        "left,right\nann,bob\nbob,cy\n",
        "left,right\nann,bob\nbob,\n,cy\n",
        "left,right,kind\nann,bob,x\nbob,cy,ann\n",
        "name,weight\nann,x\nbob,y\n",
        "Friends\nann,bob,3\nbob,cy,4\n",
        "Friends\nann,bob\nbob,cy\ncy\n",
        "9 2\n1 3\n3 4\n",
        "a b 3\nb c 4\n",
        "a b 3\nb c 4\nc\n",
        "lon,lat\n" + POINTS,
    ],
)
def test_advice_that_is_followed_gives_a_graph(cli, content):
    code, _, error = cli("generate -", content)
    assert (code, error.count("\n")) == (2, 1)
    for flags in re.findall(r"--(?:no-header|header|ignore)[\w-]*(?: --\S+(?: A,B)?)*", error):
        assert cli(f"generate - {flags.replace('A,B', '1,2')}", content)[0] == 0


def workbook(rows, formatted=(), edit=lambda xml: xml):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in rows:
        book.active.append(row)
    for cell in formatted:
        book.active[cell].number_format = "0.00"
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(edited := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)))
    return edited.getvalue()


def storing(value):
    return lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, xml)


def test_a_formula_counts_by_its_stored_value_and_needs_one_only_if_it_is_used():
    rows = [["from", "to"], [1, 2], [2, "=B2+1"]]
    assert edges(load(workbook(rows, edit=storing(3)))) == PATH
    for content in (workbook(rows), workbook(rows, edit=storing(0)), workbook([[], *rows[1:]])):
        with pytest.raises(ds.InputError, match="line 3: a formula has no stored value"):
            load(content)
    graph = load(workbook([["from", "to", "km"], [1, 2, 5], [2, 3, "=C2"]]))
    assert edges(graph) == PATH
    with pytest.raises(ds.InputError, match="line 3: a formula has no stored value"):
        graph.edge_lengths("km")


def test_cells_that_are_only_formatted_or_far_away_take_no_room():
    far = ["B1048576", *(f"XFD{row}" for row in range(1, 500))]
    content = workbook([[1, 2], [2, 3], {"A": 3, "B": 4, "XFD": 9}], far)
    assert sheet_as_csv("book", content, None, lambda row: False) == b"1,2\n2,3\n3,4,9\n"


def test_a_point_before_three_digits_is_asked_about_beside_decimal_commas():
    content = "from;to;m;load\n1;2;1.200;3\n2;3;300;2,5\n"
    with pytest.raises(ds.InputError, match=r"line 2: is 1\.200 .* has 2,5\? Say --decimal"):
        load(content).edge_lengths("m")
    assert lengths(load(content, decimal=","), "m") == {(1, 2): 1200, (2, 3): 300}
    with pytest.warns(UserWarning, match="read as a fraction"):
        load(content.replace("2,5", "2")).edge_lengths("m")
    with warnings.catch_warnings(action="ignore"):
        assert max(lengths(load('from,to,m\n"1,1","1,2",1.500\n'), "m").values()) == 1.5


SITES = "vertex,Cost (k),people,open,weight_kg\n0,1,9,yes,1\n1,7,1,,1\n2,2,1,x,1\n"


@pytest.mark.parametrize(
    ("content", "flags", "value"),
    [
        ('"","ID","weight"\n"1",2,1\n"2",0,1\n"3",1,7\n', "", 2),
        ('"","weight"\n"2",1\n"0",1\n"1",7\n', "--vertex-column 1", 2),
        ("id,name,weight\n7,0,1\n8,1,7\n9,2,1\n", "--vertex-column Name", 2),
        ('"vertex","demand","weight"\n0,1,\n1,1,\n', "", 1),
        (SITES, "--weight 'cost (K)'", 3),
        (SITES, "--weight people --candidates open", 10),
        (SITES, "--weight people --require open", 10),
        (SITES, "--weight people --exclude open --targets open", 1),
        (SITES, "--variant coverage --budget 1 --weight 'Cost (k)' --profit people", 10),
        ("vertex,zi\n1,1\n", "--variant power --propagating zi --exclude 1", 1),
        ("vertex,targets\n1,0\n", "--targets targets", 0),
    ],
)
def test_the_flags_name_columns_of_the_vertex_data(cli, content, flags, value):
    Path("data.csv").write_text(content)
    code, out, error = cli(f"solve path:3 --vertex-data data.csv {flags} --json")
    assert (code, error * code) == (0, "")
    assert json.loads(out)["value"] == value


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--weight peeple", "did you mean 'people'"),
        ("--weight people --targets opne", "did you mean 'open'"),
        ("--weight people --targets people", "line 2: expected yes or no"),
        ("--vertex-column 9", "unknown column '9'"),
    ],
)
def test_a_column_that_does_not_fit_its_flag_is_refused(cli, flags, message):
    Path("data.csv").write_text(SITES)
    code, _, error = cli(f"solve path:3 --vertex-data data.csv {flags}")
    assert code == 2
    assert message in error


@pytest.mark.parametrize(
    "content",
    [
        "chosen,vertex\n0,0\n0,1\n1,2\n",
        "Sites\n\nvertex;chosen\n0;0\n2;1\n",
        "vertex chosen\n2 1\n",
    ],
)
def test_a_table_of_chosen_vertices_is_not_read_as_a_list(cli, content):
    Path("set.csv").write_text(content)
    assert cli("verify path:4 set.csv --targets 1,3 --max-size 1")[0] == 0
    assert json.loads(cli("solve path:4 --require @set.csv --targets 3 --json")[1])["value"] == 1


def test_the_other_columns_of_a_solution_are_not_taken_for_vertices(cli):
    Path("set.csv").write_text("vertex,cost\n0,2\n")
    assert "line 1: a table needs a column 'chosen'" in cli("verify path:4 set.csv")[2]
