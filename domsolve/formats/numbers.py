"""Columns of numbers, as people and spreadsheets write them."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ..graph.cells import is_number as is_number
from ..graph.lengths import Column, EdgeData, Values
from ..support.sparse import Array
from .table import Table

NAMELESS = ("length", "weight")
_NUMBER = re.compile(r"[-+]?(\d++\.?\d*|\.\d+)(e[-+]?\d{1,3})?", re.IGNORECASE | re.ASCII)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Kind(NamedTuple):
    """Which numbers a column may hold."""

    whole: bool = False
    signed: bool = False
    infinite: bool = False

    def admits(self, value: Decimal) -> bool:
        return (self.signed or value >= 0) and (not self.whole or _is_whole(value))

    def __str__(self) -> str:
        return f"a {'whole ' * self.whole}number{'' if self.signed else ', 0 or more,'}"


@dataclass(frozen=True, eq=False)
class TextColumn:
    """A column of an edge table. It is read only if it is asked for."""

    rows: Table
    column: int
    name: str
    ends: tuple[int, ...] = (0, 1)

    def distinct(self, wanted: Array) -> tuple[Array, list[Any]]:
        rows = replace(self.rows)[wanted]  # a copy, so that what it caches is not kept
        rows.expect(rows.width > self.column, f"a value for {self.name}")
        table = (self.rows, self.ends)
        return read_numbers(rows, self.column, self.name, Kind(), rows.text.decimal, table)


def lengths_in(rows: Table, column: int, tails: Array, heads: Array) -> EdgeData | None:
    """A column that has no name in its format, as the edge attribute `length` or `weight`."""
    if not (present := rows.width > column).any():
        return None
    values: Column = TextColumn(replace(rows), column, "length")
    if present.all():
        whole = rows.integers[rows.first + column]
        values = Values(whole) if 0 <= whole.min() <= whole.max() < 10**18 else values
    return EdgeData(tails, heads, dict.fromkeys(NAMELESS, values))


def read_numbers(
    rows: Table,
    column: int,
    name: str,
    kind: Kind,
    decimal: str | None,
    table: tuple[Table, tuple[int, ...]] | None = None,
) -> tuple[Array, list[Any]]:
    """For each row the index of its value, and the distinct values. An empty cell is None.

    `table` is all of the rows, and the columns that hold vertices. The others show how it writes.
    """
    numbers, texts = rows.texts(rows.first + column)
    own = _decimal_mark(texts)
    doubtful = [text for text in texts if _EITHER_WAY.fullmatch(text)]
    # One flag serves the graph and the vertex data, so it leaves alone a column that is plain.
    has_points = own == "." and any("." in text for text in set(texts).difference(doubtful))
    is_plain = table and (not doubtful or (has_points and rows.delimiter == ","))
    mark = own if is_plain else decimal or own
    if table and doubtful and not decimal and own == "." and not has_points:
        row = int((numbers == texts.index(doubtful[0])).argmax())
        if other := _decimal_comma(*table):
            raise rows.error(
                row,
                f"is {doubtful[0]} a fraction or thousands, in a table that has {other}? Say"
                " --decimal , for thousands, or --decimal . for a fraction",
            )
        if rows.delimiter == ";":
            rows.text.note(
                f"line {rows.line[row]}: {doubtful[0]} is read as a fraction; for thousands, say"
                " --decimal ,"
            )
    values: list[Any] = []
    for number, text in enumerate(texts):
        value = _number(text, mark)
        if not text or (kind.infinite and text.lower() in ("inf", "infinity")):
            values.append(float(text) if text else None)
        elif value is not None and kind.admits(value):
            values.append(int(value) if _is_whole(value) else value)
        else:
            hint = (
                "; --decimal says which mark is the decimal point"
                if re.fullmatch(r"[-\d.]*,[\d.,]*|\d+\.\d+", text) and value is None
                else ""
            )
            raise rows.error(
                int((numbers == number).argmax()),
                f"expected {kind} as {name}, found {text[:30]!r}{hint}",
            )
    return numbers, values


def _decimal_comma(rows: Table, labels: tuple[int, ...]) -> str | None:
    """A number in the table that is written with one, or may be."""
    if b"," not in rows.text.data:
        return None
    fields = rows.fields()
    fields = fields[~np.isin(fields - rows.first.repeat(rows.width), labels)]
    fields = fields[np.isin(rows.initials(fields), list(b"0123456789+-"))]
    for text in rows.texts(fields[replace(rows).integers[fields] < 0])[1]:
        if re.fullmatch(r"[-+]?(\d[\d. ]*,\d+|\d{1,3}(\.\d{3}){2,})( ?[%€])?", text):
            return text
    return None


def _is_whole(value: Decimal) -> bool:
    return value == value.to_integral_value()


def _number(text: str, mark: str | None) -> Decimal | None:
    if mark == "." and _NUMBER.fullmatch(text) and len(text) < 400:
        return Decimal(text)
    thousands = r"[,' ]" if mark == "." else r"[.' ]"
    plain = text.replace("\u2212", "-").replace("\u202f", " ")
    if mark and re.match(rf"[-+]?[1-9]\d{{0,2}}({thousands}\d{{3}})+($|[{mark}])", plain):
        plain = re.sub(thousands, "", plain)
    plain = plain.translate(str.maketrans(",.", ".,")) if mark == "," else plain
    return Decimal(plain) if _NUMBER.fullmatch(plain) and len(plain) < 400 else None


def _decimal_mark(texts: list[str]) -> str | None:
    """None if the numbers could be read either way."""
    marked = [text for text in texts if re.search("[.,]", text)]
    for text in marked:
        marks = re.findall("[.,]", text)
        if len(marks) > 1 and len(set(marks)) == 1:
            return "." if marks[0] == "," else ","
        if len(marks) > 1 or not _EITHER_WAY.fullmatch(text):
            return str(marks[-1])
    return None if any("," in text for text in marked) else "."
