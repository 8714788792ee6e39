"""What the cells of an edge table say, in a file or a data frame: signs that they are no edges."""

import re
from collections.abc import Sequence
from typing import Any

from .columns import words_of

_NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.IGNORECASE | re.ASCII)
_DEGREES = re.compile(r"[-+]?[0-3]?\d?\d[.,]\d{3,}")
_AXES = ({"lon", "lng", "long", "longitude", "easting"}, {"lat", "latitude", "northing"})
NO_VALUE = {"", "na", "n/a", "nan", "none", "null", "inf", "-", "?"}


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_fraction(text: str) -> bool:
    return is_number(text) and bool(re.search(r"[.,]\d*[1-9]", text)) and "e+" not in text.lower()


def coordinates_among(names: Sequence[str]) -> list[int]:
    """The columns of longitudes and latitudes, if there are both."""
    words = [set(words_of(name)) for name in names[:200]]
    found = [[i for i, each in enumerate(words) if each & axis] for axis in _AXES]
    return found[0] + found[1] if all(found) else []


def are_points(first: Sequence[Any], second: Sequence[Any], names: Sequence[str] = ()) -> bool:
    """Whether two columns hold coordinates. Labels such as 1.2 are short, or are in both."""
    if len(set(coordinates_among(names))) == 2:
        return True
    one, other = list(map(str, first)), list(map(str, second))
    cells = one + other
    if 2 * sum(map(is_fraction, cells)) <= len(cells):
        return False
    if sorted(map(str.lower, names)) == ["x", "y"] or len(set(cells)) == len(cells) > 3:
        if all(map(is_number, cells)):
            return True
    are_degrees = 2 * sum(bool(_DEGREES.fullmatch(cell)) for cell in cells) > len(cells)
    return are_degrees and 10 * len(set(one) & set(other)) < len(set(cells))


def starts_with_units(columns: Sequence[Sequence[Any]], ends: tuple[int, int]) -> bool:
    """Whether the first row is more of the header: words above numbers, with ends of its own."""
    tops, below = [str(c[0]) if len(c) else "" for c in columns], [c[1:50] for c in columns]
    if max(ends) >= len(columns) or any(is_number(tops[end]) for end in ends):
        return False
    if {tops[end] for end in ends} & {str(cell) for end in ends for cell in columns[end][2:]}:
        return False
    heads = [
        top
        for top, cells in zip(tops, below, strict=True)
        if top.lower() not in NO_VALUE
        and 2 * sum(is_number(str(cell)) for cell in cells) > len(cells)
    ]
    numbers = sum(map(is_number, heads))
    later = [str(cell) for end in ends for cell in columns[end][1:2]]
    is_linked = any(tops[end] in later for end in ends) and tops[ends[0]] != tops[ends[1]]
    return len(heads) > 2 * numbers and not is_linked
