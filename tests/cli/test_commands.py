import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import domsolve as ds

ATLAS = nx.graph_atlas_g()[1:250]
STREAM = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in ATLAS)
TOWNS = 'from,to\n"Old Town",Mill\nMill,<b>$x$&\n<b>$x$&,"a\x1b[31m"\n'


def test_plain_output_draws_the_board(cli):
    code, out, error = cli("solve queen:3")
    assert (code, error) == (0, "")
    assert out.startswith("value:  1 (proven optimal)\nset:    4\nengine: backtrack")
    assert out.endswith("\n. . .\n. Q .\n. . .\n")


def test_a_newer_flag_takes_no_abbreviation_away(cli):
    code, out, _ = cli("solve queen:5 --co --st dd --sh 1/1 --js")
    assert (code, json.loads(out)["shard"]["count"]) == (0, 1)
    assert json.loads(cli("solve path:9 --dem 2 --js")[1])["value"] == 5


def test_json_has_the_fields_of_a_result(cli):
    Path("w.csv").write_text("vertex,weight\n1,0.1\n2,5\n3,0.20000000000000000001\n")
    out = cli("solve - --json --vertex-data w.csv", "p ds 3 2\n1 2\n2 3\n")[1]
    assert '"value": 0.30000000000000000001,' in out
    assert json.loads(out).keys() >= {
        "status",
        "value",
        "bound",
        "vertices",
        "labels",
        "backend",
        "seconds",
    }
    assert json.loads(out)["vertices"] == [1, 3]


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("solve quen:8", 2, "did you mean 'queen'"),
        ("solve queen:x", 2, "expected queen:rows"),
        ("solve queen:8 --variant efficient", 2, "use the variant perfect-code"),
        ("solve queen:8 --variant 2-domination", 2, "use a demand of 2"),
        ("solve queen:8 --backend total", 2, "is a variant, not a backend"),
        ("solve queen:8 --variant totl", 2, "did you mean 'total'"),
        ("solve queen:8 --backend cpsta", 2, "did you mean 'cpsat'"),
        ("solve queen:8 --candidates bordr", 2, "did you mean 'border'"),
        ("solve queen:8 --require 1,64", 2, "'64' is not in the graph"),
        ("solve queen:8 --backend clique", 2, "try backtrack"),
        ("solve queen:8 --backend sat --strategy dd", 2, "different backends"),
        ("solve queen:8 --time-limit -1", 2, "--time-limit"),
        ("solve queen:8 --workers 0", 2, "workers"),
        ("solve queen:8 --shard 0/2", 2, "1 <= I <= N"),
        ("solve queen:8 --plot a.txt", 2, ".png"),
        ("solve queen:8 --checkpoint no/such", 2, "can't write"),
        ("solve queen:8 --variant domatic --checkpoint c", 2, "backtrack takes"),
        ("solve missing.gr", 2, "missing.gr: No such file"),
        ("solve .", 2, "Is a directory"),
        ("slove queen:8", 2, "did you mean 'solve'"),
        ("count queen:9 --all --time-limit 0.2", 3, "incomplete"),
    ],
)
def test_trouble_is_one_line(cli, line, code, message):
    found, out, error = cli(line)
    assert (found, out, error.count("\n")) == (code, "", 1)
    assert message in error


def test_exit_codes(cli):
    assert cli("solve path:3 --max-size 0")[0] == 0
    code, out, _ = cli("solve queen:24 --time-limit 0.3")
    assert (code, "not proven; the proven bound is" in out) == (3, True)
    assert cli("verify path:3 -", "2")[:2] == (1, "invalid: vertex 0 is not dominated\n")


@pytest.mark.parametrize(
    "flags", ["--json", "--output pace", "--output unidom", "--json --variant roman"]
)
def test_verify_reads_what_solve_prints(cli, flags):
    out = cli(f"solve grid:4,5 {flags}")[1]
    variant = "--variant roman" * ("roman" in flags)
    assert cli(f"verify grid:4,5 - {variant}", out)[:2] == (
        0,
        f"valid, with value {11 if variant else 6}\n",
    )


