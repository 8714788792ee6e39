"""The decorators that every kernel uses."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import extending, njit

intrinsic: Any = extending.intrinsic  # its stub wants the typing context from every caller
F = TypeVar("F", bound=Callable[..., Any])


def _cached(function: F, **options: Any) -> F:
    try:
        return cast(F, njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    except RuntimeError:  # numba found no writable cache folder: compile in every process
        return cast(F, njit(nogil=True, error_model="numpy", **options)(function))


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
