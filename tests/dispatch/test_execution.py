"""However a solve ends, it ends on time and has its best set and bound to show."""

import json
import os
import pickle
import pty
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import psutil
import pytest
from clocks import FakeTime
from commands import command, eventually

import domsolve as ds
from domsolve.backends import BACKENDS
from domsolve.dispatch.auto import choose
from domsolve.listing.request import Request


@pytest.fixture
def stuck(monkeypatch):
    """A step that never ends, and in which the time passes."""
    time, released = FakeTime(monkeypatch), threading.Event()

    def step(*_, **__):
        while not released.wait(0.02):
            time.now = min(time.now + 50, 105.5)
        raise TimeoutError

    yield step
    released.set()


def test_an_engine_that_overruns_is_left_behind_and_a_greedy_set_stands(monkeypatch, stuck):
    monkeypatch.setattr(choose, "prepare", lambda forms, *_, **__: (forms.cover, stuck))
    result = ds.solve(ds.load("queen:9"), time_limit=100)
    assert (result.status, result.seconds <= 110) == ("feasible", True)
    assert 2 < result.bound <= 5 <= result.value


@pytest.mark.parametrize("line", ["count", "enumerate", "backbone", "count --shard 1/2"])
def test_a_listing_that_overruns_is_left_behind(monkeypatch, cli, stuck, line):
    monkeypatch.setattr(Request, "witness", property(stuck))
    monkeypatch.setattr(Request, "patience", lambda _: 0)
    code, out, error = cli(f"{line} queen:5 --time-limit 100")
    assert (code, out, error.count("\n")) == (3, "", 1)
    assert "the time limit was reached" in error


@pytest.mark.parametrize("call", [ds.count, ds.backbone, lambda *a, **k: [*ds.solutions(*a, **k)]])
def test_so_it_is_from_python(monkeypatch, stuck, call):
    monkeypatch.setattr(Request, "witness", property(stuck))
    monkeypatch.setattr(Request, "patience", lambda _: 0)
    with pytest.raises(ds.IncompleteError):
        call(ds.load("queen:5"), time_limit=100)


COLD = """
import sys, domsolve.cli, domsolve.runtime.cache.background as background
background._launch = lambda _: False  # as if a compiler were at work, and slow
for line in sys.argv[1:]:
    domsolve.cli.run(line.split())
"""


def test_with_no_kernel_compiled_others_answer_and_a_terminal_is_told(tmp_path):
    lines = [
        "solve queen:13 --json --time-limit 0.2",
        "solve queen:5 --json --time-limit 50",
        "solve grid:3,9 --variant perfect --json --time-limit 50",
        "count queen:13 --json --time-limit 0.1",
    ]
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "DOMSOLVE_BACKGROUND_COMPILE": "1"}
    terminal, its_end = pty.openpty()
    out = subprocess.check_output([sys.executable, "-c", COLD, *lines], env=env, stderr=its_end)
    hard, easy, labelling, count = map(json.loads, out.splitlines())
    assert (hard["status"], 3 < hard["bound"] <= 7 <= hard["value"]) == ("feasible", True)
    assert (easy["status"], easy["value"], labelling["status"]) == ("optimal", 3, "optimal")
    assert not count["complete"]
    assert b"compiling" in os.read(terminal, 1 << 16)
    assert list(tmp_path.rglob("*.order"))
    assert not list(tmp_path.rglob("*.nbi"))
    os.close(terminal), os.close(its_end)


