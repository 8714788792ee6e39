"""The decorators that every kernel uses."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import extending, njit

from .cache.misses import manage
from .cache.sources import read_source

intrinsic: Any = extending.intrinsic  # its stub wants the typing context from every caller

NEWEST_TESTED = 0, 68  # with a later numba, nothing is assumed of its private parts
F = TypeVar("F", bound=Callable[..., Any])


def _known(**options: Any) -> dict[str, Any]:
    """Those of some undocumented options that this numba has. They only make code faster."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _cached(function: F, **options: Any) -> F:
    dispatcher = njit(nogil=True, error_model="numpy", **_known(**options))(function)
    release = tuple(int(part) for part in numba.__version__.split(".")[:2] if part.isdigit())
    manage(dispatcher, private=release <= NEWEST_TESTED)
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """An entry point: cached on disk, and run without the GIL."""
    return _cached(function)


def hot_kernel(function: F) -> F:
    """An entry point that allocates nothing, and so needs no reference counting."""
    return _cached(function, _nrt=False)


def step(function: F) -> F:
    """A named part of a kernel that allocates nothing. LLVM inlines it."""
    read_source(function.__module__)
    options = _known(forceinline=True, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(F, njit(error_model="numpy", **options)(function))
