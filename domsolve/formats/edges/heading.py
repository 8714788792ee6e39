"""The rows above the edges: a title, a header, or the numbers of vertices and edges."""

import re
from typing import NamedTuple

import numpy as np

from ...errors import unknown
from ...graph.cells import NO_VALUE
from ...graph.columns import column_named, usual_ends, words_of
from ..graphs.pace import check_count
from ..numbers import is_number
from ..table import Table
from .questions import Question

MOST_TITLES = 3
_WHICH = {"--header": "to skip it", "--no-header": "to read it as data"}


class Heading(NamedTuple):
    rows: Table  # what is below it
    names: list[str]  # of the columns, if it has them
    vertices: range | None = None  # if it counts them
    top: Table | None = None  # the header itself, unless that is a comment


def find_heading(rows: Table) -> Heading:
    text = rows.text
    if not len(rows):
        return Heading(rows, [])
    found = None if text.header is False else _named_header(rows)
    if found is None and (not text.header or _is_data(rows)):
        found = _comment_header(rows)
    if found is None and (wanted := _wanted_names(rows)):
        seen = [name for row in range(min(len(rows), 3)) for name in rows.row(row)]
        names = dict.fromkeys(name for name in seen if name and not is_number(name))
        missing = next((name for name in wanted if column_named(name, seen) is None), wanted[0])
        if text.header is False or not names:
            raise text.error("it has no header, so --columns takes positions, such as 2,3")
        raise text.error(str(unknown("column", missing, list(names)[: rows.width.max()])))
    if found is None and text.header is not False:
        found = _counts(rows) or _other_header(rows)
    return found or Heading(rows, [])


def _is_data(rows: Table) -> bool:
    """Whether the first row is plainly no header, so that --header can only mean a comment."""
    if rows.width[0] < 2 or _counts(rows):
        return False
    return any(map(is_number, rows.row(0))) or _recurs(rows, 0, (0, 1))


def _header_at(rows: Table, top: int) -> Heading:
    return Heading(rows[top + 1 :], rows.row(top), top=rows[top : top + 1])


def _tops(rows: Table) -> list[int]:
    """The rows that may be the header, as all above them may be titles or groups of columns."""
    return [
        top
        for top in range(min(len(rows), MOST_TITLES + 1))
        if all(rows.width[i] != rows.width[top] or not any(rows.row(i)[1:2]) for i in range(top))
    ]


def _wanted_names(rows: Table) -> list[str]:
    return [part for part in rows.text.columns or () if not re.fullmatch(r"-?\d+", str(part))]


def _holds(names: list[str], wanted: list[str]) -> bool:
    return bool(wanted) and all(column_named(name, names) is not None for name in wanted)


def _named_header(rows: Table) -> Heading | None:
    """A header with the names that were asked for, or with usual ones."""
    if wanted := _wanted_names(rows):
        tops = (top for top in range(min(len(rows), 20)) if _holds(rows.row(top), wanted))
        return next((_header_at(rows, top) for top in tops), None)
    for top in _tops(rows):
        names = rows.row(top)
        if not (ends := usual_ends(names)):
            continue
        like_labels = all(
            re.search(r"(\d|[^A-Za-z][AB]|[a-z][AB]|_[ab])$", names[end]) for end in ends
        )
        if (rows.text.header and not (top and like_labels)) or _tops_numbers(rows, top):
            return _header_at(rows, top)
        if _is_foreign(rows, top, ends, True) and not (like_labels and top + 1 == len(rows)):
            if like_labels:
                rows.text.note(f"line {rows.line[top]} is taken as a header")
            return _header_at(rows, top)
        plain = " ".join(names[end].lower() for end in ends)
        letters = plain in ("u v", "i j") and not _recurs(rows, top, ends)
        if (plain in ("source target", "from to") or letters) and not _comment_header(rows):
            raise _header_or_edge(rows, top)
    return None


