"""Instances, and timing a process."""

import fcntl
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import domsolve as ds
from domsolve.formats import FORMATS

DOMSOLVE = [sys.executable, "-m", "domsolve"]


def instance(spec: str, seed: int = 1) -> ds.Graph:
    """A family, or a seeded random graph, with its vertices renumbered at random."""
    name, _, text = spec.partition(":")
    numbers, rng = [json.loads(part) for part in text.split(",")], np.random.default_rng(seed)
    n = numbers[0]
    if name == "tree":
        heads = np.arange(1, n)
        tails = (heads * rng.random(n - 1)).astype(np.int64)
    elif name == "sparse":  # vertices, edges
        tails, heads = rng.integers(0, n, (2, numbers[1]))
    elif name in ("triples", "formula"):  # columns, rows: the columns form a clique
        rows = [rng.choice(n, 3, replace=False) for _ in range(numbers[1])]
        if name == "formula":  # random 3-SAT: each literal also has a row with its opposite
            rows += list(np.arange(n).reshape(-1, 2))
        owners = n + np.repeat(np.arange(len(rows)), list(map(len, rows)))
        tails, heads = np.triu_indices(n, 1)
        tails, heads, n = np.concatenate((tails, *rows)), np.append(heads, owners), n + len(rows)
    else:
        makers = {
            "gnp": lambda: nx.gnp_random_graph(n, numbers[1], seed),
            "cubic": lambda: nx.random_regular_graph(3, n, seed),
            "disk": lambda: nx.random_geometric_graph(
                n, (numbers[1] / np.pi / n) ** 0.5, seed=seed
            ),
            "hubs": lambda: nx.barabasi_albert_graph(n, numbers[1], seed),
        }
        graph = ds.Graph.from_networkx(makers[name]()) if name in makers else ds.load(spec)
        n, (tails, heads) = len(graph), graph.pairs()
    names = rng.permutation(n)
    return ds.Graph.from_indices(names[tails], names[heads], range(n))


def renumbered(graph: ds.Graph, seed: int) -> ds.Graph:
    names, (tails, heads) = np.random.default_rng(seed).permutation(len(graph)), graph.pairs()
    return ds.Graph.from_indices(names[tails], names[heads], range(len(graph)))


def write(graph: ds.Graph, path: Path, format: str = "pace") -> Path:
    writer = FORMATS[format].write
    assert writer
    path.write_text("\n".join(writer(graph)) + "\n")
    return path


class Timing(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process
    out: str
    error: str
    code: int | None  # None if it was killed at the cap


def timed(
    words: Sequence[Any], cap: float, cores: int, stdin: Path | None = None, keep: bool = True
) -> Timing:
    """Run a command on the first `cores` cores."""
    with (
        tempfile.TemporaryFile("w+") as out,
        tempfile.TemporaryFile("w+") as error,
        open(stdin or os.devnull) as source,
    ):
        allowed, began = sorted(os.sched_getaffinity(0))[:cores], time.perf_counter()
        pinned = [
            "taskset",
            "-c",
            ",".join(map(str, allowed)),
            "time",
            "-f",
            "\n%M",
            *map(str, words),
        ]
        process = subprocess.Popen(
            pinned,
            stdin=source,
            stdout=out if keep else subprocess.DEVNULL,
            stderr=error,
            start_new_session=True,
        )
        timer = threading.Timer(cap, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        code = process.wait()
        seconds = time.perf_counter() - began
        timer.cancel()
        out.seek(0)
        error.seek(0)
        messages, _, peak = error.read().rstrip().rpartition("\n")
        return Timing(
            seconds,
            int(peak) / 1024 if peak.isdigit() else 0,
            out.read(),
            messages,
            None if code < 0 else code,
        )


def timed_cold(words: Sequence[Any], cap: float, keep: bool = True) -> Timing:
    """Run domsolve on two cores and an empty kernel cache. Its compiler is then ended."""
    with tempfile.TemporaryDirectory() as folder:
        cold = ["env", "-u", "DOMSOLVE_BACKGROUND_COMPILE", f"NUMBA_CACHE_DIR={folder}"]
        run = timed([*cold, *DOMSOLVE, *words], cap, 2, keep=keep)
        for orders in list(Path(folder).rglob("orders-*")):
            with open(orders / "lock") as lock:
                shutil.rmtree(orders)
                fcntl.flock(lock, fcntl.LOCK_EX)
    return run


def print_row(*cells: Any, header: bool = False) -> None:
    print(
        "| " + " | ".join(map(str, cells)) + " |" + ("\n" + "| --- " * len(cells) + "|") * header,
        flush=True,
    )


def figure(seconds: float | None) -> str:
    return (
        "-"
        if seconds is None
        else f"{seconds:.0f}"
        if seconds >= 100
        else f"{seconds:.2g}"
        if seconds < 1
        else f"{seconds:.3g}"
    )
