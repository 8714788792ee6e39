"""Every backend, on every variant that it accepts, agrees with the definitions."""

import pytest
from covers import optimum, random_covers
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from problems import COVERS, Case, cases, own_variants
from tunings import tunings

import domsolve as ds
from domsolve.backends import BACKENDS, exact, get
from domsolve.engine.run import CARDINALITIES, STRATEGIES
from domsolve.variants import VARIANTS

WIDER_COVERS = ["tuple", "redundance", "independent-set", "2-packing", "roman"]
GENERAL = ["auto", "dp", "cpsat", "scip", "sat", "maxsat", "brute"]


def agrees(case, backend, **options):
    try:
        result = ds.solve(case.problem, backend, workers=1, **options)
    except ds.UnsupportedError:
        return False
    if backend in ("auto", *exact()):
        case.check(result)
    elif result.proven or result.value is not None:
        best = ds.solve(case.problem, "sat")
        case.check(result if result.proven else best)
        assert result.proven or min(result.value, result.bound) <= best.value
        assert result.proven or max(result.value, result.bound) >= best.value
    return True


@pytest.mark.parametrize("backend", ["auto", *(b for b in BACKENDS if b != "hitting set")])
@given(cases([*COVERS, *WIDER_COVERS], most=9, plain=True, demands=True), st.booleans(), tunings())
def test_covers(backend, case, reduce, tuning):
    with tuning:
        assume(agrees(case, backend, reduce=reduce))


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_engine_is_really_run_on_such_draws(monkeypatch, backend):
    """Trivial covers and refusals must not keep the draws from an engine."""
    engine, runs = type(get(backend)), []
    solve = engine.solve
    monkeypatch.setattr(engine, "solve", lambda *given: runs.append(1) or solve(*given))
    own = {"clique": "independent-set", "hitting set": "power", "coverage": "coverage"}
    variant = own.get(backend, "dominating")

    @settings(max_examples=30)
    @given(cases([variant], most=9, plain=True), tunings())
    def check(case, tuning):
        with tuning:
            agrees(case, backend, reduce=False)

    check()
    assert runs


@pytest.mark.parametrize("variant", [*VARIANTS, "own"])
@given(data=st.data())
def test_variants(variant, data):
    case = data.draw(cases([own_variants() if variant == "own" else variant]))
    with data.draw(tunings()):
        one_more = data.draw(st.sampled_from([name for name in BACKENDS if name not in exact()]))
        accepted = [name for name in ["auto", *exact(), one_more] if agrees(case, name)]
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
