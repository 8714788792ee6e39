"""Excel workbooks, by openpyxl: one sheet is turned into the CSV file that it stands for."""

import csv
import io
import warnings
from collections.abc import Callable
from itertools import islice
from typing import Any

from ..errors import InputError, UnsupportedError, unknown
from ..runtime.limits import MAX_INPUT_BYTES, show_bytes

_TOP = 10  # the rows in which a header may stand


def is_workbook(name: str, data: bytes) -> bool:
    """Other archives and workbooks are refused."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: an .xls or locked workbook; save it as plain .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return False
    if b"xl/workbook.xml" not in data:
        raise InputError(f"{name}: a zip archive, but no .xlsx workbook; unpack it, or save as CSV")
    return True


def sheet_as_csv(
    name: str, data: bytes, sheet: str | None, is_header: Callable[[list[str]], Any]
) -> bytes:
    """The sheet of that name, the only one that is filled, or the only one with such a header."""
    import zipfile

    try:
        import openpyxl
    except ImportError:
        raise UnsupportedError(
            f"{name}: reading .xlsx needs openpyxl: install domsolve with its `xlsx` extra"
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_INPUT_BYTES:
                limit = show_bytes(MAX_INPUT_BYTES)
                raise UnsupportedError(f"{name}: the input is larger than the limit of {limit}")
        with warnings.catch_warnings(action="ignore"):  # they are about styles
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            tops = {page.title: _rows(page, 100) for page in book.worksheets}
            chosen = _choose(name, tops, sheet, is_header)
            rows = _rows(book[chosen], None)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a bad workbook raises all sorts of things
        raise InputError(f"{name}: not a valid .xlsx workbook: {str(error)[:200]}") from None
    if sheet is None and sum(any(map(any, top)) for top in tops.values()) > 1:
        warnings.warn(f"{name}: only the sheet {chosen!r} is read", stacklevel=2)
    return _as_csv(rows)


def _rows(page: Any, most: int | None) -> list[tuple[Any, ...]]:
    page.reset_dimensions()  # some programs state them wrongly, which would cut the sheet short
    return list(islice(page.iter_rows(values_only=True), most))


def _choose(
    name: str,
    tops: dict[str, list[tuple[Any, ...]]],
    sheet: str | None,
    is_header: Callable[[list[str]], Any],
) -> str:
    if sheet is not None:
        for title in tops:
            if title.casefold() == str(sheet).casefold():
                return title
        raise InputError(f"{name}: {unknown('sheet', sheet, tops)}")
    filled = [title for title, top in tops.items() if any(map(any, top))] or list(tops)[:1]
    fitting = [
        title
        for title in filled
        if any(is_header([str(cell or "") for cell in row]) for row in tops[title][:_TOP])
    ]
    if len(filled) == 1 or len(fitting) == 1:
        return (fitting or filled)[0]
    titles = ", ".join(fitting or filled)
    raise InputError(f"{name}: which of the sheets {titles}? For a graph, say --sheet NAME")


def _as_csv(rows: list[tuple[Any, ...]]) -> bytes:
    starts = (next((i for i, cell in enumerate(row) if cell is not None), None) for row in rows)
    margin = min((start for start in starts if start is not None), default=0)
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for row in rows:
        cells = [int(c) if isinstance(c, float) and c.is_integer() else c for c in row[margin:]]
        writer.writerow(cells if any(cell is not None for cell in cells) else ())
    return out.getvalue().encode(errors="replace")
