from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

from domsolve.engine.run import CARDINALITIES
from domsolve.model.inequalities import cnf
from domsolve.model.inequalities.linear import Linear, Sum

N = 7
literals = st.integers(-N, N).filter(bool)


@given(
    st.lists(st.tuples(literals, st.integers(0, 10**6)), max_size=11),
    st.sampled_from([1, 1, 2, 3, 10**6]),
    st.tuples(st.floats(-0.2, 0.8), st.floats(0.2, 1.2)),
    st.integers(-N, N),
    st.sampled_from([*CARDINALITIES, *CARDINALITIES[:1] * 9]),
    st.sampled_from([0, *[cnf.MOST_CLAUSES] * 3]),
)
def test_the_clauses_of_a_sum_hold_just_where_it_does(terms, heaviest, ends, when, encoding, room):
    xs, weights = [x for x, _ in terms], [w % heaviest + 1 for _, w in terms]
    low, high = (round(end * sum(weights)) for end in ends)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cnf, "MOST_CLAUSES", room)
        linear = Linear(None, [0, *[1] * N], sums=[Sum(xs, weights, low, high, when)])
        clauses = cnf.Cnf(linear, encoding).take()
    with Solver(bootstrap_with=clauses) as solver:
        for true in product(*((x, -x) for x in range(1, N + 1))):
            total = sum(w for x, w in zip(xs, weights, strict=True) if x in true)
            assert solver.solve(true) == (low <= total <= high or -when in true)


def test_a_small_demand_takes_a_linear_number_of_clauses():
    row = Sum(range(1, 1001), [2, *[1] * 999], 2, 2000)
    assert len(cnf.Cnf(Linear(None, [0, *[1] * 1000], sums=[row])).take()) < 6000
