"""Attempts to fool the checker of certificates."""

import gzip
import random
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import domsolve as ds
from domsolve.checking.certificates import vipr
from domsolve.checking.certificates.statement import Statement

SAMPLES = Path(__file__).parent.parent / "samples"
QUEENS = ds.load("queen:5")
TEXT = (SAMPLES / "certificate-1.vipr").read_text()
HEAD, STEPS = TEXT[: TEXT.index("DER")], TEXT[TEXT.index("DER") :].splitlines()[1:]


@pytest.fixture
def judge(tmp_path):
    def call(text, problem=QUEENS):
        (tmp_path / "proof").write_bytes(text if isinstance(text, bytes) else text.encode())
        return ds.verify_certificate(problem, tmp_path / "proof")

    return call


def proof(steps, head=HEAD):
    return f"{head}DER {len(steps)}\n" + "".join(f"{step}\n" for step in steps)


def head_for(problem, labels):
    labels = None if labels is None else np.array(labels)
    return "".join(f"{line}\n" for line in vipr.head(Statement(problem, labels)))


def test_the_sample_of_each_format_is_still_accepted(judge):
    assert proof(STEPS) == TEXT
    assert judge(TEXT) and judge(TEXT).value == 3
    assert judge(TEXT.replace("\n", " \r\n") + "\n")
    clausal = ds.Problem(ds.load("cycle:4"), "perfect-code")
    verdict = ds.verify_certificate(clausal, SAMPLES / "certificate-1.cnf")
    assert (verdict.reason, verdict.value, bool(verdict)) == (None, None, False)
    assert re.search(r"NOT checked.* drat-trim \S+1\.cnf \S+1\.drat", str(verdict))


def test_the_order_of_the_vertices_does_not_matter(judge):
    edges = list(QUEENS.to_networkx().edges)
    random.Random(1).shuffle(edges)
    assert judge(TEXT, nx.Graph(edges))


def test_an_empty_proof_is_rejected(judge):
    for text in ("", HEAD, proof([]), proof(["d G 3 OBJ { lin 0 } -1"])):
        assert not judge(text)


def test_a_file_that_is_cut_off_is_rejected(judge):
    ends = [*range(0, len(TEXT) - 10, 97), *range(len(TEXT) - 10, len(TEXT) - 1)]
    assert [end for end in ends if judge(TEXT[:end])] == []
    assert judge(gzip.compress(TEXT.encode()))
    assert not judge(gzip.compress(TEXT.encode())[:-5])


def test_any_changed_multiplier_is_rejected(judge):
    words = STEPS[at := next(i for i, step in enumerate(STEPS) if "lin" in step)].split()
    places = range(words.index("lin") + 3, len(words) - 2, 2)
    assert len(places) > 5
    for place in places:
        changed = " ".join([*words[:place], str(int(words[place]) + 1), *words[place + 1 :]])
        assert not judge(proof([*STEPS[:at], changed, *STEPS[at + 1 :]]))


def test_any_dropped_step_or_branch_is_rejected(judge):
    for at, step in enumerate(STEPS[:-1]):  # the last only restates the one before
        assert not judge(proof(STEPS[:at] + STEPS[at + 1 :]))
        if "asm" not in step:
            assumed = re.sub(r"\{.*\}", "{ asm }", step)
            assert not judge(proof([*STEPS[:at], assumed, *STEPS[at + 1 :]]))
        if "uns" in step:
            one_side = re.sub(r"uns (\d+) .*\}", r"lin 1 \1 1 }", step)
            assert not judge(proof([*STEPS[:at], one_side, *STEPS[at + 1 :]]))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"CON 75 50\n((?:.*\n){74}).*\n", r"CON 74 50\n\1"),  # a row dropped
        (r"CON 75 50\n((?:.*\n){75})", r"CON 76 50\n\1more G 3 OBJ\n"),  # one added
        (r"least_0 G 1", "least_0 G 2"),
        (r"high_x_0 L 1", "high_x_0 L 0"),
        (r"INT 25\n0 ", "INT 24\n"),
        (r"OBJ min\n25 0 1", "OBJ min\n25 0 2"),
        (r"OBJ min", "OBJ max"),
        (r"x_0\nx_1\n", "x_1\nx_0\n"),
        (r"range 3 3", "range 2 3"),
        (r"range 3 3", "range -inf 3"),
        (r"range 3 3", "range 3 inf"),
        (r"optimal 3", "optimal 4"),
        (r"optimal 3", "infeasible"),
        (r"best 3 \d+ 1", "best 2"),
        (r"solution x_\d+", "solution"),
        (r"solution x_\d+", "solution x_99"),
        (r"certificate 1", "certificate 2"),
        (r"G 3 OBJ", "G 2 OBJ"),
        (r"\Z", "d G 4 OBJ { asm } -1\n"),
    ],
)
def test_another_statement_or_a_weaker_claim_is_rejected(judge, old, new):
    changed = re.sub(old, new, TEXT, count=1)
    assert changed != TEXT
    assert not judge(changed)


@pytest.mark.parametrize(
    "options",
    [
        {"variant": "total"},
        {"variant": "independent"},
        {"variant": "roman"},
        {"weight": [0.5] * 25},
        {"weight": [2] + [1] * 24},
        {"targets": range(24)},
        {"radius": 2},
        {"connected": True},
        {"maximize": True},
    ],
    ids=str,
)
def test_another_problem_is_rejected(judge, options):
    assert not judge(TEXT, ds.Problem(QUEENS, **options))


