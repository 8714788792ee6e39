"""Writing certificates."""

import json
import random
import shutil
from decimal import Decimal

import networkx as nx
import pytest
from hypothesis import given
from problems import cases, own_variants

import domsolve as ds
from domsolve import proofs as certify
from domsolve.proofs import Certifier, branching, linear
from domsolve.runtime.clock import Clock
from domsolve.variants import VARIANTS

QUEENS = ds.load("queen:8")


def certified(problem, path, **options):
    result = ds.solve(problem, certificate=path, workers=1, **options)
    verdict = ds.verify_certificate(problem, path)
    assert verdict and verdict.value == result.value, verdict
    return result


def follows_by_unit_propagation(formula, proof):
    """A slow checker of DRAT proofs that need no more than that, as CaDiCaL's do."""

    def read(path):
        lines = path.read_text().splitlines()
        return [{*map(int, line.split()[:-1])} for line in lines if line[0] not in "cpd"]

    clauses = read(formula)
    for lemma in read(proof):
        false, size = set(lemma), -1
        while len(false) > size and all(clause - false for clause in clauses):
            size = len(false)
            for clause in clauses:
                if len(rest := clause - false) == 1 and -min(rest) not in false:
                    false.add(-min(rest))
        if all(clause - false for clause in clauses):
            return False
        clauses.append(lemma)
    return clauses[-1] == set()


@given(case=cases([*sorted(VARIANTS.keys() - {"paired"}), own_variants()], most=5))
def test_any_small_problem_gets_a_vipr_proof(tmp_path_factory, case):
    case.check(certified(case.problem, tmp_path_factory.getbasetemp() / "small.vipr"))


