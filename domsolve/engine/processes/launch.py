"""The first thing that a solver's process does: tie its life to its parent's, and say so.

It imports next to nothing, because the parent waits for it before it may pause the process.
"""

import ctypes
import os
import signal
import sys
import time

PR_SET_PDEATHSIG = 1


def die_with(parent: int) -> None:
    """Either way works even while we are paused, or a solver holds the GIL."""
    try:
        tied = sys.platform == "linux" and not ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, 9)
    except (AttributeError, OSError):
        tied = False
    if sys.platform == "win32":  # there we end when our input does
        return
    if os.getppid() != parent:
        sys.exit()
    solver = os.getpid()
    if not tied and not os.fork():
        keep_watch(parent, solver)
        os._exit(0)


def keep_watch(parent: int, solver: int) -> None:
    """In a process of its own. A killed parent may linger as a zombie, but it has no children."""
    os.closerange(0, 3)
    import psutil

    os.setsid()
    while os.getppid() == solver:
        try:
            if psutil.Process(solver).ppid() != parent:
                return os.kill(solver, signal.SIGKILL)
        except (psutil.Error, OSError):
            break
        time.sleep(0.1)
    return None


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    die_with(int(sys.argv[1]))
    os.write(1, b"!")

    from .child import main

    main()
