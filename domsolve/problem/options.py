"""Which options go with which variants, and with each other."""

from typing import Any

from ..errors import InputError
from ..graph import Graph
from ..variants import Variant

_SET_OPTIONS = "minimal maximal connected weight candidates require exclude tied min_size max_size"
_MEANINGLESS = {
    "counts": "",
    "irredundant": "sigma rho",
    "rules": "sigma rho",
    "paired": "sigma rho minimal maximal",
    "locating": "sigma rho",
    "identifying": "sigma rho",
    "power": "sigma rho outside",
    "forcing": "sigma rho outside radius length",
    "domatic": f"sigma rho {_SET_OPTIONS}",
    "matchings": f"sigma rho radius outside length targets {_SET_OPTIONS}",
}


def meaningless(row: Variant) -> set[str]:
    """The options that a variant has no use for."""
    options = _MEANINGLESS[row.shape].split()
    options += ["minimal", "maximal"] * (len(row.labels) > 2)
    options += ["propagating"] * (not row.propagates) + ["demand"] * (not row.takes_demand)
    if row.measure == "dominated":
        return {*options, "sigma", "rho", "minimal", "maximal", "share"}
    shares = row.shape == "counts" and row.measure != "dominated once"
    return {*options, "budget", *["share", "profit"] * (not shares)}


def check_options(row: Variant, given: set[str], maximize: Any, graph: Graph) -> None:
    name, covers = row.name, row.measure == "dominated"
    for option in sorted(given & meaningless(row)):
        hint = {
            "budget": "; it is for coverage",
            "share": "; it is for the variants that have a sigma and a rho",
        }
        if option in ("minimal", "maximal") and row.shape == "paired":
            raise InputError(f"{option} is not supported for paired: it moves one vertex at a time")
        raise InputError(f"{option} has no meaning for the variant {name}{hint.get(option, '')}")
    if "demand" in given and given & {"sigma", "rho"}:
        raise InputError("demand sets sigma and rho, so give either it or them")
    if "profit" in given and not (covers or "share" in given):
        raise InputError("profit needs share, or the variant coverage")
    if covers and not given & {"max_size", "budget"}:
        raise InputError(f"{name} needs max_size or a budget")
    if "length" in given and "radius" not in given:
        raise InputError("length needs a radius, in the same unit")
    if (row.is_partition or covers) and maximize is not None and maximize != row.maximize:
        raise InputError(f"{name} can only be {'maximised' if row.maximize else 'minimised'}")
    if row.shape == "matchings" and graph.directed:
        raise InputError(f"{name} needs an undirected graph")
