"""Light kernels as plain Python, for while they are being compiled.

A twin runs its kernel's own source. numba widens small integers before it adds them, and numpy
does not, so a twin's arrays hand out Python's integers. That is right for any kernel that does not
count on overflow or on rounding to 32 bits; a test holds each of `LIGHT` to its compiled code.
"""

import threading
import time
from collections.abc import Callable, Iterator
from functools import cache
from types import BuiltinFunctionType, CodeType, FunctionType
from typing import Any

import numpy as np

LIGHT = (  # how the names of those kernels begin
    "checking.",
    "formats.",
    "listing.kernels.",
    "model.cliques.",
    "model.compiling.",
    "model.connected.cuts.",
    "model.connected.rules.",
    "model.connected.walk.grow",
    "model.forts.",
    "model.reductions.",
    "native.local_search.kernels.covers.",
    "support.peeling.",
)
MOST_ENTRIES = 1 << 22  # in all the arguments of a call
GLANCE = 0.1  # seconds between two questions whether to go on


class _Wide(np.ndarray[Any, Any]):
    def __getitem__(self, index: Any) -> Any:
        if type(index) is int and self.ndim == 1:
            return self.item(index)
        return _viewed(np.ndarray.__getitem__(self, index), _Wide)

    def __iter__(self) -> Iterator[Any]:
        _glance()
        return iter(self.data) if self.ndim == 1 else map(self.__getitem__, range(len(self)))


def _viewed(value: Any, kind: type) -> Any:
    if isinstance(value, np.ndarray):
        return value if type(value) is kind else value.view(kind)
    if isinstance(value, tuple):
        return tuple.__new__(type(value), [_viewed(part, kind) for part in value])
    return value.item() if isinstance(value, np.generic) else value


def _arrays_in(value: Any) -> list[Any]:
    if isinstance(value, tuple):
        return [array for part in value for array in _arrays_in(part)]
    return [value] if isinstance(value, np.ndarray) else []


class _Numpy:
    int64 = int

    def __getattr__(self, name: str) -> Any:
        found = getattr(np, name)
        if isinstance(found, type) or not callable(found):
            return found
        return lambda *args, **named: _viewed(found(*args, **named), _Wide)


class _Call(threading.local):
    going: Callable[[], bool]
    due = 0.0


_call = _Call()


def _glance() -> None:
    if time.monotonic() > _call.due:
        if not _call.going():
            raise TimeoutError
        _call.due = time.monotonic() + GLANCE


def _range(*limits: int) -> range:
    _glance()
    return range(*limits)


def _members(lists: Any, index: int) -> memoryview:
    _glance()
    starts, items = lists
    return memoryview(items)[starts.item(index) : starts.item(index + 1)]


def _number_texts(data: Any, begin: Any, end: Any) -> tuple[Any, Any]:
    text, known = data.tobytes(), dict[bytes, int]()
    numbers = [known.setdefault(text[a:b], len(known)) for a, b in zip(begin, end, strict=True)]
    return np.array(numbers, np.int32), np.frombuffer(b"\0".join([*known, b""]), np.uint8)


EQUIVALENTS: dict[str, Callable[..., Any]] = {  # of intrinsics, and of what counts on overflow
    "members": _members,
    "number_texts": _number_texts,
}


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(c) for c in code.co_consts if type(c) is CodeType))


def translated(value: Any) -> Any:
    """A global of a kernel. Raises KeyError for code that has no meaning outside numba."""
    if not callable(value) or isinstance(value, type | BuiltinFunctionType):
        return _Numpy() if value is np else value
    if value.__name__ in EQUIVALENTS or not hasattr(value, "py_func"):
        return EQUIVALENTS[value.__name__]
    return _twin(value.py_func)


@cache
def _twin(function: Any) -> Callable[..., Any]:
    code, known = function.__code__, function.__globals__
    scope = {name: translated(known[name]) for name in _names(code) & known.keys()}
    return FunctionType(code, {"range": _range, **scope}, None, function.__defaults__)


def interpret(kernel: Any, arguments: tuple[Any, ...], going: Callable[[], bool]) -> Any:
    """What the kernel would return, or NotImplemented, with the arguments as they were.

    That is if they are large, if Python can't run it, or once `going` is false.
    """
    arrays = _arrays_in(arguments)
    if sum(array.size for array in arrays) > MOST_ENTRIES:
        return NotImplemented
    saved = [(array, array.copy()) for array in arrays if array.flags.writeable]
    _call.going, _call.due = going, time.monotonic() + GLANCE
    try:
        with np.errstate(all="ignore"):
            return _viewed(translated(kernel)(*_viewed(arguments, _Wide)), np.ndarray)
    except Exception:
        for array, copy in saved:
            np.copyto(array, copy, where=array != copy)
        return NotImplemented