def _comment_header(rows: Table) -> Heading | None:
    text, wanted, widest = rows.text, _wanted_names(rows), rows.width[:1000].max()
    for comment in reversed(text.preamble()[-20:]):
        line = re.sub(r"(?i)^[#%]+ *(?:(?:columns|fields|format) *: *)?", "", comment).rstrip()
        is_delimited = bool(rows.delimiter) and rows.delimiter in line
        parts = line.split(rows.delimiter) if is_delimited else re.split(r"[\s,;]+", line)
        names = [name.strip('" ') for name in parts]
        names = names[1:] if len(names) == widest + 1 and not names[0] else names
        if wanted:
            is_header = _holds(names, wanted)
        elif usual_ends(names):  # but for a delimiter, more words than columns are prose
            is_header = is_delimited or len(names) in (2, widest)
        else:
            is_meant = _holds(names, [text.length or "?"]) or (
                text.header and is_delimited == bool(rows.delimiter)
            )
            is_header = bool(is_meant) and len(names) == widest
        if is_header:
            return Heading(rows, names)
    return None


def _counts(rows: Table) -> Heading | None:
    """`n m`, on one line or two, or `n m p`, or `n n m`, above m edges among n vertices."""
    text, first = rows.text, rows.integers[rows.first[0] :][: rows.width[0]].tolist()
    skipped = 1
    if len(first) == 1 and len(rows) > 2 and rows.width[1] == 1:
        first, skipped = [*first, int(rows.integers[rows.first[1]])], 2
    if len(rows) <= skipped or len(first) > 3 or min(first) < 0:
        return None
    n, found = first[0], len(rows) - skipped
    m = first[2] if first[:2] == [n, n] and first[2:] == [found] else (first[1:] or [found])[0]
    stands_out = rows.width[0] < rows.width[skipped] and rows.width[0] < rows.width[-1]
    if m != found and not (text.header or stands_out):
        return None
    body = rows[skipped:]
    ends = body.integers[np.concatenate((body.first, body.first + (body.width > 1)))]
    base = int(ends.min() > 0)
    if ends.min() < 0 or ends.max() >= n + base:
        return None
    counted = Heading(body, [], range(base, n + base))
    reaches_n = ends.max() >= n - 1
    if text.header or (stands_out and len(first) == 2 and body.width.min() > rows.width[0]):
        if m == found or 2 * m == found:
            return counted
        if text.header and not reaches_n:
            return None
        if reaches_n or not text.ignore_extra_columns:
            check_count(text, found, m, "edges")
    if m != found or len(first) == 1:
        return None
    if reaches_n and m > n + 1 and len(np.unique(ends)) > 0.9 * n > 10:  # no vertex is near m
        text.note(f"line {rows.line[0]} is taken as the numbers of vertices and edges")
        return counted
    if m > 1 and (reaches_n or not np.isin(ends, (n, m)).any()):
        if len(first) == 3 and first[1] == m and base:
            raise rows.error(
                0,
                "is this an edge, or the counts of an OR-Library p-median file?"
                " Say --format pmed if it is one, or else --no-header --columns A,B",
            )
        raise Question(rows.error(0, "is this an edge, or the vertex and edge counts?"), _WHICH)
    return None


def _other_header(rows: Table) -> Heading | None:
    """A title, or a header with names that we don't know."""
    text = rows.text
    for top in _tops(rows):
        if rows.width[top] > 2 and _tops_numbers(rows, top) and not _recurs(rows, top, (0, 1)):
            if top + 1 < len(rows) and rows.width[top] == rows.width[top + 1 :].max():
                if not text.header:
                    text.note(f"line {rows.line[top]} is taken as a header")
                return _header_at(rows, top)
        if rows.width[top] > 2 and not rows.row(top)[0] and top == 0:  # pandas, with its index
            return _header_at(rows, top)
    if text.header:
        return _header_at(rows, 0) if rows.width[0] > 1 else Heading(rows[1:], [])
    if len(rows) == 1:
        return None
    numeric = (rows.integers[rows.first] >= 0) & (rows.integers[rows.first + (rows.width > 1)] >= 0)
    top = int(numeric.argmax())
    if (
        0 < top <= MOST_TITLES
        and numeric[top:].all()
        and all(_is_prose(rows, i) for i in range(top))
    ):
        has_number = rows.width[top - 1] == 2 and rows.integers[rows.first[top - 1] + 1] >= 0
        if not has_number and (top - 1 in _tops(rows) or usual_ends(rows.row(top - 1))):
            line = rows.line[top - 1]
            text.note(f"line {line} is taken as a heading; say --no-header if it is data")
            is_header = rows.width[top - 1] == rows.width[top]
            return _header_at(rows, top - 1) if is_header else Heading(rows[top:], [])
    if rows.width[0] > rows.width[1:].max() > 1 and _is_title(rows):
        text.note(f"line {rows.line[0]} is taken as a title")
        return find_heading(rows[1:])
    if np.count_nonzero(np.bincount(rows.width[1:1000])) > 3:  # no table, whatever stands above
        return None
    if rows.width[0] == 1 and rows.width.max() > 1:
        first = rows.row(0)[0]
        parts = re.split(r"[\s,;|]+", first)
        is_edge = len(parts) == rows.width[1] and (
            all(map(is_number, parts)) or any(_occurs(rows, 0, part) for part in parts)
        )
        rows.expect(np.array([not is_edge]), "the other rows' separator")
        raise Question(rows.error(0, f"is {first[:40]!r} a title, a count or a vertex?"), _WHICH)
    ends = (0, 1) if rows.width[0] > 1 else ()
    unnamed = rows.row(0)[:2] == ["0", "1"] and not numeric[1:].any() and not _recurs(rows, 0, ends)
    if ends and (unnamed or _is_foreign(rows, 0, ends)):  # pandas calls unnamed columns 0 and 1
        raise _header_or_edge(rows, 0)
    return None


