"""Which two columns hold the ends of an edge. Advice is given only where the rows bear it out."""

import re
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...graph.columns import (
    chosen_ends,
    column_named,
    describe_vertices,
    is_measure,
    may_cite_source,
    numbers_edges,
    numbers_rows,
    rival_ends,
    usual_ends,
)
from ..numbers import is_number
from ..table import Table
from .evidence import check_places, check_shape
from .heading import Heading
from .questions import Question

_ROWS, _COLUMNS = 1000, 40  # that are looked at
_BY_POSITION = {"--columns A,B": "with their positions, from 1"}


class Cells:
    """The first rows of a table, by column."""

    def __init__(self, table: Table) -> None:
        self.table = table

    @cached_property
    def columns(self) -> list[list[str]]:
        table = self.table[:_ROWS]
        return [
            list(map(table.field, table.first[table.width > column] + column))
            for column in range(min(self.table.width.max(), _COLUMNS))
        ]

    def are_distinct(self, column: int) -> bool:
        return len(set(self.columns[column])) == len(self.columns[column])

    def are_numbers(self, column: int) -> bool:
        return all(is_number(cell) for cell in self.columns[column] if cell)

    def are_fractions(self, column: int) -> bool:
        """Which are hardly vertices."""
        cells = self.columns[column]
        return self.are_numbers(column) and any(re.search(r"[.,]\d*[1-9]", c) for c in cells)

    def rise(self, column: int) -> bool:
        """As the numbers of rows do."""
        cells = [re.fullmatch(r"\D*(\d{1,18})", cell) for cell in self.columns[column]]
        numbers = [int(cell[1]) for cell in cells if cell]
        return len(numbers) == len(cells) and all(a < b for a, b in pairwise(numbers))

    def share(self, one: int, other: int) -> bool:
        """Whether two columns have a value in common, as the ends of all but a few graphs have."""
        return not set(self.columns[one]).isdisjoint(self.columns[other])

    def shapes(self, column: int) -> set[str]:
        return {re.sub(r"\d+", "0", cell) for cell in self.columns[column]}


def lined_up(heading: Heading) -> Heading:
    """With a name for each column, where the header has too many or too few."""
    rows, names, top = heading.rows, heading.names, heading.top
    if not names:
        return heading
    if not rows.delimiter and len(names) > rows.width.max() and not usual_ends(names[:2]):
        return heading._replace(names=[])  # some of them have spaces
    if len(names) >= rows.width.min() or _has_dictionaries(rows):
        return heading
    cells = Cells(rows)
    if not cells.are_distinct(0):
        return heading
    if top is not None:  # R quotes the names of its rows, and pandas indents the header past them
        before = [rows.text.data[max(t.begin[t.first[0]] - 1, 0)] for t in (top, rows)]
        if before == list(b'""') or (before == list(b" \n") and cells.rise(0)):
            if rows.integers[rows.first[:_ROWS]].min() >= 0:
                return heading._replace(names=["", *names])
    if len(names) + 1 != rows.width.min() or cells.are_fractions(len(names)):
        return heading
    by_position = all(str(part).isdigit() for part in rows.text.columns or "?")
    if cells.rise(0) and len(rows) > 1 and not (by_position or rows.text.ignore_extra_columns):
        counts = f"the header names {len(names)} columns, but the rows have {len(names) + 1}"
        raise Question(rows.error(0, f"{counts}: does the first one number them?"), _BY_POSITION)
    return heading


def find_ends(heading: Heading, explained: bool) -> tuple[int, int]:
    """`explained` says that the file's own format puts the ends first."""
    rows, names, text = heading.rows, heading.names, heading.rows.text
    width = int(rows.width.max())
    ends = usual_ends(names)
    if text.columns:
        try:
            ends = chosen_ends(text.columns, names, max(width, len(names)))
        except InputError as error:
            raise text.error(str(error)) from None
    elif ends and width > 2:
        columns = Cells(rows).columns
        rivals = rival_ends(names, columns)
        if text.ignore_extra_columns and rivals and (0, 1) in (ends, *rivals):
            ends = 0, 1
        elif rivals or _are_loops(columns, ends) or may_cite_source(names, ends, columns):
            raise _which_two(heading)
    if ends:
        _check_alignment(heading, max(ends))
        return ends
    if width == 2 and len(names) == 2 and describe_vertices(names):
        raise text.error(
            f"with the columns {names[0]!r} and {names[1]!r} it looks like data on vertices;"
            " if they are an edge's ends, say --columns 1,2"
        )
    if width <= 2 or explained or heading.vertices or _has_dictionaries(rows):
        return 0, 1
    cells = Cells(rows)
    if not text.declared:
        check_shape(heading, cells.columns)
        check_places(heading, cells.columns)
    _check_alignment(heading, 1)
    if names and (ends := _evident(cells, names, text.length)):
        return ends
    if not names and width == 3 and str(text.length) in ("1", "2", "3"):
        one, other = sorted({0, 1, 2} - {int(str(text.length)) - 1})
        return one, other
    has_ids = len(cells.columns) > 2 and _has_ids(cells, names)
    if text.ignore_extra_columns and not has_ids:
        return 0, 1
    if names:
        raise _which_two(heading)
    row = int((rows.width > 2).argmax())
    if has_ids or not _only_describe(cells):
        raise Question(
            rows.error(row, f"which two of the {width} columns hold the ends?"), _BY_POSITION
        )
    if text.length and width == 3:
        return 0, 1
    answer = {"--ignore-extra-columns": "if it describes the edge"}
    raise Question(rows.error(row, "what is the third column?"), answer)


