"""Estimate what it would cost to refute a size, by timing random shards of shards."""

import argparse
import random
import statistics
import time

import domsolve as ds
from domsolve.engine.run import Incumbent, Run
from domsolve.engine.tree import Frontier, WorkerPool, root
from domsolve.long_runs.job import deal
from domsolve.model.compile import Forms
from domsolve.model.cover import Cover
from domsolve.native.backtrack.branching import explorers
from domsolve.runtime.clock import Clock

SHARDS = 16


def sample(cover: Cover, pool: WorkerPool, size: int, levels: int, rng: random.Random) -> float:
    """Seconds for one random shard, times the number of shards."""
    frontier = Frontier([root(len(cover), symmetric=True)])
    for _ in range(levels):
        shard = rng.randint(1, SHARDS), SHARDS
        frontier = Frontier(deal(frontier.pending, pool, size, shard, Clock())[0].subtrees)
    began = time.perf_counter()
    for _ in frontier.search(pool, Run(Incumbent(cover), Clock()), lambda: size):
        pass
    return float((time.perf_counter() - began) * SHARDS**levels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph")
    parser.add_argument("size", type=int, help="one less than the domination number")
    parser.add_argument("--levels", type=int, default=3, help=f"each cuts the work into {SHARDS}")
    parser.add_argument("--samples", type=int, default=20)
    args = parser.parse_args()
    compiled = Forms(ds.Problem(ds.load(args.graph)), Clock()).cover
    assert compiled
    cover = compiled.model
    pool, rng = WorkerPool(explorers(cover, args.size), 1), random.Random(1)
    hours = [sample(cover, pool, args.size, args.levels, rng) / 3600 for _ in range(args.samples)]
    error = statistics.stdev(hours) / len(hours) ** 0.5
    print(f"{statistics.mean(hours):.3g} core-hours, with a standard error of {error:.2g}")


if __name__ == "__main__":
    main()
