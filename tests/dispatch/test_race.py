"""Races, cross-checks, time limits and interrupts."""

import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import psutil
import pytest
from commands import command, eventually, racers
from covers import cover_of

import domsolve as ds
from domsolve.backends import BACKENDS, get
from domsolve.dispatch.race import Member, Race
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.runtime.clock import Clock


def race(members, cover, run, **options):
    with Race(cover, run) as racing:
        racing.play(members, **options)
    return racing


@pytest.mark.parametrize("backend", ["auto", "race", "backtrack", "cpsat", "scip", "sat", "maxsat"])
def test_out_of_time_there_is_a_set_and_a_bound(backend):
    graph = ds.load("queen:24")
    result = ds.solve(graph, backend, time_limit=1)
    assert result.status == "feasible"
    assert 4 < result.bound <= 13 <= result.value == len(result.vertices)
    assert ds.verify(graph, result.vertices)
    assert not racers()


@pytest.mark.parametrize("backend", ["cpsat", "scip", "sat", "maxsat", "race"])
def test_solvers_prove_in_a_child_process(backend):
    assert ds.solve(ds.load("king:9"), backend, reduce=False).value == 9
    assert ds.solve(ds.Problem(ds.load("grid:7,8"), "perfect-code"), backend).status == "infeasible"


def test_with_no_time_at_all_nothing_is_claimed():
    for variant in ("dominating", "perfect", "domatic"):
        assert not ds.solve(ds.Problem(ds.load("queen:12"), variant), time_limit=0).proven
    assert ds.solve(ds.Problem(ds.load("grid:40,40"), radius=2), time_limit=0).status == "unknown"


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("fault", ["Crashes", "OutOfMemory", "Invalid"])
def test_a_failure_is_reported_and_the_others_go_on(monkeypatch, fault, workers):
    monkeypatch.setitem(BACKENDS, "faulty", f"faulty:{fault}")
    cover = cover_of(ds.Problem(ds.load("queen:7")))
    run = Run(Incumbent(cover), Clock(), Settings(workers))
    race([Member(get("faulty"), 1000), Member(get("scip"))], cover, run)
    assert (run.cost, run.incumbent.proven) == (4, True)
    assert run.log.stats["failures"][0].startswith("faulty failed")


def test_one_engines_set_and_anothers_bound_end_a_race(monkeypatch):
    monkeypatch.setitem(BACKENDS, "bounds", "faulty:OnlyBounds")
    cover = cover_of(ds.Problem(ds.load("queen:8")))
    run = Run(Incumbent(cover), Clock(100), Settings(2))
    race([Member(get("bounds")), Member(get("local search"))], cover, run)
    assert (run.cost, run.incumbent.proven) == (5, True)


@pytest.mark.parametrize("workers", [1, 2])
def test_with_a_head_start_the_others_may_never_be_launched(monkeypatch, workers):
    monkeypatch.setitem(BACKENDS, "waits", "faulty:Waits")
    cover = cover_of(ds.Problem(ds.load("cycle:60")))
    run = Run(Incumbent(cover), Clock(), Settings(workers))
    leaders = [Member(get("cpsat")), Member(get("scip"))][-workers:]
    tasks = race([*leaders, Member(get("waits"))], cover, run, lead=100).tasks
    assert (run.cost, run.incumbent.proven, run.log.notes) == (20, True, [])
    assert [task.pid for task in tasks.values()] == [None] * workers  # nor is any process


@pytest.mark.parametrize("name", ["backtrack", "scip", "maxsat", "local search"])
def test_a_trial_is_resumed_and_not_repeated(monkeypatch, name):
    backend, starts = get(name), []
    start = type(backend).start
    monkeypatch.setattr(type(backend), "start", lambda *given: starts.append(1) or start(*given))
    cover = cover_of(ds.Problem(nx.random_regular_graph(4, 300, 1)))
    with Race(cover, Run(Incumbent(cover), Clock())) as racing:
        for _ in range(3):
            racing.play([Member(backend)], seconds=0.02)
            (task,) = racing.tasks.values()
            assert task.is_alive and not task.is_late
    assert starts == [1]


@pytest.mark.parametrize(
    "name, problem",
    [
        ("local search", {}),
        ("local-search", {"variant": "perfect"}),
        ("hitting set", {"variant": "power"}),
        ("pruned-dp", {}),
        ("sweep", {"variant": "roman"}),
        ("dp+backtrack", {}),
        *((name, {}) for name in ("greedy", "relaxation", "reductions", "cliques", "start")),
    ],
)
def test_each_name_that_a_result_can_carry_is_a_backend(name, problem):
    problem = ds.Problem(ds.load("grid:5,9"), **problem)
    result = ds.solve(problem, name, reduce=name == "reductions")
    assert result.bound <= ds.solve(problem).value <= result.value
    assert ds.solve(problem, result.backend).value is not None


def test_races_run_from_several_threads():
    with ThreadPoolExecutor(3) as threads:
        results = threads.map(lambda n: ds.solve(ds.load(f"queen:{n}"), "race"), (9, 10, 11))
    assert [result.value for result in results] == [5, 5, 5]
    assert not racers()


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import domsolve as ds\nprint(ds.solve(ds.load('king:9'), 'sat', reduce=False).value)"
    )
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True) == "9\n"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_the_command(number):
    with command("solve", "queen:24", "--backend", "race", "--workers", 1, "--json") as process:
        parent = psutil.Process(process.pid)
        children = eventually(lambda: len(parent.children()) >= 3 and parent.children())
        process.send_signal(number)
        out = process.stdout.read()
    if number == signal.SIGINT:
        assert (process.returncode, json.loads(out)["status"]) == (130, "feasible")
    eventually(
        lambda: all(not child.is_running() or child.status() == "zombie" for child in children)
    )


def test_honest_engines_agree():
    found = ds.cross_check(nx.petersen_graph())
    assert found.agree
    assert {name: result.value for name, result in found.results.items()} == dict.fromkeys(
        {*BACKENDS, "auto"} - {"forest", "clique", "hitting set", "coverage"}, 3
    )


def test_a_check_does_not_wait_for_a_specialised_engine(monkeypatch):
    monkeypatch.setattr("domsolve.dispatch.cross_check.BACKENDS", ["dp", "propagation"])
    monkeypatch.setattr("domsolve.dispatch.cross_check.BRIEF", 0.05)
    found = ds.cross_check(ds.Problem(ds.load("grid:4,30"), "roman"))
    assert found.agree
    assert found.results["dp"].proven
    assert not found.results["propagation"].proven


def test_a_time_out_is_no_disagreement():
    assert ds.cross_check(ds.load("queen:13"), ["backtrack", "sat"], time_limit=0.5).agree


@pytest.mark.parametrize("fault", ["Overclaims", "Invalid", "BadBound", "Infeasible"])
def test_a_backend_that_lies_is_caught(monkeypatch, cli, fault):
    monkeypatch.setitem(BACKENDS, "liar", f"faulty:{fault}")
    code, out, _ = cli("check queen:4")
    assert code == 1
    assert "FAULT: liar" in out


def test_progress_is_reported():
    seen = []
    result = ds.solve(ds.load("queen:22"), time_limit=1, progress=seen.append)
    assert (seen[-1].value, seen[-1].bound) == (result.value, result.bound)
    assert all(now.value is None or now.value >= result.value for now in seen)
