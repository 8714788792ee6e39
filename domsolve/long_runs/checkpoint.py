"""The checkpoint file. docs/guides/long-runs.md describes the format."""

import base64
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..engine.tree import Subtree
from ..errors import InputError
from ..runtime.files import replacing
from ..support.sparse import Array

FORMAT, VERSION = "domsolve checkpoint", 1


@dataclass
class Saved:
    """A search so far: what it has found, and the subtrees that hold everything else."""

    subtrees: list[Subtree]
    total: float  # the shares of the subtrees at the start
    best: Array | None = None
    bound: int | None = 0  # None for infeasible
    counts: list[int] | None = None  # in a count: the solutions of each size so far
    nodes: int = 0
    split: str = ""  # identifies the way that the tree was cut into shards


def digest(content: Any) -> str:
    return hashlib.sha256(
        json.dumps(content, sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()


def encode(subtree: Subtree) -> dict[str, Any]:
    return {
        "picked": subtree.picked.tolist(),
        "free": base64.b64encode(np.packbits(subtree.free, bitorder="little").tobytes()).decode(),
        "share": float(subtree.share),
        "fresh": bool(subtree.fresh),
        "symmetric": subtree.symmetry is not None,
    }


def _columns(listed: list[int], width: int) -> Array:
    columns = np.array(listed, np.int32)
    if (
        columns.ndim != 1
        or len(set(listed)) < len(listed)
        or ((columns < 0) | (columns >= width)).any()
    ):
        raise ValueError(listed)
    return columns


def _decode(fields: dict[str, Any], width: int) -> Subtree:
    bits = np.frombuffer(base64.b64decode(fields["free"]), np.uint8)
    free = np.unpackbits(bits, count=width, bitorder="little").view(np.bool_)
    picked = _columns(fields["picked"], width)
    return Subtree(
        picked, free, float(fields["share"]), bool(fields["fresh"]), fields["symmetric"] or None
    )


def write(path: Path, job: str, saved: Saved) -> None:
    """The file is replaced in one step, so that it is always either the old state or the new."""
    best = None if saved.best is None else np.flatnonzero(saved.best).tolist()
    state = {**vars(saved), "subtrees": list(map(encode, saved.subtrees)), "best": best, "job": job}
    text = json.dumps(
        {"format": FORMAT, "version": VERSION, "sha256": digest(state), "state": state}
    )
    with replacing(path) as file:
        file.write(text.encode())


def read(path: Path, jobs: list[str], width: int) -> tuple[int, Saved] | None:
    """Which of the jobs the file is from, and its state."""
    damaged = InputError(f"{path}: not a checkpoint, or a damaged one; it was left as it is")
    try:
        content = json.loads(path.read_bytes())
        if content["format"] == FORMAT and content["version"] > VERSION:
            raise InputError(
                f"{path}: checkpoint version {content['version']} needs a newer domsolve"
            )
        state = content["state"]
        if (
            content["format"] != FORMAT
            or content["version"] != VERSION
            or content["sha256"] != digest(state)
        ):
            raise damaged
        if (job := state.pop("job")) not in jobs:
            raise InputError(
                f"{path}: this checkpoint is from another problem or command; it was left as it is"
            )
        saved = Saved(**state)
        saved.subtrees = [_decode(fields, width) for fields in state["subtrees"]]
        if saved.best is not None:
            saved.best = np.isin(np.arange(width), _columns(state["best"], width))
    except FileNotFoundError:
        return None
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: can't read the checkpoint: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise damaged from None
    return jobs.index(job), saved
