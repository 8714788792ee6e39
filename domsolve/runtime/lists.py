"""The form in which kernels take lists of lists. Importing it does not load numba."""

from typing import Any, NamedTuple

from numpy.typing import NDArray


class Lists(NamedTuple):
    """Compressed sparse rows: list i is `items[starts[i] : starts[i + 1]]`."""

    starts: NDArray[Any]  # int64
    items: NDArray[Any]
