"""Signs that a text, which no other format has claimed, is not an edge list either."""

import re
from itertools import zip_longest

import numpy as np

from ...graph.cells import are_points, coordinates_among, starts_with_units
from ..labels import printable
from ..table import Table
from .heading import Heading

_ANYWAY = "--format edges takes any label"
_ROWS = 200  # that are looked at
_OPENS = re.compile(r"\w*[(\[{][^)\]}]*")
_CLOSES = re.compile(r"[^(\[{]*[)\]}][,;.]?")
_ALONE = {  # one such row will do; its fields are joined by spaces
    r"\*[A-Za-z]{3,}( \d+)*": "a section of a Pajek file",
    r"\[[A-Z_ ]+\]": "a section of a settings file",
    r"[\])}]+[;,]?|(\S+ ){0,3}[\[({]": "program text",
}
_USUALLY = {  # most rows must be such, as any one label may be odd
    r"\S+ ?(?<!:):( .*)?": "lists of neighbours, or settings",
    r".*[^;];|\S+ =( .*)?": "program text",
    r"</?\w[^<>]*>.*</\w+>|<\w+ [^<>]*>|</\w+>": "markup",
    r"\S+ \{.*": "networkx's multiline adjacency lists",
    r"[^\s<>=-]+(--?>?|=>?|<->)[^\s<>=-]+;?|\d+[:/_]\d+": "two ends with no separator",
}


def check_labels(rows: Table) -> None:
    """Whoever quotes an odd label means it, unless a spreadsheet has cut a tuple in two."""
    sample = rows[:_ROWS]
    if rows.integers[sample.fields()].min(initial=0) >= 0:
        return
    quoted = np.frombuffer(rows.text.data, np.uint8)[sample.begin[sample.first] - 1] == ord('"')
    every = [sample.row(row) for row in range(len(sample))]
    lines = {row: every[row] for row in np.flatnonzero(~quoted).tolist()}

    def refuse(row: int, looks: str) -> Exception:
        shown = printable(" ".join(every[row])[:40])
        return rows.error(row, f"'{shown}' looks like {looks}, not an edge; {_ANYWAY}")

    for row, fields in enumerate(every):
        for i, field in enumerate(fields[:2]):
            if _OPENS.fullmatch(field) and any(map(_CLOSES.fullmatch, fields[i + 1 : i + 6])):
                raise refuse(row, "a tuple, or a label that holds the separator")
        for pattern, looks in _ALONE.items():
            is_one = row in lines and (len(fields) == 1 or not rows.delimiter)
            if is_one and re.fullmatch(pattern, " ".join(fields)):
                raise refuse(row, looks)
    for pattern, looks in _USUALLY.items():
        bare = {row: " ".join(f) for row, f in lines.items() if len(f) == 1 or not rows.delimiter}
        such = [row for row, line in bare.items() if re.fullmatch(pattern, line[:300])]
        if such and 2 * len(such) >= len(sample) + (len(sample) < 4):
            raise refuse(such[0], looks)
    if (listing := _lists_in_cells(sample)) is not None:
        raise refuse(listing, "a vertex and a list of its neighbours")


def _lists_in_cells(rows: Table) -> int | None:
    """A row whose second field lists the first fields of others, if many do."""
    if not rows.delimiter or rows.width.max() != 2:
        return None
    pairs = [rows.row(row) for row in range(len(rows))]
    owners = {pair[0] for pair in pairs}
    numbered = sum(map(str.isdigit, owners)) >= len(pairs) - 1
    lists = [
        row
        for row, pair in enumerate(pairs)
        if len(parts := re.findall(r"[^\s,;|'\[\]{}]+", pair[-1])) > 1
        and pair[-1] not in owners
        and all(part in owners or (numbered and part.isdigit()) for part in parts)
    ]
    return lists[0] if len(owners) == len(pairs) and 4 * len(lists) >= len(pairs) else None


