"""Lists of integer lists in compressed sparse row form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.lists import Lists

Array = NDArray[Any]
BLOCK = 1 << 17  # items


def offsets(lengths: Array | Sequence[int]) -> Array:
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def spans(starts: Array, lengths: Array) -> Array:
    """range(start, start + length) for each pair, end to end."""
    ends = offsets(lengths)
    return np.repeat(starts - ends[:-1], lengths) + np.arange(ends[-1])


@dataclass(frozen=True, eq=False)
class Csr:
    """List i is `items[starts[i]:starts[i + 1]]`: sorted, distinct, and below `width`."""

    starts: Array  # int64
    items: Array  # int32
    width: int

    @classmethod
    def from_pairs(cls, owners: Array, items: Array, height: int, width: int) -> "Csr":
        keys = np.asarray(owners).astype(np.int64)
        keys <<= 32
        keys |= np.asarray(items)
        keys.sort()
        if (repeated := keys[1:] == keys[:-1]).any():
            keys = keys[np.concatenate(([True], ~repeated))]
        starts = np.searchsorted(keys, np.arange(height + 1) << 32)
        return cls(starts, keys.astype(np.int32), width)

    @classmethod
    def from_lists(cls, lists: Sequence[Sequence[int]], width: int) -> "Csr":
        owners = np.repeat(np.arange(len(lists)), [len(items) for items in lists])
        items = np.array([item for items in lists for item in items], np.int32)
        return cls.from_pairs(owners, items, len(lists), width)

    @classmethod
    def empty(cls, height: int, width: int) -> "Csr":
        return cls(np.zeros(height + 1, np.int64), np.zeros(0, np.int32), width)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> Array:
        return self.items[self.starts[index] : self.starts[index + 1]]

    def __iter__(self) -> Iterator[list[int]]:
        items = self.items.tolist()
        return (items[a:b] for a, b in pairwise(self.starts.tolist()))

    @cached_property
    def arrays(self) -> Lists:
        """The form in which kernels take it."""
        return Lists(self.starts, self.items)

    @cached_property
    def lengths(self) -> Array:
        return self.starts[1:] - self.starts[:-1]

    def owners(self) -> Array:
        """For each item, the list that it is in."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.lengths)

    @cached_property
    def transposed(self) -> "Csr":
        return Csr.from_pairs(self.items, self.owners(), self.width, len(self))

    def places(self, lists: Array) -> Array:
        """Where the items of the lists at the given indices are."""
        return spans(self.starts[lists], self.lengths[lists])

    def take(self, lists: Array) -> "Csr":
        """The lists at the given indices."""
        return Csr(offsets(self.lengths[lists]), self.items[self.places(lists)], self.width)

    def rename(self, names: Array, width: int) -> "Csr":
        """Item i becomes `names[i]`, or is left out where that is negative."""
        items = names[self.items]
        kept = items >= 0
        return Csr.from_pairs(self.owners()[kept], items[kept], len(self), width)

    def count(self, marked: Array) -> Array:
        """How many marked items each list has."""
        return self.sums(marked)

    def sums(self, values: Array) -> Array:
        """For each list, the sum of the whole numbers that its items have."""
        if len(self.items) > BLOCK and len(self) > 1:  # in halves, whose sums stay in the cache
            middle = len(self) // 2
            return np.concatenate([half.sums(values) for half in self.split_at(middle)])
        return self._reduced(np.add, values.take(self.items), np.int64)

    def largest(self, values: Array) -> Array:
        """In each list, or 0 if it is empty. `values` has one for each of `items`."""
        return self._reduced(np.maximum, values, values.dtype)

    def _reduced(self, operation: np.ufunc, values: Array, dtype: Any) -> Array:
        results, filled = np.zeros(len(self), dtype), self.lengths > 0
        results[filled] = operation.reduceat(values, self.starts[:-1][filled], dtype=dtype)
        return results

    def split_at(self, index: int) -> tuple["Csr", "Csr"]:
        """The lists before an index, and the rest."""
        cut = self.starts[index]
        head = Csr(self.starts[: index + 1], self.items[:cut], self.width)
        return head, Csr(self.starts[index:] - cut, self.items[cut:], self.width)

    def __or__(self, other: "Csr") -> "Csr":
        owners = np.concatenate((self.owners(), other.owners()))
        items = np.concatenate((self.items, other.items))
        return Csr.from_pairs(owners, items, len(self), self.width)

    @classmethod
    def of_matrix(cls, matrix: Array) -> "Csr":
        columns = np.nonzero(matrix)[1].astype(np.int32)
        return cls(offsets(np.count_nonzero(matrix, axis=1)), columns, matrix.shape[1])

    def dense(self) -> Array:
        matrix = np.zeros((len(self), self.width), np.bool_)
        matrix.ravel()[np.repeat(np.arange(len(self)) * self.width, self.lengths) + self.items] = 1
        return matrix


def identity(size: int) -> Csr:
    return Csr(np.arange(size + 1), np.arange(size, dtype=np.int32), size)


def numbering(kept: Array) -> Array:
    """0, 1, 2, ... at the true entries, and -1 at the rest."""
    return np.where(kept, np.cumsum(kept) - 1, -1).astype(np.int32)
