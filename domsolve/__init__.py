"""Exact solvers for domination problems on graphs.

A set of vertices dominates a graph if every other vertex has a neighbour in it. domsolve finds a
smallest or lightest such set, and proves that there is no better one. It does the same for many
variants, among them total, independent, connected, Roman and power domination, set cover and
maximal covering. It also lists and counts the solutions.

| To | Use |
| --- | --- |
| state a problem | `Problem`, `load`, `Graph`, `define_variant` |
| solve it | `solve`, which returns a `Result` with a `Status` |
| see the answer | `plot`, `assignment` |
| list and count | `solutions`, `count`, `backbone` |
| check an answer | `verify`, `verify_certificate`, `cross_check` |
| build special cases | `TParse`, `border_constructions` |
| catch trouble | `InputError`, `UnsupportedError`, `EngineError` |
| catch an early end | `IncompleteError`, `Interrupted` |

Start with `help(domsolve.Problem)` and `help(domsolve.solve)`. These names are all that is public.
Each is imported when it is first used, and numba and the solvers later still.

Examples:
    >>> import networkx as nx
    >>> import domsolve as ds
    >>> result = ds.solve(nx.petersen_graph())
    >>> result.value, result.proven
    (3, True)
    >>> ds.solve(ds.Problem(nx.petersen_graph(), "total")).value
    4
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .checking.certificates import verify_certificate
    from .checking.definitions import verify
    from .dispatch.cross_check import cross_check
    from .dispatch.solve import solve
    from .errors import EngineError, IncompleteError, InputError, Interrupted, UnsupportedError
    from .families.border import border_constructions
    from .families.tparse import TParse
    from .formats import load
    from .graph import Graph
    from .listing.api import backbone, count, solutions
    from .output.assignment import assignment
    from .output.pictures import plot
    from .problem import Problem
    from .result import Result, Status
    from .variants import define_variant

__version__ = "0.1.0"

_HOMES = {
    "checking.certificates": "verify_certificate",
    "checking.definitions": "verify",
    "dispatch.cross_check": "cross_check",
    "dispatch.solve": "solve",
    "errors": "EngineError IncompleteError InputError Interrupted UnsupportedError",
    "families.border": "border_constructions",
    "formats": "load",
    "graph": "Graph",
    "listing.api": "backbone count solutions",
    "output.assignment": "assignment",
    "output.pictures": "plot",
    "problem": "Problem",
    "result": "Result Status",
    "families.tparse": "TParse",
    "variants": "define_variant",
}

__all__ = [
    "EngineError",
    "Graph",
    "IncompleteError",
    "InputError",
    "Interrupted",
    "Problem",
    "Result",
    "Status",
    "TParse",
    "UnsupportedError",
    "assignment",
    "backbone",
    "border_constructions",
    "count",
    "cross_check",
    "define_variant",
    "load",
    "plot",
    "solutions",
    "solve",
    "verify",
    "verify_certificate",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            globals()[name] = getattr(import_module(f".{module}", __name__), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
