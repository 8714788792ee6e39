"""Combine what the shards of one job printed."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ..errors import InputError
from ..result import Shard

VERSION = 2  # only a provisional count needs it; all else is still written as version 1
MOST = 100_000
Record = dict[str, Any]


def describe(shard: Shard, maximize: bool | None) -> Record:
    """The `shard` field of the output. Only an exact count has no sense to tell."""
    sense = {} if maximize is None else {"bound": shard.bound, "maximize": maximize}
    return {
        "version": VERSION if shard.provisional else 1,
        "index": shard.number,
        "count": shard.total,
        "job": shard.job,
        "problem": shard.problem,
        "complete": shard.complete,
        **sense,
    }


def check(record: Record) -> None:
    """Raises KeyError or TypeError unless this is what a shard prints."""
    shard, number = record["shard"], int | Decimal
    wanted: list[tuple[Any, Any]] = [(shard[name], int) for name in ("version", "index", "count")]
    wanted += [(shard["job"], str), (shard["complete"], bool), (record["seconds"], number)]
    if "complete" in record:
        wanted += [(record["found"], int), *((count, int) for count in record.get("by_size") or ())]
        if shard["version"] == VERSION:
            wanted += [(shard["bound"], number | None), (shard["maximize"], bool)]
    else:
        wanted += [
            (value, number | None) for value in (record["value"], record["bound"], shard["bound"])
        ]
        wanted += [
            (shard["maximize"], bool),
            (record["backend"], str),
            (record["labels"], dict | None),
        ]
        wanted += [(label, int) for label in dict(record["labels"] or {}).values()]
        wanted += [(vertex, number | str) for vertex in record["vertices"]]
    if (
        not all(isinstance(value, kind) for value, kind in wanted)
        or not 1 <= shard["index"] <= shard["count"] <= MOST
    ):
        raise TypeError


def merge(records: Sequence[tuple[str, Record]]) -> Record:
    """From each shard's source and JSON object. The result claims only what all of them proved."""
    by_index: dict[int, Record] = {}
    first_source, first = min(records, key=lambda pair: _is_uncut(pair[1]["shard"]))
    for source, record in records:
        shard = record["shard"]
        if shard["version"] > VERSION:
            raise InputError(f"{source}: this shard needs a newer domsolve")
        known = "problem" if _is_uncut(shard) else "job"
        if any(shard[name] != first["shard"].get(name) for name in (known, "count")):
            raise InputError(
                f"{source}: this shard is from another problem or command than {first_source}"
            )
        if shard["index"] in by_index and by_index[shard["index"]]["shard"]["complete"]:
            raise InputError(f"{source}: shard {shard['index']}/{shard['count']} is given twice")
        by_index[shard["index"]] = record
    total = first["shard"]["count"]
    if missing := [str(index) for index in range(1, total + 1) if index not in by_index]:
        listed = ", ".join(missing[:10]) + (", ..." if len(missing) > 10 else "")
        raise InputError(f"missing shard{'s' * (len(missing) > 1)} {listed} of {total}")
    shards = list(by_index.values())
    return _counts(shards) if "complete" in first else _optima(shards)


def _is_uncut(shard: Record) -> bool:
    """It ended before it knew its slice."""
    return bool(shard["job"] == shard.get("problem") and not shard["complete"])


def _counts(shards: list[Record]) -> Record:
    complete = all(record["shard"]["complete"] for record in shards)
    seconds = sum(record["seconds"] for record in shards)
    if any(record["shard"]["version"] == VERSION for record in shards):
        # An optimal set is counted by some shard, so the best value counted is the optimum.
        best = max if shards[0]["shard"].get("maximize") else min
        values = [record["shard"].get("bound") for record in shards if record["found"] and complete]
        optimum = best(values, default=None)
        shards = [r for r in shards if complete and optimum in (None, r["shard"].get("bound"))]
    found = sum(record["found"] for record in shards)
    merged = {"complete": complete, "count": found if complete else None, "found": found}
    if complete and all(record.get("by_size") for record in shards):
        merged["by_size"] = [
            sum(sizes) for sizes in zip(*(r["by_size"] for r in shards), strict=True)
        ]
    return {**merged, "seconds": seconds}


def _optima(shards: list[Record]) -> Record:
    """A shard's own bound is for its slice; None means that the slice has no solution."""
    worst, best = (max, min) if shards[0]["shard"]["maximize"] else (min, max)
    solved = [record for record in shards if record["value"] is not None]
    winner = worst(solved, key=lambda record: record["value"], default=shards[0])
    bound = worst((b for r in shards if (b := r["shard"]["bound"]) is not None), default=None)
    if bound is not None:
        bound = best(
            [bound, *(record["bound"] for record in shards if record["bound"] is not None)]
        )
    if solved:
        bound = winner["value"] if bound is None else worst(bound, winner["value"])
        status = "optimal" if bound == winner["value"] else "feasible"
    else:
        status = "infeasible" if bound is None else "unknown"
    fields = {name: winner[name] for name in ("value", "vertices", "labels", "backend")}
    return {
        "status": status,
        **fields,
        "bound": bound,
        "seconds": sum(r["seconds"] for r in shards),
    }