def test_another_graph_is_rejected(judge):
    graph = QUEENS.to_networkx()
    graph.add_edge(0, 7)
    assert "does not state this problem" in judge(TEXT, graph).reason
    assert not judge(TEXT, ds.load("queen:6"))


def test_a_true_proof_does_not_make_a_larger_set_optimal(judge):
    best = [int(word[2:]) for word in re.search("solution (.*)", TEXT)[1].split()]
    labels = np.isin(range(25), [*best, min(set(range(25)) - set(best))]).astype(int)
    assert "claim" in judge(proof(STEPS, head_for(ds.Problem(QUEENS), labels))).reason


# On one edge, the constraints are x >= 0, x <= 1, y >= 0, y <= 1 and x + y >= 1.
EDGE = ds.Problem(ds.load("path:2"), targets=[0])
LOW, HIGH = "a L 0 1 0 1 { asm } -1", "b G 1 1 0 1 { asm } -1"


@pytest.mark.parametrize(
    ("reason", "steps"),
    [
        ("wrong sign", ["d G 3 2 0 3 1 1 { lin 2 1 2 4 1 } -1"]),
        ("does not give", ["d G 2 OBJ { lin 2 1 1 3 1 } -1"]),
        ("does not give", ["d G 2 OBJ { rnd 1 4 1 } -1"]),
        ("does not give", ["d E 1 OBJ { lin 1 4 1 } -1"]),
        ("does not give", ["d G 1 0 { lin 2 0 -1 1 1 } -1"]),
        ("whole", ["d G 1 2 0 1/2 1 1/2 { rnd 1 4 1/2 } -1"]),
        ("out of range", ["d G 2 OBJ { lin 1 5 1 } -1"]),
        ("out of range", ["d G 2 OBJ { lin 1 -1 2 } -1"]),
        ("out of range", ["d G 1 1 2 1 { asm } -1"]),
        ("expected", ["d G 2 OBJ { lin 2 4 1 4 1 } -1"]),
        ("expected", ["d G nan OBJ { lin 1 4 1 } -1"]),
        ("expected", ["d G 2 OBJ { lin 1 4 1/0 } -1"]),
        ("rules are", ["d L 1 OBJ { sol } -1"]),
        ("free of assumptions", ["d G 2 OBJ { asm } -1"]),
        ("free of assumptions", ["a G 1 0 { asm } -1", "d G 2 OBJ { lin 1 5 1 } -1"]),
        ("free of assumptions", ["a G 1 0 { asm } -1", LOW, HIGH, "d G 2 OBJ { uns 5 6 5 7 } -1"]),
        ("both cases", [LOW, HIGH, "d G 2 OBJ { uns 4 5 4 6 } -1"]),
        ("do not cover", [LOW, LOW, "d G 2 OBJ { uns 5 5 6 6 } -1"]),
        ("do not cover", [LOW, "b G 1 1 1 1 { asm } -1", "d G 2 OBJ { uns 5 5 6 6 } -1"]),
        (
            "do not cover",
            ["a L -1 0 { asm } -1", "b G 1 0 { asm } -1", "d G 1 0 { uns 5 5 6 6 } -1"],
        ),
        ("whole", ["a L -0.5 0 { asm } -1", "b G 0.5 0 { asm } -1", "d G 1 0 { uns 5 5 6 6 } -1"]),
        (
            "whole",
            ["a L 0 1 0 1/2 { asm } -1", "b G 1 1 0 1/2 { asm } -1", "d G 1 0 { uns 5 5 6 6 } -1"],
        ),
    ],
)
def test_no_faulty_step_proves_that_an_edge_needs_both_ends(judge, reason, steps):
    assert judge(proof(["d G 1 OBJ { lin 1 4 1 } -1"], head_for(EDGE, [1, 0])), EDGE)
    assert reason in judge(proof(steps, head_for(EDGE, [1, 1])), EDGE).reason


def test_a_bound_does_not_prove_infeasibility(judge):
    assert not judge(proof(["d G 1 OBJ { lin 1 4 1 } -1"], head_for(EDGE, None)), EDGE)


def test_a_changed_formula_or_a_cut_off_clausal_proof_is_rejected(judge, tmp_path):
    problem = ds.Problem(ds.load("cycle:4"), "perfect-code")
    formula, steps = ((SAMPLES / f"certificate-1.{end}").read_text() for end in ("cnf", "drat"))
    assert "No such file" in judge(formula, problem).reason
    for cut in ("", "1 2 0\n", "1 2 0\n-1"):
        (tmp_path / "proof.drat").write_text(cut)
        assert "empty clause" in judge(formula, problem).reason
    (tmp_path / "proof.drat").write_text(steps)
    assert judge(formula, problem).command
    lines = formula.splitlines(keepends=True)
    for at in range(len(lines)):
        assert judge("".join(lines[:at] + lines[at + 1 :]), problem).reason
    assert judge(formula + "1 0\n", problem).reason
    assert judge(formula, ds.Problem(ds.load("cycle:4"), "perfect")).reason
    assert judge(formula, ds.Problem(ds.load("path:4"), "perfect-code")).reason


@pytest.mark.parametrize("start", ["", HEAD, HEAD + "DER 1\n"], ids=["first", "count", "step"])
def test_an_endless_line_is_given_up_on(judge, start):
    endless = gzip.compress(start.encode()) + gzip.compress(b"1 " * 2**20) * 2000  # 4 GB
    assert "a line is longer than" in judge(endless).reason


def test_an_endless_solution_is_given_up_on(judge):
    assert (
        "more vertices than" in judge(TEXT.replace("% sol", "% solution\n" * 99 + "% sol")).reason
    )
