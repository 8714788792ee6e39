"""Starting from a solution, stopping at a gap, and keeping to a memory limit."""

import json
from pathlib import Path

import pytest
from commands import racers
from covers import cover_of
from hypothesis import assume, given
from hypothesis import strategies as st
from problems import cases

import domsolve as ds
from domsolve.backends import BACKENDS, get
from domsolve.dispatch.memory import resident
from domsolve.dispatch.race import Member, Race
from domsolve.dispatch.start import labels_of, started
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.model.compile import Forms
from domsolve.runtime.clock import Clock


@given(cases(most=6), st.integers(0, 30))
def test_any_start_leads_to_the_optimum_and_the_result_is_never_worse(case, number):
    starts = [start for start, _ in zip(ds.solutions(case.problem, False), range(31), strict=False)]
    assume(starts)
    start = starts[number % len(starts)]
    case.check(ds.solve(case.problem, start=start, workers=1))
    value = ds.solve(case.problem, start=start, workers=1, time_limit=0).value
    given = ds.verify(case.problem, start).value
    assert value >= given if case.problem.maximize else value <= given


@pytest.mark.parametrize(
    "variant",
    ["dominating", "2-packing", "roman", "italian", "restrained", "efficiency", "domatic"],
)
def test_a_start_becomes_a_solution_of_the_form(variant):
    problem = ds.Problem(ds.load("grid:3,4"), variant)
    best, forms = ds.solve(problem), Forms(problem, Clock())
    compiled = forms.cover or forms.labelling
    run = started(compiled, labels_of(problem, best), Run(Incumbent(compiled.model), Clock()))
    assert compiled.offset + compiled.scale * run.cost == best.value


def test_a_start_reaches_an_engine_through_the_reductions(monkeypatch):
    monkeypatch.setitem(BACKENDS, "tells", "faulty:TellsItsStart")
    graph = ds.load("queen:11")
    result = ds.solve(graph, "tells", start=ds.solve(graph))
    assert "it began with 5" in result.explanation


def test_a_start_is_read_from_a_file_or_refused_with_the_reason(cli):
    Path("good").write_text(cli("solve queen:11 --json")[1])
    Path("bad").write_text("0 1\n")
    assert json.loads(cli("solve queen:11 --start good --time-limit 0 --json")[1])["value"] == 5
    code, out, error = cli("solve queen:11 --start bad")
    assert (code, out, "bad: the start is not a solution: vertex" in error) == (2, "", True)
    assert cli("solve - --start good", "Cx\nD??\n")[0] == 2
    for start in ([0, 1], "good", 5):
        with pytest.raises(ds.InputError, match="the start"):
            ds.solve(ds.load("queen:11"), start=start)


@pytest.mark.parametrize("backend", ["auto", "backtrack", "maxsat"])
def test_a_solve_stops_at_the_gap(cli, backend):
    code, out, error = cli(f"solve queen:24 --gap 70% --json --backend {backend}")
    found = json.loads(out)
    assert (code, found["status"], "within" in error) == (0, "feasible", True)
    assert found["bound"] >= 0.3 * found["value"]


def test_a_gap_of_nothing_is_a_proof_and_a_bad_one_is_refused():
    result = ds.solve(ds.load("queen:9"), gap=0)
    assert (result.status, result.gap) == ("optimal", 0)
    for options in ({"gap": -1}, {"gap": "5%"}, {"gap": 0.1, "shard": (1, 2)}):
        with pytest.raises(ds.InputError, match="gap"):
            ds.solve(ds.load("queen:9"), **options)


def test_the_hungriest_engine_is_ended_and_the_others_go_on(monkeypatch):
    monkeypatch.setitem(BACKENDS, "hungry", "faulty:Hungry")
    monkeypatch.setitem(BACKENDS, "waits", "faulty:Waits")
    cover = cover_of(ds.Problem(ds.load("cycle:60")))
    run = Run(Incumbent(cover), Clock(), Settings(2, memory_limit=resident() + (100 << 20)))
    run = Run(
        run.incumbent, run.clock, run.settings, log=run.log, poll=lambda: not run.log.failures
    )
    with Race(cover, run) as race:
        race.play([Member(get("waits")), Member(get("hungry"))])
    assert (run.log.failures, racers()) == (["hungry was ended for want of memory"], [])


def test_with_no_engine_left_the_best_set_is_still_printed(monkeypatch, cli):
    monkeypatch.setitem(BACKENDS, "hungry", "faulty:Hungry")
    flags = f"--backend hungry --no-reduce --memory-limit {resident() + (100 << 20)}"
    code, out, error = cli(f"solve queen:9 {flags}")
    assert (code, error) == (2, "domsolve: hungry was ended for want of memory\n")
    assert "not proven" in out
