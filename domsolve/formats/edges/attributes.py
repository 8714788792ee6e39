"""The columns of an edge table, as attributes of its edges."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...graph.lengths import Column
from ...support.sparse import Array
from ..numbers import NAMELESS, TextColumn
from ..table import Table

_VALUE = r"""['"]: *(?:(?:np|numpy)\.\w+\(|Decimal\()?['"]?([^,'"})]*)"""


@dataclass(frozen=True, eq=False)
class DictionaryColumn:
    """One key of the dictionaries that networkx writes after the ends."""

    rows: Table
    key: str

    def distinct(self, wanted: Array) -> tuple[Array, list[Any]]:
        pattern = re.compile(f"['\"]{re.escape(self.key)}{_VALUE}")
        index: dict[Any, int] = {}
        found = (pattern.search(_rest(self.rows, row)) for row in wanted.tolist())
        which = [index.setdefault(match and match[1], len(index)) for match in found]
        return np.array(which, np.int64), list(index)


def _rest(rows: Table, row: int) -> str:
    first = rows.first[row]
    return rows.text.data[rows.end[first + 1] : rows.end[first + rows.width[row] - 1]].decode()


def columns_of(rows: Table, names: list[str], ends: tuple[int, int]) -> dict[str, Column]:
    """By name and by position. The first that has no name is also `length` and `weight`."""
    rows = replace(rows)  # a copy, without what it has cached
    if ends == (0, 1) and rows.width.min() > 2 and rows.row(0)[2].startswith("{") and not names[2:]:
        texts = (_rest(rows, row) for row in range(min(len(rows), 100)))
        keys = dict.fromkeys(
            key for text in texts for key in re.findall(r"['\"]([^'\"]+)['\"]:", text)
        )
        return {key: DictionaryColumn(rows, key) for key in keys}
    others = [i for i in range(min(max(rows.width.max(), len(names)), 200)) if i not in ends]
    found = {names[i]: i for i in reversed(others) if names[i:] and names[i]}
    found = dict(reversed(found.items()))
    if not found:
        found = dict.fromkeys(NAMELESS, others[0])
    for i in others:
        found.setdefault(str(i + 1), i)
    return {
        name: TextColumn(rows, i, f"column {name}" if name.isdigit() else name, ends)
        for name, i in found.items()
    }
