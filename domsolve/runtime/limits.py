"""How large an input may be, and what the machine has to offer."""

import contextlib
import math
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ..errors import UnsupportedError

MAX_VERTICES = 100_000_000
MAX_EDGES = 100_000_000
MAX_BALL_ENTRIES = 200_000_000
MAX_INPUT_BYTES = 1 << 30
ROOT = Path("/")


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's control group and those around it. Each may set a limit."""
    lines = ["0::/", f"1:{controller}:/"]  # a container may see only its own, as the root
    with contextlib.suppress(OSError):
        lines += (ROOT / "proc/self/cgroup").read_text(errors="replace").splitlines()
    for line in lines:
        names, _, path = line.partition(":")[2].partition(":")
        if not names or controller in names.split(","):  # version 2 has one tree for all
            own = Path(path.lstrip("/"))
            yield from (ROOT / "sys/fs/cgroup" / names / group for group in (own, *own.parents))


def _words(folder: Path, *names: str) -> list[str]:
    words = []
    for name in names:
        with contextlib.suppress(OSError):
            words += (folder / name).read_text().split()
    return words


@cache
def _cpu_quota() -> float:
    quotas = [math.inf]
    for group in set(_cgroups("cpu")):
        with contextlib.suppress(ValueError, ZeroDivisionError):  # "max", or no such files
            quota, period = map(
                int, _words(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
            )
            quotas += [math.ceil(quota / period)] * (quota > 0)
    return min(quotas)


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return int(min(count or 1, _cpu_quota()))


@cache
def _memory_caps() -> list[tuple[Path, int]]:
    """The groups that limit memory. Version 1 writes "none" as a number near 2^63."""
    names = "memory.max", "memory.high", "memory.limit_in_bytes"
    caps = ((group, cap) for group in set(_cgroups("memory")) for cap in _words(group, *names))
    return [(group, int(cap)) for group, cap in caps if cap.isdigit() and not int(cap) >> 62]


def _cgroup_room(own: int) -> Iterator[int]:
    """A group's usage counts cached files, which the kernel gives up when memory is needed."""
    for group, cap in _memory_caps():
        used = sum(map(int, _words(group, "memory.current", "memory.usage_in_bytes")))
        words = _words(group, "memory.stat")
        facts = dict(zip(words[::2], words[1::2], strict=False))
        for kind in ("active_file", "inactive_file"):
            used -= int(facts.get(f"total_{kind}", facts.get(kind, 0)))
        yield cap - max(used, own)


def free_memory() -> int:
    """Bytes that this process can still use: the least of RAM, its cgroups and its ulimit."""
    import psutil

    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available, *_cgroup_room(used.rss)]
    if sys.platform != "win32":
        import resource

        for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.rss)):
            if (soft := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room.append(soft - taken)
    return max(min(room), 0)


def show_bytes(size: float) -> str:
    return f"{size / 2**20:.3g} MB" if size < 1000 * 2**20 else f"{size / 2**30:.3g} GB"


def require_memory(size: float, what: str) -> None:
    if size > 1 << 27 and size > (free := free_memory()):
        raise UnsupportedError(f"{what} needs about {show_bytes(size)}; {show_bytes(free)} is free")


def check_size(vertices: int, edges: int, what: str) -> None:
    """Refuse a graph before anything is allocated for it."""
    for count, limit, unit in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            shown = f"{count:,}" if count < 10**18 else "over 10^18"
            raise UnsupportedError(f"{what}: {shown} {unit} is beyond the limit of {limit:,}")
    require_memory(32 * vertices + 48 * edges, what)
