"""The peers in the benchmarks answer the same questions as domsolve."""

import numpy as np
import pytest

import domsolve as ds
from benchmarks import by_hand, drawn, greedy, networks, switches
from benchmarks.question import Answer
from benchmarks.verdicts import Record
from domsolve.variants import VARIANTS


@pytest.mark.parametrize("name", drawn.ROWS)
def test_the_models_find_the_optimum_and_greedy_a_solution(name):
    row, rng = drawn.ROWS[name], np.random.default_rng(list(name.encode()))
    for extra in ["", *row.extras.split()]:
        network = networks.town(20, rng) if name == "set-cover" else networks.road(8, rng)
        question = drawn.asked(network, row.variant, f"{row.words} {extra}".split(), rng)
        optimum = ds.solve(question.problem(), "sat", reduce=False).value
        for solver in ["CP-SAT", "SCIP"] + ["HiGHS"] * (not by_hand.is_lazy(question)):
            assert by_hand.solve(solver, question, 60)[1:] == (optimum, optimum, True)
        found = greedy.solve(question)
        assert found is None or ds.verify(question.problem(), found)


def test_every_variant_is_drawn():
    rows = {drawn.draw(1, number).row for number in range(len(drawn.DECK))}
    assert {drawn.ROWS[row].variant for row in rows} == set(VARIANTS)


@pytest.mark.parametrize(
    ("ours", "faults"),
    [
        (Answer(0.1, 10, 10, True), []),
        (Answer(0.9, 10, 10, True), ["slow"]),
        (Answer(1, 13, 9), ["worse", "slow"]),
        (Answer(3), ["missing", "slow", "late"]),
        (Answer(0.1, 11, 11, True), ["error"]),
        (Answer(0.1, proven=True), ["error", "missing"]),
    ],
)
def test_a_record_names_its_faults(ours, faults):
    answers = {"greedy": Answer(0.01, 12), "SCIP": Answer(0.2, 10, 10, True), "domsolve": ours}
    record = Record(1, "a name", "dominating", 1, 1, "dp", answers, [])
    assert Record.from_json(record.to_json()).faults == faults


@pytest.mark.parametrize("switch", switches.SWITCHES, ids=lambda switch: switch.name)
def test_a_heuristic_that_is_switched_off_leaves_the_optimum(switch):
    problem = switch._replace(spec=" ".join(["grid:4,5", *switch.spec.split()[1:]])).problem(1)
    with switch.off():
        assert ds.solve(problem).value == ds.solve(problem, "sat").value
