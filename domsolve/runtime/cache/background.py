"""Compiling in a detached process, so that a run can end at any time and still lose no kernel.

Runs leave orders in a folder of the cache. Whoever holds the folder's lock works through them, so
there is one compiler however many runs there are. An order is urgent if a run is waiting for it.
"""

import os
import pickle
import subprocess
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from ...errors import CompilingError
from .sources import PACKAGE, digest
from .store import Store, machine, writable_folder
from .waiting import Waiter

LAUNCHES = 3  # if so many compilers fail to start, the run compiles by itself
LINGER = 1.0  # seconds for which a compiler waits for the run's next order
URGENT, LATER = ".order", ".later"
WANTED = "wanted"  # a file that says that some run had to do without its kernels


def python_environment() -> dict[str, str]:
    """For a Python process that is to import what this one does."""
    places = [os.path.abspath(place) for place in sys.path if isinstance(place, str | os.PathLike)]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(places), "OPENBLAS_NUM_THREADS": "1"}


def place_order(store: Store, signature: Any, urgent: bool) -> Path | None:
    """Its file, which is there until the kernel is compiled; or None if no compiler can be had."""
    if sys.platform == "win32" or not (folder := writable_folder()):
        return None
    orders = folder / f"orders-{digest(str(PACKAGE), os.uname().nodename, os.getuid(), machine())}"
    order = orders / (store.key(signature) + (URGENT if urgent else LATER))
    function = store.dispatcher.py_func
    try:
        orders.mkdir(0o700, exist_ok=True)
        draft = order.with_suffix(f".{os.urandom(8).hex()}")
        draft.write_bytes(pickle.dumps((function.__module__, function.__name__, signature)))
        draft.replace(order)
        _launch(orders)
    except (OSError, pickle.PicklingError):
        return None
    return order


def wait_for(store: Store, signature: Any, waiter: Waiter) -> None:
    """Return once there is no more to expect of a compiler, or raise CompilingError."""
    waiter.call_stand_ins()
    if not (order := place_order(store, signature, urgent=True)):
        return
    launches, wanted = 1, order.with_name(WANTED)
    try:
        while order.exists() and launches < LAUNCHES:
            if (left := waiter.left) < 5 * LINGER:  # its process may be gone before it can say so
                wanted.touch()
            if left <= 0:
                break
            time.sleep(0.01)
            waiter.call_stand_ins()
            launches += _launch(order.parent)
        else:
            return order.unlink(missing_ok=True)
    except OSError:
        return
    raise CompilingError


def _launch(orders: Path) -> bool:
    """Start a compiler unless one is at work. It inherits the lock, and none of our streams."""
    import fcntl

    with open(orders / "lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        environment = python_environment()
        if environment.get("NUMBA_CACHE_DIR"):
            environment["NUMBA_CACHE_DIR"] = str(orders.parents[1])
        subprocess.run(
            [sys.executable, "-P", "-m", "domsolve.cli.compiler", orders],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[lock.fileno()],
            cwd="/",
            env=environment,
            start_new_session=True,
        )
    return True


def serve(orders: Path, kinds: tuple[str, ...] = (URGENT, LATER), linger: float = LINGER) -> None:
    """Compile what is ordered, oldest first, until no order has come for a while.

    Orders that can wait do so until then, since a run that has just been served soon asks again.
    """
    due = time.monotonic() + linger
    while True:
        is_idle = time.monotonic() >= due
        waiting = [o for kind in (kinds if is_idle else kinds[:1]) for o in orders.glob(f"*{kind}")]
        if not waiting:
            if is_idle:
                return
            time.sleep(0.01)
            continue
        with suppress(OSError):  # a run may take its order back
            order = min(waiting, key=lambda o: (o.suffix != URGENT, o.stat().st_mtime))
            with suppress(Exception):  # the run meets the same error when it compiles by itself
                module, name, signature = pickle.loads(order.read_bytes())
                order.write_bytes(b"")  # should it crash this compiler, it won't crash the next
                getattr(import_module(module), name).compile(signature)
            order.unlink()
            due = time.monotonic() + linger * (order.suffix == URGENT)