def test_an_unclear_solution_is_not_guessed(cli):
    assert "--solution-format" in cli("verify path:4 -", "1 3")[2]
    assert cli("verify path:4 - --solution-format list", "1 3")[0] == 0
    assert "size of 4" in cli("verify path:9 -", "4\n1\n4\n7\n")[2]


def test_labels_stay_text(cli):
    Path("towns.csv").write_text(TOWNS)
    lines = cli("enumerate towns.csv")[1].splitlines()
    assert '"Old Town" <b>$x$&' in lines
    assert "Mill a\\x1b[31m" in lines
    assert "Mill" not in cli("solve towns.csv --require 'Old Town' --exclude Mill --plot a.svg")[1]
    assert "<b>$x$&" in [node.text for node in ElementTree.parse("a.svg").iter()]


@pytest.mark.parametrize(
    "line",
    ["queen:6", "hexrook:5 --variant domatic", "cycle:900", "path:0", "kneser:5,2 --variant roman"],
)
def test_plots(cli, line):
    assert cli(f"solve {line} --plot a.png")[0] == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("variant", ["dominating", "independent", "total", "perfect"])
def test_a_stream_gives_a_line_for_each_graph(cli, variant):
    others = [nx.cycle_graph(70), nx.path_graph(5)]
    stream = (
        STREAM
        + nx.to_graph6_bytes(others[0])
        + nx.to_sparse6_bytes(others[1], header=False)
        + STREAM
    )
    code, out, _ = cli(f"solve - --json --variant {variant}", stream)
    values = [ds.solve(ds.Problem(graph, variant), "dp").value for graph in ATLAS + others]
    assert (code, [json.loads(line)["value"] for line in out.splitlines()]) == (
        0,
        values + values[:-2],
    )


def test_a_stream_is_answered_as_it_arrives():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-m", "domsolve", "solve", "-"], **pipes) as process:
        for line, answer in (("Cx", "optimal 1: 2"), ("B?", "optimal 3: 0 1 2")):
            print(line, file=process.stdin)
            assert process.stdout.readline().strip() == answer


def test_diffs_rebuild_the_listing(cli):
    current, rebuilt = set(), []
    for line in cli("enumerate grid:3,3 --all --diff")[1].splitlines():
        for word in line.split():
            (current.add if word[0] == "+" else current.remove)(int(word[1:]))
        rebuilt.append(" ".join(map(str, sorted(current))))
    assert rebuilt == cli("enumerate grid:3,3 --all")[1].splitlines()
    assert len(set(rebuilt)) == 291
    assert cli("enumerate grid:3,3 --all --limit 5")[1].splitlines() == rebuilt[:5]


def test_a_closed_pipe_ends_the_run_cleanly():
    words = [sys.executable, "-m", "domsolve", "enumerate", "grid:9,9", "--all"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"0 1 2")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_unidom_flags(cli):
    assert cli("unidom -I queen -n 3")[1] == "1 4 \n-1\n"
    assert cli("unidom -I queen -n 3 -O queen_board")[1] == "_ _ _ \n_ Q _ \n_ _ _ \n\n"
    assert (
        cli("unidom -I border_queen -start 4 -end 6 -S MDD -O output_best -gamma")[1]
        == "2 \n3 \n4 \n"
    )
    graph = cli("unidom -I TG -n 2 -S none -O graph_only")[1]
    assert graph == "3\n2 1 2 \n2 0 2 \n2 0 1 \n\n"
    assert (
        cli("unidom -F force_out 0 1 -F renumber_bfs -O output_best", graph * 2)[1]
        == "1 2 \n1 2 \n"
    )
    parts = [cli(f"unidom -I queen -n 4 -S DD_all -u 2 -res {i} -mod 2")[1] for i in (0, 1)]
    assert len(set("".join(parts).splitlines())) == 12 + 1


def test_completion_knows_the_flags(cli):
    assert "--vertex-data" in cli("completion bash")[1]