@pytest.mark.parametrize("seed", range(40))
def test_answers_beyond_brute_force_are_certified(tmp_path, seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(
        n := rng.randrange(35, 55), rng.uniform(2, 9) / n, seed, seed % 7 == 0
    )
    variant, options = [
        ("dominating", {}),
        ("total", {"targets": rng.sample(range(n), n - 8)}),
        ("independent", {"require": [0]}),
        ("dominating", {"demand": 2, "tied": [[1, 2, 3]]}),
        ("roman", {}),
        ("independent-set", {}),
        ("2-packing", {"exclude": range(5)}),
        ("dominating", {"max_size": n // 9}),
        ("coverage", {"max_size": 5}),
        ("dominating", {"share": 0.9}),
    ][seed % 10]
    weights = [None, range(1, 30), None, [Decimal("0.25"), Decimal("1.1"), 0.1 + 0.2]][seed // 10]
    weight = weights and [rng.choice(weights) for _ in graph]
    result = certified(ds.Problem(graph, variant, weight=weight, **options), tmp_path / "proof")
    assert result.stats["certificate"]["format"] == "vipr"


@pytest.mark.parametrize(
    ("graph", "options", "name", "names"),
    [
        ("queen:4", {"variant": "perfect-code"}, "p", ["p", "p.drat"]),
        ("cycle:6", {"connected": True}, "p.cnf", ["p.cnf", "p.drat"]),
        ("path:5", {"variant": "paired"}, "p.x", ["p.x", "p.x.drat"]),
        ("grid:3,4", {}, "p.drat", ["p.cnf", "p.drat"]),
    ],
)
def test_other_problems_get_a_clausal_proof(tmp_path, graph, options, name, names):
    problem = ds.Problem(ds.load(graph), **options)
    result, paths = ds.solve(problem, certificate=tmp_path / name), [tmp_path / n for n in names]
    assert result.stats["certificate"]["files"] == list(map(str, paths))
    assert ds.verify_certificate(problem, tmp_path / name).command.startswith("drat-trim")
    assert follows_by_unit_propagation(*paths)
    assert "c variable 1 x_0\n" in paths[0].read_text()


def test_a_packing_or_a_dual_settles_a_large_sparse_problem(tmp_path, monkeypatch):
    monkeypatch.setattr(linear, "LARGE", 0)
    monkeypatch.setattr(branching, "MOST_CELLS", 0)
    tree = nx.random_labeled_tree(1500, seed=1)
    for options in ({}, {"weight": [1 + v % 7 for v in tree]}, {"variant": "independent-set"}):
        certified(ds.Problem(tree, **options), tmp_path / "proof")
    with pytest.warns(UserWarning, match="no certificate.*too large to branch on"):
        assert ds.solve(QUEENS, certificate=tmp_path / "queens").value == 5


def test_components_are_proven_one_by_one(tmp_path):
    squares = nx.disjoint_union_all([nx.cycle_graph(4)] * 60)
    assert certified(squares, tmp_path / "proof").stats["certificate"]["nodes"] < 200


def test_a_relaxation_that_goes_round_in_circles_only_lengthens_the_proof(tmp_path, monkeypatch):
    monkeypatch.setattr(branching, "SLICE", 100)
    monkeypatch.setattr(branching, "PIVOTS_PER_ROW", 0)
    certified(ds.load("queen:5"), tmp_path / "proof")


def test_odd_labels_are_certified(tmp_path):
    certified(nx.cycle_graph([1, "1", "a b", "", "%", "é\n", (0, "x")]), tmp_path / "proof")


@pytest.mark.parametrize(("suffix", "magic"), [(".gz", b"\x1f\x8b"), (".xz", b"\xfd7zXZ")])
def test_the_name_asks_for_compression(tmp_path, suffix, magic):
    certified(QUEENS, tmp_path / f"proof{suffix}")
    ds.solve(ds.load("queen:4"), certificate=tmp_path / f"a.cnf{suffix}")
    assert " && drat-trim " in str(
        ds.verify_certificate(ds.load("queen:4"), tmp_path / f"a.cnf{suffix}")
    )
    assert [path.read_bytes()[: len(magic)] for path in tmp_path.iterdir()] == [magic] * 3


@pytest.mark.parametrize("name", ["proof.vipr", "proof.cnf"])
@pytest.mark.parametrize("failure", [TimeoutError, KeyboardInterrupt, OSError(28, "No space")])
def test_a_run_that_is_cut_short_leaves_the_old_file_and_the_result(
    tmp_path, monkeypatch, name, failure
):
    def fail(*_):
        raise failure

    monkeypatch.setattr(
        *((shutil, "copyfileobj") if isinstance(failure, OSError) else (certify._Draft, "advance")),
        fail,
    )
    (tmp_path / name).write_text("old")
    with pytest.warns(UserWarning, match="no certificate was written"):
        try:
            result = ds.solve(ds.load("queen:5"), certificate=tmp_path / name)
        except ds.Interrupted as stopped:
            result = stopped.result
    assert (result.status, result.value, result.stats["certificate"]["files"]) == ("optimal", 3, [])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["proof.vipr", "proof.cnf"])
def test_a_false_answer_is_not_certified(tmp_path, name):
    problem, worse = ds.Problem(ds.load("cycle:6")), frozenset([0, 2, 4])
    for status, value, vertices in ("optimal", 3, worse), ("infeasible", None, frozenset()):
        result = ds.Result(ds.Status(status), value, value, vertices, None, "faulty", 0)
        with pytest.raises(ds.EngineError):
            Certifier(problem, tmp_path / name, "auto", Clock()).finish(result)
    assert list(tmp_path.iterdir()) == []


def test_a_huge_file_is_announced_early(tmp_path, monkeypatch):
    def stop_at_once(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(certify, "TELLING", 1 << 16)
    monkeypatch.setattr(certify, "HUGE", 1 << 22)
    problem = ds.Problem(ds.load("queen:14"))
    result = ds.solve(problem)
    with pytest.warns(UserWarning) as notes, pytest.raises(ds.Interrupted):
        Certifier(problem, tmp_path / "proof", "auto", Clock()).finish(
            result, lambda _: len(notes) and stop_at_once()
        )
    assert "will be huge" in str(notes[0].message)


def test_the_commands_write_and_check_a_certificate(cli):
    code, out, _ = cli("solve queen:6 --variant total --certificate a.vipr")
    assert code == 0 and "a.vipr" in out
    assert cli("verify queen:6 --variant total --certificate a.vipr")[:2] == (
        0,
        "valid: the certificate proves that 4 is optimal\n",
    )
    code, out, _ = cli("verify queen:6 --certificate a.vipr")
    assert code == 1 and out.startswith("invalid: a.vipr, line")
    assert cli("solve queen:4 --backend sat --certificate b")[0] == 0
    assert cli("solve queen:4 --backend sat --certificate b")[0] == 0
    record = json.loads(cli("verify queen:4 --certificate b --json")[1])
    assert (record["proof_checked"], record["command"]) == (False, "drat-trim b b.drat")


def test_a_run_without_a_certificate_says_so(cli, tmp_path):
    code, out, error = cli("solve queen:30 --time-limit 0.1 --certificate a.vipr")
    assert (code, list(tmp_path.iterdir())) == (3, [])
    assert "value:" in out and "no certificate was written: the time limit" in error


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve queen:30 --certificate missing/a", "can't write missing/a"),
        ("solve queen:30 --certificate .", "name of a file"),
        ("solve queen:30 --certificate -", "name of a file"),
        ("solve queen:30 --certificate a.lrat", "no .lrat file"),
        ("solve queen:30 --certificate a.vipr.bz2", "no .bz2 file"),
        ("solve queen:30 --certificate a --shard 1/2", "can't go with"),
        ("solve queen:30 --certificate a --checkpoint b", "can't go with"),
        ("solve queen:30 --certificate a --gap 0.1", "can't go with"),
        ("solve queen:30 --certificate mine.cnf", "mine.drat is in the way"),
        ("solve queen:30 --certificate a.vipr --variant paired", "only clausal"),
        ("solve grid:200,200 --certificate a --variant power", "just to state"),
        ("solve mine.drat --format edges --certificate mine.drat", "mine.drat"),
        ("solve two.g6 --certificate a", "one graph"),
        ("verify queen:4", "SOLUTION"),
        ("verify queen:4 two.g6 --certificate a", "one or the other"),
        ("verify queen:4 --certificate a", "a is not a file"),
    ],
)
def test_what_cannot_be_done_is_refused_at_once(cli, tmp_path, line, message):
    (tmp_path / "mine.drat").write_text("a b\n")
    (tmp_path / "two.g6").write_text("A_\nBw\n")
    code, out, error = cli(line)
    assert (code, out) == (2, "") and message in error
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["A_\nBw\n", "a b\n"]
