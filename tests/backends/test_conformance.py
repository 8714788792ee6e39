"""Every backend, on every variant that it accepts, agrees with the definitions."""

import pytest
from covers import optimum, random_covers
from hypothesis import assume, given
from hypothesis import strategies as st
from problems import COVERS, Case, cases, own_variants

import domsolve as ds
from domsolve.backends import BACKENDS
from domsolve.engine.run import CARDINALITIES, STRATEGIES
from domsolve.variants import VARIANTS

WIDER_COVERS = ["tuple", "redundance", "independent-set", "2-packing", "roman"]
GENERAL = ["auto", "dp", "cpsat", "scip", "sat", "maxsat", "brute"]


def agrees(case, backend, **options):
    try:
        result = ds.solve(case.problem, backend, workers=1, **options)
    except ds.UnsupportedError:
        return False
    case.check(result)
    return True


@pytest.mark.parametrize("backend", ["auto", *BACKENDS])
@given(cases([*COVERS, *WIDER_COVERS], most=9, plain=True, demands=True), st.booleans())
def test_covers(backend, case, reduce):
    assume(agrees(case, backend, reduce=reduce))


@pytest.mark.parametrize("variant", [*VARIANTS, "own"])
@given(data=st.data())
def test_variants(variant, data):
    case = data.draw(cases([own_variants() if variant == "own" else variant]))
    accepted = [backend for backend in ["auto", *BACKENDS] if agrees(case, backend)]
    assert {"auto", "sat", "brute"} <= set(accepted)


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_has_unrelated_engines(variant):
    limited = {"max_size": 1} if variant == "coverage" else {}
    case = Case(ds.load("cycle:6").to_networkx(), variant, limited)
    refusing = {backend for backend in GENERAL if not agrees(case, backend)}
    assert refusing <= ({"dp"} if VARIANTS[variant].propagates or limited else set())


@pytest.mark.parametrize("strategy", STRATEGIES)
@given(cases(COVERS, most=9, plain=True))
def test_strategies(strategy, case):
    assert agrees(case, "backtrack", strategy=strategy)


@pytest.mark.parametrize("encoding", CARDINALITIES)
@given(cases(["dominating", "total", "perfect", "roman"]))
def test_encodings(encoding, case):
    assert agrees(case, "sat", cardinality=encoding)


@pytest.mark.parametrize("backend", ["cpsat", "scip", "sat", "maxsat"])
@given(random_covers(9))
def test_covers_with_demands(backend, cover):
    assert optimum(cover, backend) == optimum(cover)
