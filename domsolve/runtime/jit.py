"""The decorators that every kernel uses."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba import extending, njit

from .cache.misses import manage
from .cache.sources import read_source

intrinsic: Any = extending.intrinsic  # its stub wants the typing context from every caller

NEWEST_TESTED = 0, 68  # with a later numba, nothing is assumed of its private parts
F = TypeVar("F", bound=Callable[..., Any])

_RELEASE = tuple(int(part) for part in numba.__version__.split(".")[:2] if part.isdigit())
_TESTED = _RELEASE <= NEWEST_TESTED
_compiler: Any = None
if _TESTED:
    with suppress(Exception):  # numba's own pipeline makes the same kernels, only more slowly
        from . import compiler as _compiler


def _known(**options: Any) -> dict[str, Any]:
    """Those of some undocumented options that this numba has. They only make code faster."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _jit(function: F, pipeline: str, **options: Any) -> Any:
    options = _known(no_cfunc_wrapper=True, **options)
    if _compiler:
        options["pipeline_class"] = getattr(_compiler, pipeline)
    dispatcher = njit(nogil=True, error_model="numpy", **options)(function)
    if _compiler:
        _compiler.share_signatures(dispatcher)
    return dispatcher


def _cached(function: F, **options: Any) -> F:
    dispatcher = _jit(function, "KernelCompiler", **options)
    manage(dispatcher, private=_TESTED)
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """An entry point: cached on disk, and run without the GIL."""
    return _cached(function)


def hot_kernel(function: F) -> F:
    """An entry point that allocates nothing. It counts no references, and is optimised further."""
    return _cached(function, _nrt=False)


def step(function: F) -> F:
    """A named part of a kernel that allocates nothing. LLVM inlines it."""
    read_source(function.__module__)
    options = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True}
    return cast(F, _jit(function, "StepCompiler", **options))