def _are_loops(columns: list[list[str]], ends: tuple[int, int]) -> bool:
    return len(columns) > max(*ends, 3) and columns[ends[0]] == columns[ends[1]]


def _which_two(heading: Heading) -> Exception:
    listed = ", ".join(name or "(no name)" for name in heading.names)[:200]
    asked = heading.rows.text.error(f"which two of the columns {listed} hold the ends?")
    return Question(asked, {"--columns A,B": ""})


def _has_dictionaries(rows: Table) -> bool:
    """networkx writes each edge's attributes so."""
    return bool((rows.initials(rows.first[rows.width > 2] + 2) == ord("{")).all())


def _check_alignment(heading: Heading, last: int) -> None:
    """A name that holds the separator pushes the rest of its row to the right."""
    rows, names = heading.rows, heading.names
    usual = len(names) or max(int(rows.width[rows.width > 1].min(initial=1 << 30)), last + 2)
    longer = rows.width > usual
    if not longer.any() or usual <= last or (last == 1 and _has_dictionaries(rows)):
        return
    if (rows.text.ignore_extra_columns or rows.text.columns) and usual == last + 1:
        return
    wide = rows[rows.width > last + 1]
    numeric = np.isin(wide.initials(wide.first + last + 1), list(b"0123456789+-.{"))
    regular = numeric[wide.width == usual]
    is_even = bool(rows.delimiter) or rows.width.min() == rows.width.max()
    if not rows.delimiter and rows.integers[wide.first[:, None] + np.arange(last + 1)].min() >= 0:
        good = np.ones(len(wide), bool)  # numbers have no spaces
    elif usual == last + 1:  # the header leaves no room for more, but for a weight
        good = numeric & is_even
    elif len(regular) and regular.all():  # a number follows the ends, but for the rows at fault
        good = (wide.width <= usual) | (numeric & bool(rows.delimiter))
    else:  # text follows them, which may hold the separator itself
        good = np.full(len(wide), bool(len(regular) or rows.delimiter))
    wide.expect(good, f"{usual} fields (a name that holds the separator needs quotes)")


def _evident(cells: Cells, names: list[str], length: str | None) -> tuple[int, int] | None:
    """The ends under an unfamiliar header, where no other pair of columns could be them."""
    if len(names) != len(cells.columns) or [name.lower() for name in names[1:3]] == ["x", "y"]:
        return None
    rivals = [
        column
        for column, name in enumerate(names)
        if not cells.are_fractions(column)
        and (cells.are_numbers(column) or not (cells.are_numbers(0) and cells.are_numbers(1)))
        and not (is_measure(name) and (column > 1 or len(names[0]) > 1 or len(name) > 1))
        and column != (length and column_named(length, names))
    ]

    def stands_alone(one: int, other: int, rest: list[int]) -> bool:
        apart = not any(cells.share(end, column) for end in (one, other) for column in rest)
        return not rest or (cells.share(one, other) and apart)

    has_ids = numbers_rows(names[0]) and cells.are_distinct(0)
    if has_ids and (others := [column for column in rivals if column])[:2] == [1, 2]:
        return (
            (1, 2) if stands_alone(1, 2, others[2:] + [0] * (not numbers_edges(names[0]))) else None
        )
    if rivals[:2] != [0, 1] or (has_ids and (numbers_edges(names[0]) or not cells.share(0, 1))):
        return None
    if 2 in rivals and cells.are_distinct(0) and cells.are_numbers(1) == cells.are_numbers(2):
        return None
    return (0, 1) if stands_alone(0, 1, rivals[2:]) else None


def _has_ids(cells: Cells, names: list[str]) -> bool:
    """Whether the first column plainly holds the rows' ids, and no vertices."""
    if not cells.are_distinct(0):
        return False
    if names and numbers_rows(names[0]):
        return True
    alike = cells.shapes(1) == cells.shapes(2) and cells.shapes(0).isdisjoint(cells.shapes(1))
    return alike and cells.share(1, 2)


def _only_describe(cells: Cells) -> bool:
    """Whether the first two columns are surely the ends."""
    extra = range(2, len(cells.columns))
    if not cells.are_numbers(2):
        apart = not any(cells.share(end, column) for end in (0, 1) for column in extra)
        return cells.share(0, 1) and apart and len(cells.columns[-1]) == len(cells.columns[0])
    may_count = cells.columns[1][:1] == [str(len(cells.table) - 1)] and len(cells.table) > 3
    if not all(map(cells.are_numbers, extra)) or (may_count and not cells.are_fractions(2)):
        return False
    if cells.are_fractions(2) or not cells.are_numbers(1):
        return True
    # All are whole numbers. The first may count the rows, or be a time or a layer.
    counts_rows = cells.are_distinct(0) and cells.rise(0)
    first, second, third = (set(column) for column in cells.columns[:3])
    if "." in "".join(third) and "." not in "".join(second):  # 1.0 is a weight beside a vertex 1
        return True
    if not third:
        return False
    likeness = len(first & second) / len(first | second) - len(second & third) / len(second | third)
    return not counts_rows and likeness > 0
