"""The registry of engines, and the outside solvers. To add an engine, give it a line here."""

from functools import cache
from importlib import import_module

from ..engine.base import Backend
from ..errors import look_up

BACKENDS = {
    "backtrack": "domsolve.native.backtrack.engine:Backtrack",
    "dp": "domsolve.native.dp.engine:DynamicProgram",
    "pruned dp": "domsolve.native.pruned_dp.engine:PrunedProgram",
    "sweep": "domsolve.native.sweep.engine:Sweep",
    "forest": "domsolve.native.forest.engine:Forest",
    "clique": "domsolve.native.clique.engine:Clique",
    "propagation": "domsolve.native.propagation.engine:Propagation",
    "coverage": "domsolve.native.coverage.engine:Coverage",
    "cpsat": "domsolve.backends.cpsat:CpSat",
    "scip": "domsolve.backends.scip:Scip",
    "sat": "domsolve.backends.sat:Sat",
    "maxsat": "domsolve.backends.maxsat:MaxSat",
    "brute": "domsolve.native.brute.engine:Brute",
    "hitting set": "domsolve.dispatch.hitting_set:HittingSet",
    "local search": "domsolve.native.local_search.engine:LocalSearch",
    "greedy": "domsolve.native.greedy.engine:Greedy",
    "relaxation": "domsolve.native.relaxation.engine:Relax",
    "reductions": "domsolve.dispatch.by_components:Reductions",
}
ALIASES = {"start": "greedy", "cliques": "relaxation"}  # other names that a result may carry


def get(name: str) -> Backend:
    """A hyphen may stand for a space."""
    if isinstance(name, str) and (name := name.lower()) not in BACKENDS:
        spaced = ALIASES.get(name, name.replace("-", " "))
        name = spaced if spaced in BACKENDS else name
    return _load(name, look_up("backend", name, BACKENDS))


def exact() -> list[str]:
    return [name for name in BACKENDS if get(name).exact]


@cache
def _load(name: str, address: str) -> Backend:
    module, _, attribute = address.partition(":")
    backend: Backend = getattr(import_module(module), attribute)()
    backend.name = name
    return backend
