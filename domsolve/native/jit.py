"""The decorators that every kernel uses."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import extending, njit, version_info
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

intrinsic: Any = extending.intrinsic  # its stub wants the typing context from every caller
NEWEST_TESTED = 0, 68  # with a later numba, nothing is assumed of its private parts
F = TypeVar("F", bound=Callable[..., Any])


class _QuickCache(FunctionCache):
    """Loads a kernel without first importing all that numba needs to compile one.

    That is a third of a short command's time. Compiled code needs only the runtime, as long as it
    hashes no text.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with suppress(OSError):
            return self._load_overload(sig, target_context)


def _cached(function: F, **options: Any) -> F:
    dispatcher: Any = njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(RuntimeError):  # numba found no writable cache folder: compile in every process
        if version_info.short <= NEWEST_TESTED:
            dispatcher._cache = _QuickCache(function)
        else:
            dispatcher.enable_caching()
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """An entry point: cached on disk, and run without the GIL."""
    return _cached(function)


def hot_kernel(function: F) -> F:
    """An entry point that allocates nothing, and so needs no reference counting."""
    return _cached(function, _nrt=False)


def step(function: F) -> F:
    """A named part of a kernel that allocates nothing. LLVM inlines it."""
    options: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, njit(forceinline=True, error_model="numpy", **options)(function))
