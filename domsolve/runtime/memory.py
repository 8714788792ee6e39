"""Hand freed memory back to the system."""

import ctypes
import sys


def release_freed_memory() -> None:
    """glibc keeps what one thread has freed for that thread, so others would add to it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