def _header_or_edge(rows: Table, top: int) -> Exception:
    shown = " ".join(rows.row(top))[:40]
    return Question(rows.error(top, f"is {shown!r} a header or an edge?"), _WHICH)


def _is_prose(rows: Table, row: int) -> bool:
    words = re.split(r"[\s,;|]+", " ".join(rows.row(row)))
    return rows.integers[rows.first[row]] < 0 and not all(map(is_number, words[:2]))


def _is_title(rows: Table) -> bool:
    return not re.match(r"[{\d]", rows.row(0)[2]) and _is_foreign(rows, 0, (0, 1))


def _below(rows: Table, top: int) -> list[list[str]]:
    return [rows.row(row) for row in range(top + 1, min(len(rows), top + 50))]


def _tops_numbers(rows: Table, top: int) -> bool:
    """Whether a row of words heads a column of numbers, and more than a bipartite graph's side."""
    names = rows.row(top)
    if any(map(is_number, names)):
        return False
    below = _below(rows, top)
    numeric = [
        column
        for column, name in enumerate(names[:50])
        if name.lower() not in NO_VALUE
        and (cells := [row[column] for row in below if row[column:] and row[column]])
        and all(map(is_number, cells))
    ]
    return len(numeric) > 1 or (len(names) > 2 and bool(numeric))


def _is_foreign(rows: Table, top: int, ends: tuple[int, ...], usual: bool = False) -> bool:
    """Whether a row's names are unlike the vertices below it, and are none of them."""
    row = rows.row(top)
    names, below = [row[end] for end in ends], _below(rows, top)
    cells = {cell for each in below for end in ends for cell in each[end : end + 1]}
    if any(re.fullmatch(r"[-\d.,]+", name) for name in row):
        return False
    if set(map(_shape, names)) <= set(map(_shape, cells)):
        return False
    stem = set(words_of(names[0])) & set(words_of(names[1]))
    if usual and stem and any(stem <= set(words_of(cell)) for cell in cells):
        if len(words_of(names[0])[-1]) == 1:  # gene_a and gene_b, above gene_c
            return False
    return not _recurs(rows, top, ends)


def _recurs(rows: Table, top: int, ends: tuple[int, ...]) -> bool:
    return any(_occurs(rows, top, rows.row(top)[end]) for end in ends)


def _occurs(rows: Table, top: int, name: str) -> bool:
    """Whether it stands as a field below that row."""
    data, start = rows.text.data, int(rows.end[rows.first[top] + rows.width[top] - 1])
    spelt = name.encode().replace(b'"', b'""')
    if not name or data.find(spelt, start) < 0:
        return False
    return bool(re.compile(rb'[\s,;|"]' + re.escape(spelt) + rb'[\s,;|"]').search(data, start))


def _shape(name: str) -> str:
    if len(name) == 1 and name.isalpha():
        return "A" if name.isupper() else "a"
    return re.sub(r"\d+", "0", name)
