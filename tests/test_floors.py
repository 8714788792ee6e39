"""Each backend and each use of a dependency, once. CI also runs this on the oldest versions."""

from pathlib import Path

import pytest

import domsolve as ds
from domsolve.backends import BACKENDS

PROBLEMS = [("grid:3,5", "--variant dominating", 4), ("cycle:9", "--variant perfect", 3)]
SPECIAL = {
    "forest": ("path:9", "", 3),
    "clique": ("cycle:9", "--variant independent-set", 4),
    "hitting set": ("cycle:9", "--variant power", 1),
    "propagation": PROBLEMS[1],
    "coverage": ("cycle:9", "--variant coverage --max-size 2", 6),
}


@pytest.mark.parametrize("backend", ["auto", *BACKENDS])
def test_each_backend_solves(cli, backend):
    graph, flags, value = SPECIAL.get(backend, PROBLEMS[0])
    out = cli(f"solve {graph} {flags} --backend '{backend}' --no-reduce --json")[1]
    assert f'"value": {value},' in out


@pytest.mark.parametrize("backend", ["cpsat", "scip", "sat", "maxsat"])
def test_each_solver_takes_lazy_constraints_and_runs_in_a_process(backend):
    assert ds.solve(ds.Problem(ds.load("grid:3,4"), connected=True), backend).value == 4
    assert ds.solve(ds.load("king:8"), backend, reduce=False, memory_limit=1 << 33).value == 9


def test_the_other_libraries_do_their_part(cli):
    Path("g.mtx").write_text("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n")
    lines = "solve g.mtx --plot g.png", "solve cycle:5 --certificate p.cnf", "export cycle:5"
    assert [cli(line)[0] for line in (*lines, "completion bash")] == [0] * 4
