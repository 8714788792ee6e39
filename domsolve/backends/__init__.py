"""The engines. To add one, write its file and give it a line here."""

from functools import cache
from importlib import import_module

from ..engine.base import Backend
from ..errors import look_up

BACKENDS = {
    "backtrack": "domsolve.native.backtrack.engine:Backtrack",
    "dp": "domsolve.native.dp.engine:DynamicProgram",
    "forest": "domsolve.native.forest.engine:Forest",
    "clique": "domsolve.native.clique.engine:Clique",
    "cpsat": "domsolve.backends.cpsat:CpSat",
    "scip": "domsolve.backends.scip:Scip",
    "sat": "domsolve.backends.sat:Sat",
    "maxsat": "domsolve.backends.maxsat:MaxSat",
    "brute": "domsolve.native.brute.engine:Brute",
}


def get(name: str) -> Backend:
    return _load(name, look_up("backend", name, BACKENDS))


@cache
def _load(name: str, address: str) -> Backend:
    module, _, attribute = address.partition(":")
    backend: Backend = getattr(import_module(module), attribute)()
    backend.name = name
    return backend
