"""No file or result is lost, and no flag is dropped."""

import csv
import io
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import domsolve as ds
from domsolve.runtime.files import replacing

GRAPH = "a b\nb c\nc d\n"


def shell(line, folder):
    """`ds` is the command."""
    script = f'set -o pipefail; ds() {{ {shlex.quote(sys.executable)} -m domsolve "$@"; }}; {line}'
    env = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"}  # it would be cut
    done = subprocess.run(["bash", "-c", script], cwd=folder, env=env, capture_output=True)
    assert b"Traceback" not in done.stderr
    return done.returncode, done.stdout.decode(), done.stderr.decode()


@pytest.mark.parametrize(
    "flags",
    [
        "g.svg --certificate g.svg",
        "line:g.svg --certificate g.svg",
        "g.svg --certificate link",
        "g.svg --plot g.svg",
        "g.svg --checkpoint g.svg",
        "path:4 --require @g.svg --plot g.svg",
        "path:4 --checkpoint g.svg --plot ./g.svg",
    ],
)
def test_an_output_never_replaces_an_input_or_another_output(cli, flags):
    text = "1\n" if "@" in flags else GRAPH
    Path("g.svg").write_text(text)
    Path("link").symlink_to("g.svg")
    code, _, error = cli(f"solve {flags}")
    assert (code, "choose another name" in error, Path("g.svg").read_text()) == (2, True, text)


def test_nor_does_it_from_python_or_through_a_redirection(tmp_path):
    (path := tmp_path / "g.txt").write_text(GRAPH)
    with pytest.raises(ds.InputError, match="is an input"):
        ds.solve(ds.load(path), certificate=path)
    assert shell("ds solve - --certificate g.txt < g.txt", tmp_path)[0] == 2
    assert shell("ds solve g.txt --certificate p.vipr > p.vipr", tmp_path)[0] == 2
    assert path.read_text() == GRAPH


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "old").write_text("old")
    with pytest.raises(ds.InputError, match="No space"), replacing(path) as file:
        file.write(b"new")
        raise OSError(28, "No space left on device")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.parametrize(
    "line, code, told",
    [
        ("ulimit -f 8; ds export queen:12 --format lp | cat", 2, "no room"),
        ("ulimit -f 8; ds export queen:12 --format wcnf > model", 2, "File too large"),
        ("ulimit -f 200; ds solve queen:8 --certificate p.cnf.xz", 3, "no certificate was written"),
        ("echo 0 > s; ds verify path:5 s | true", 1, ""),
        ("ds solve queen:30 --time-limit 0 | true", 3, ""),
        ("ds solve - <&-", 2, "standard input"),
        ("ds solve path:3 >&-", 2, "standard output"),
    ],
)
def test_a_failure_keeps_its_exit_code(tmp_path, line, code, told):
    result = shell(line, tmp_path)
    assert (result[0], told in result[2]) == (code, True), result[2]


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_the_result_does_not_depend_on_standard_error(tmp_path, redirection):
    code, out, _ = shell(f"ds solve path:3 --gap 5 --explain --output pace {redirection}", tmp_path)
    assert (code, out) == (0, "1\n1\n")


def test_ctrl_c_while_the_command_loads_is_one_line():
    script = (
        "import sys\nclass Stop:\n    def find_spec(self, name, *_):\n"
        "        if name == 'domsolve.cli': raise KeyboardInterrupt\n"
        "sys.meta_path.insert(0, Stop())\nfrom domsolve.__main__ import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "domsolve: interrupted\n")


def test_names_in_a_table_stay_text_and_are_read_back(cli):
    names = ["=1+1", "@SUM(A1)", "+x", "-x", "-5", "a,b"]
    Path("g.json").write_text(str([[name, "hub"] for name in names]).replace("'", '"'))
    code, out, _ = cli("solve g.json --output csv --exclude hub")
    cells = [row[0] for row in csv.reader(io.StringIO(out)) if row[1] == "1"]
    assert (code, cells) == (0, ["'=1+1", "'@SUM(A1)", "'+x", "'-x", "-5", "a,b"])
    assert cli("verify g.json -", out)[:2] == (0, "valid, with value 6\n")


def test_a_carriage_return_does_not_split_a_row():
    from domsolve.output.assignment import as_csv

    graph = ds.Graph.from_edges([("a\rb", "c")])
    rows = list(csv.reader(io.StringIO(as_csv(ds.Problem(graph), ds.solve(graph)), newline="")))
    assert [row[0] for row in rows] == ["vertex", "a\rb", "c"]


@pytest.mark.parametrize(
    "line, code, told",
    [
        ("solve path:4 --checkpoint ''", 2, "--checkpoint was given an empty value"),
        ("solve path:4 --plot ''", 2, "--plot was given an empty value"),
        ("count path:4 --vertex-data ''", 2, "empty value"),
        ("solve path:4 --maximize --minimize", 2, "--maximize and --minimize can't both hold"),
        ("solve path:4 --variant total --variant roman", 2, "can't both hold"),
        ("solve path:4 --variant total --variant total", 0, ""),
        ("solve path:4 --radius 1 --radius 2", 0, "--radius 2 takes the place of --radius 1"),
        ("solve path:4 --gap 5", 0, "a gap of 5 is 500%; for 5%, give 0.05"),
        ("count path:4 --variant paired --checkpoint c", 2, "not one to one"),
    ],
)
def test_no_flag_is_dropped_in_silence(cli, line, code, told):
    result = cli(line)
    assert (result[0], told in result[2], bool(result[2])) == (code, True, bool(told))


def test_one_graph_on_a_pipe_is_a_graph_and_none_is_an_empty_stream(cli):
    assert cli("solve - --plot p.tikz --certificate p.vipr", "Cr\n")[0] == 0
    assert Path("p.tikz").exists() and Path("p.vipr").exists()
    assert "several" in cli("solve - --plot p.tikz", "Cr\nCr\n")[2]
    Path("none.g6").touch()
    for line in ("solve -", "count - --format graph6", "solve none.g6 --json"):
        assert cli(line)[:2] == (0, "")
    assert cli("verify none.g6 -")[0] == 2


def test_a_column_that_may_be_the_missing_cost_is_named(cli):
    Path("d.csv").write_text("vertex,profit,cost\n0,5,9\n1,5,9\n")
    line = "solve path:2 --vertex-data d.csv --variant coverage --budget 9"
    assert "no column gives a weight; --weight can name one of 'cost'" in cli(line)[2]
    assert cli(f"{line} --weight cost")[::2] == (0, "")
