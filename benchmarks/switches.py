"""Each heuristic that can be switched off, with a problem that it is meant for."""

from contextlib import AbstractContextManager
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import domsolve as ds
from domsolve.dispatch.auto.parameters import all_parameters
from domsolve.engine.parameters import overriding

from .common import instance

PARAMETERS = {f"{key[0].__module__.split('.')[2]}.{key[1]}": key for key in all_parameters()}


class Switch(NamedTuple):
    name: str
    target: str  # one of PARAMETERS, or else a path within the package
    limit: float
    spec: str  # a graph, then any of: a variant, `weighted`, `connected`
    stand_in: Any = None  # for what is at that path

    def off(self) -> AbstractContextManager[Any]:
        if key := PARAMETERS.get(self.target):
            value = key[0].declared[key[1]].off
            assert value is not None
            return overriding({key: value})
        return patch(f"domsolve.{self.target}", self.stand_in)

    def problem(self, seed: int) -> ds.Problem:
        spec, *words = self.spec.split()
        graph, variants = instance(spec, seed), set(words) - {"weighted", "connected"}
        weights = np.random.default_rng(seed).integers(20, 71, len(graph)).tolist()
        weight = weights if "weighted" in words else None
        return ds.Problem(graph, *variants, weight=weight, connected="connected" in words)


# fmt: off
SWITCHES = [
    Switch("symmetry", "backtrack.symmetric_entries", 2, "queen:14"),
    Switch("cuts at the root", "backtrack.cut_entries", 2, "disk:4000,12 weighted"),
    Switch("the clique engine", "native.clique.engine.MOST_COLUMNS", 1,
           "gnp:150,0.2 independent-set", 0),
    Switch("annealed orders for the DP", "native.dp.connected.plan.improved", 2,
           "king:12 connected", lambda plan, *_: plan),
    Switch("tiling", "local_search.tiled", 1.5, "grid:150,150"),
    Switch("belief propagation", "local_search.belief_passes", 2, "sparse:20000,100000"),
    Switch("splicing", "native.local_search.swapping.splice", 5, "disk:30000,12", lambda *_: None),
    Switch("patches solved exactly", "local_search.lns_picks", 10, "disk:20000,12 independent"),
    Switch("local search over forts", "native.local_search.engine._vary", 2,
           "sparse:3000,6000 power", lambda *_: None),
    Switch("the bound from blocks", "relaxation.block_entries", 10, "disk:20000,16 total"),
]
# fmt: on
