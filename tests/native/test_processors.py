"""The search has kernels for AVX2 and for any processor. Each host tests its own and the other."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from covers import cover_of

import domsolve as ds
from domsolve.engine.run import Incumbent, Run
from domsolve.engine.tree import root
from domsolve.long_runs.job import Job, LongRun
from domsolve.native.backtrack.explorers import DenseExplorer
from domsolve.native.backtrack.kernels import avx2
from domsolve.runtime.clock import Clock

GENERIC = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
AVX2 = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+avx2,+popcnt"}


def observed():
    """Solutions and nodes up to and just below the optimum, and the way that shards are cut."""
    facts = []
    for spec, least in (("queen:8", 5), ("queen:11", 5), ("knight:7", 10)):
        cover = cover_of(ds.Problem(ds.load(spec)))
        for limit in (least - 1, least):
            done = DenseExplorer(cover, limit, True).explore_all([root(len(cover))], limit, 10**12)
            facts.append([sum(map(len, done.found)), done.nodes])
    cover = cover_of(ds.Problem(ds.load("queen:12")))
    job = Job(LongRun(shard=(1, 2)), "", cover, Run(Incumbent(cover), Clock()))
    return {"lookups": avx2.LOOKUPS, "searches": facts, "cut": job.first_slice().split}


def test_both_kinds_of_kernel_search_the_same_tree_and_cut_the_same_shards():
    if "+avx2" not in avx2.get_host_cpu_features():
        pytest.skip("this processor can run only the generic kernels, which all tests use")
    script = "import json, test_processors; print(json.dumps(test_processors.observed()))"
    places = [*map(str, Path(__file__).parents[:2]), *sys.path]
    env = os.environ | (GENERIC if avx2.LOOKUPS else AVX2) | {"PYTHONPATH": os.pathsep.join(places)}
    other = json.loads(subprocess.check_output([sys.executable, "-c", script], env=env))
    assert other == observed() | {"lookups": not avx2.LOOKUPS}
    assert [count for count, _ in other["searches"]] == [0, 4860, 0, 2, 0, 10]