def check_shape(heading: Heading, columns: list[list[str]]) -> None:
    """Of a table that has more than two columns."""
    rows, text = heading.rows, heading.rows.text
    n, skipped = len(rows), int(rows.width[0] == len(rows) + 1)
    if (rows.width == n + skipped).all() and len(columns) >= 4 - skipped:
        diagonal = [rows.field(rows.first[i] + skipped + i) for i in range(min(n, _ROWS))]
        if all(re.fullmatch(r"0*([.,]0*)?", cell) for cell in diagonal):
            if n > 3 or heading.names[-n:] == columns[0]:
                raise text.error("it looks like a matrix, but has entries other than 0 and 1")
    widths = np.flatnonzero(np.bincount(rows.width))
    if len(widths) > 2 or widths[0] == 1:
        ends, later = set(columns[0] + columns[1]), [c for column in columns[2:] for c in column]
        if len(widths) > 2 and 2 * sum(cell in ends for cell in later) > len(later):
            looks = "lists of neighbours or of sets"
        elif not text.ignore_extra_columns and not heading.names:
            looks = "something other than a table of edges"
        else:
            return
        raise rows.error(
            int((rows.width != rows.width[0]).argmax()),
            f"the rows have from {widths[0]} to {widths[-1]} fields, so it looks like {looks};"
            " give its --format",
        )


def check_places(heading: Heading, columns: list[list[str]]) -> None:
    """Of a table whose header names no ends: a row for each place, with its coordinates."""
    axes = coordinates_among(heading.names)
    rest = [set(cells) for i, cells in enumerate(columns) if i not in axes]
    if len(axes) != 2 or (len(rest) > 1 and len(rest[0]) < len(columns[0])):
        return
    if len(rest) < 2 or rest[0].isdisjoint(rest[1]) or rest[0] == rest[1]:
        names = " and ".join(repr(heading.names[axis]) for axis in axes)
        hint = "; if two other columns are an edge's ends, say --columns A,B" * (len(rest) > 1)
        raise heading.rows.error(0, f"with {names}, it looks like places, not edges{hint}")


def check_ends(heading: Heading, ends: tuple[int, int]) -> None:
    """The first rows of the two columns, however they were found."""
    rows, names, text = heading.rows[:_ROWS], heading.names, heading.rows.text
    rows = rows[rows.width > max(ends)]
    named = [names[end] for end in ends if end < len(names)]
    numbered = rows.integers[rows.first[:, None] + np.array(ends, int)].min(initial=0) >= 0
    if numbered and not coordinates_among(named):
        return
    cells = [rows.row(row)[: max(*ends, 40) + 1] for row in range(len(rows))]
    columns = list(zip_longest(*cells, fillvalue=""))
    if not cells:
        return
    first, second = (columns[end] for end in ends)
    follows_id = not names and not text.columns and len(columns) > 2 and are_points(*columns[1:3])
    are_axes = are_points(first, second, named or [first[0], second[0]])
    if not text.declared and (follows_id or are_axes):
        raise heading.rows.error(0, f"this looks like a point's coordinates; {_ANYWAY}")
    if names and starts_with_units(columns, ends):
        if not text.declared:
            raise rows.error(
                0,
                "this looks like the columns' units or types, or a rule; put # before it, or say"
                " --format edges if it is an edge",
            )
        text.note(f"line {rows.line[0]} looks like units, but is read as an edge")


def check_sets(heading: Heading) -> None:
    """Under the counts, three different vertices are as likely a set as an edge with a length."""
    rows, vertices, text = heading.rows, heading.vertices, heading.rows.text
    if not vertices or text.declared or text.columns or text.length or text.ignore_extra_columns:
        return
    members = rows.integers[rows.fields()]
    if rows.width.max() < 3 or members.min() < 0 or members.max() > len(vertices):
        return
    thirds = rows.integers[rows.first[rows.width > 2] + 2]
    if len(thirds) > 20 and 2 * thirds.max() < len(vertices):  # too short for vertices
        return
    keys = np.repeat(np.arange(len(rows)), rows.width) << 32 | members
    if np.diff(np.sort(keys)).all():
        as_sets = "--format sets for the one, or " * bool(members.min())
        raise rows.error(
            0,
            f"is this a set to be hit, or an edge with a length? Say {as_sets}"
            "--ignore-extra-columns or --length length for edges",
        )
