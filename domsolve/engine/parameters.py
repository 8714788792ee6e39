"""Fitted numbers. They change how fast an answer comes, and never the answer."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar, NamedTuple, TypeVar

T = TypeVar("T", int, float)
NEVER = 1 << 60  # a threshold that is not reached


class Parameter(NamedTuple):
    default: float
    meaning: str
    least: float
    most: float
    small: float  # tests draw from `least` up to this, so that small problems take every path
    off: float | None  # the value that switches its heuristic off, if one does


def parameter(
    default: T, meaning: str, small: T, least: T = 0, most: float = math.inf, off: Any = None
) -> T:
    """Declares a parameter, in a subclass of `Parameters`."""
    declaration: Any = Parameter(default, meaning, least, most, small, off)
    return declaration  # type: ignore[no-any-return, unused-ignore]


class Parameters:
    """A subclass's attributes are the current values, and `declared` says what each one is."""

    declared: ClassVar[dict[str, Parameter]] = {}

    def __init_subclass__(cls) -> None:
        cls.declared = {k: v for k, v in vars(cls).items() if isinstance(v, Parameter)}
        for name, declaration in cls.declared.items():
            setattr(cls, name, declaration.default)


@contextmanager
def overriding(values: Mapping[tuple[type[Parameters], str], float]) -> Iterator[None]:
    """For tests, benchmarks and warm-ups. It holds for every thread of the process."""
    before = {key: getattr(*key) for key in values}
    try:
        for (owner, name), value in values.items():
            setattr(owner, name, value)
        yield
    finally:
        for (owner, name), value in before.items():
            setattr(owner, name, value)
