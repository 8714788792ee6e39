"""Compiling in a detached process, so that a run can end on time and still lose no kernel.

Runs leave orders in a folder of the cache. Whoever holds the folder's lock works through them, so
there is one compiler however many runs there are.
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
WANTED = "wanted"  # a file that says that some run had to do without its kernels


def python_environment() -> dict[str, str]:
    """For a Python process that is to import what this one does."""
    places = [os.path.abspath(place) for place in sys.path if isinstance(place, str | os.PathLike)]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(places), "OPENBLAS_NUM_THREADS": "1"}


def wait_for(store: Store, signature: Any, waiter: Waiter) -> None:
    """Return once there is no more to expect of a compiler, or raise CompilingError."""
    if sys.platform == "win32" or not (folder := writable_folder()):
        return
    orders = folder / f"orders-{digest(str(PACKAGE), os.uname().nodename, machine())}"
    order, function = orders / f"{store.key(signature)}.order", store.dispatcher.py_func
    try:
        orders.mkdir(exist_ok=True)
        draft = order.with_suffix(f".{os.urandom(8).hex()}")
        draft.write_bytes(pickle.dumps((function.__module__, function.__name__, signature)))
        draft.replace(order)
        if waiter.left < 5 * LINGER:  # its process may be gone before it can say so
            (orders / WANTED).touch()
        launches = 0
        while order.exists() and launches < LAUNCHES:
            launches += _launch(orders)
            if waiter.left <= 0:
                (orders / WANTED).touch()
                break
            time.sleep(0.02)
        else:
            return order.unlink(missing_ok=True)
    except (OSError, pickle.PicklingError):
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


def serve(orders: Path, linger: float = LINGER) -> None:
    """Compile what is ordered, oldest first, until no order has come for a while."""
    due = time.monotonic() + linger
    while (waiting := list(orders.glob("*.order"))) or time.monotonic() < due:
        if not waiting:
            time.sleep(0.02)
            continue
        with suppress(OSError):  # a run may take its order back
            order = min(waiting, key=os.path.getmtime)
            with suppress(Exception):  # the run meets the same error when it compiles by itself
                module, name, signature = pickle.loads(order.read_bytes())
                order.write_bytes(b"")  # should it crash this compiler, it won't crash the next
                getattr(import_module(module), name).compile(signature)
            order.unlink()
        due = time.monotonic() + linger