def test_with_no_kernel_compiled_and_no_time_limit_nobody_waits(tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,metres\na,b,2\nb,c,3\nc,d,4\n")
    (tmp_path / "start").write_text("a b c d\n")
    expected = {
        "solve queen:6": 3,  # small enough to be solved without a thread
        "solve grid:8,9 --variant roman": 35,
        "solve grid:4,5 --connected": 9,
        "solve grid:4,5 --variant power --time-limit 50": 2,
        "solve cycle:9 --variant domatic": 3,
        "solve queen:6 --backend sat": 3,
        "solve roads.csv --length metres --radius 3 --start start": 2,
        "count queen:5": 186,
    }
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "DOMSOLVE_BACKGROUND_COMPILE": "1"}
    words = [sys.executable, "-c", COLD, *(f"{line} --json" for line in expected)]
    found = map(json.loads, subprocess.check_output(words, env=env, cwd=tmp_path).splitlines())
    proven = [each["count"] if "count" in each else each["bound"] for each in found]
    assert proven == list(expected.values())
    assert list(tmp_path.rglob("*.later"))
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize(
    ("fault", "code", "why"),
    [
        ("DiesLater", 1, "its process died"),
        ("RaisesLater", 1, "ZeroDivisionError"),
        ("StarvesLater", 2, "out of memory"),
        ("ClaimsTooMuchLater", 1, "a bound above a known solution"),
        ("IsTerminated", 130, "SIGTERM"),
        ("IsHungUpOn", 130, "SIGHUP"),
        ("IsInterrupted", 130, "interrupted"),
    ],
)
@pytest.mark.parametrize("n", [50, 70])
def test_the_best_set_is_printed_with_one_line_that_says_why(monkeypatch, cli, fault, code, why, n):
    monkeypatch.setitem(BACKENDS, "faulty", f"faulty:{fault}")
    ended, out, error = cli(f"solve cycle:{n} --backend faulty --no-reduce --json")
    found = json.loads(out)
    assert (ended, error.count("\n"), why in error) == (code, 1, True)
    assert found["bound"] <= -(-n // 3) <= found["value"] == len(found["vertices"])


def test_ctrl_c_in_an_outside_solver_keeps_its_best_set():
    def progress(now):
        if now.value is not None and not sent:
            sent.append(now.value)
            signal.raise_signal(signal.SIGINT)

    sent = []
    with pytest.raises(ds.Interrupted) as ended:
        ds.solve(ds.Problem(ds.load("grid:9,11"), connected=True), "scip", progress=progress)
    assert ended.value.result.value <= sent[0]


def test_the_sat_solver_never_runs_where_it_would_take_ctrl_c_over(monkeypatch):
    from pysat._utils import MainThread

    asked, usual = [], MainThread.check
    monkeypatch.setattr(MainThread, "check", lambda: asked.append(usual()) or False)
    partition = ds.Problem(ds.load("cycle:6"), "domatic")
    assert ds.count(partition) == len(list(ds.solutions(partition))) == 1
    for backend in ("sat", "maxsat"):
        assert ds.solve(ds.load("queen:4"), backend, reduce=False).value == 2
    assert set(asked) == {False}


def test_what_ends_a_solve_can_be_sent_to_another_process():
    result = ds.solve(ds.load("path:4"), time_limit=np.int64(50))
    assert pickle.loads(pickle.dumps(ds.Interrupted(result))).result == result
    sent = pickle.loads(pickle.dumps(error := ds.IncompleteError(7)))
    assert (str(sent), sent.found) == (str(error), 7)


def test_a_path_object_in_sys_path_does_no_harm(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, Path("elsewhere"), None])
    assert ds.solve(ds.load("cycle:60"), "maxsat", reduce=False).value == 20


def test_ctrl_z_stops_the_solvers_too():
    words = "solve", "queen:24", "--backend", "maxsat", "--no-reduce"
    with command(*words, process_group=0) as process:
        try:
            (solver,) = eventually(psutil.Process(process.pid).children)
            os.killpg(process.pid, signal.SIGTSTP)
            eventually(lambda: solver.status() == psutil.STATUS_STOPPED)
            os.killpg(process.pid, signal.SIGCONT)
            eventually(lambda: solver.status() != psutil.STATUS_STOPPED)
        finally:
            os.killpg(process.pid, signal.SIGKILL)


PARENT = """
import time
from domsolve.engine.processes.task import ProcessTask
from domsolve.engine.run import Run
solver = ProcessTask(None, None, Run(None, None))
solver.pause()  # paused, it can no more look after itself than without the GIL
print(solver.process.pid, flush=True)
time.sleep(200)
"""


def test_without_prctl_a_solver_still_dies_with_its_parent(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import ctypes\nctypes.CDLL = lambda _: None\n")
    script = f"import sys; sys.path.insert(0, {str(tmp_path)!r}){PARENT}"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        solver = psutil.Process(int(parent.stdout.readline()))
        family = [solver, *solver.children()]
        parent.kill()
        assert len(family) == 2
        eventually(lambda: all(not p.is_running() or p.status() == "zombie" for p in family))
