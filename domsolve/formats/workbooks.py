"""Excel workbooks, by openpyxl: one sheet is turned into the CSV file that it stands for."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from ..errors import InputError, UnsupportedError, unknown
from ..runtime.limits import MAX_INPUT_BYTES, show_bytes

Row = tuple[int, dict[int, Any]]  # its number, and its filled cells by column

UNCALCULATED = "=(no stored value)"  # stands for such a formula, in a column that may go unused
CALCULATE = "a formula has no stored value; open the workbook in a spreadsheet, and save it"
_TOP = 10  # the rows in which a header may stand
_LAST_ROW = 1 << 24  # well beyond any spreadsheet's
_WIDEST_GAP = 100  # empty columns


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
    """The sheet of that name, the only one that is filled, or the one with the best header."""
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
            is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
        with warnings.catch_warnings(action="ignore"):  # they are about styles
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            tops = {page.title: list(islice(_rows(page), _TOP)) for page in book.worksheets}
            chosen = _choose(name, tops, sheet, is_header)
            rows = _filled(book[chosen], bool(is_stale))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a bad workbook raises all sorts of things
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"{name}: not a valid .xlsx workbook: {cause}") from None
    if sheet is None and sum(map(bool, tops.values())) > 1:
        warnings.warn(f"{name}: only the sheet {chosen!r} is read", stacklevel=2)
    for at, (number, cells) in enumerate(rows):
        if UNCALCULATED in cells.values():
            if not _rating(rows[: min(at, _TOP)], is_header):
                raise InputError(f"{name}, line {number}: {CALCULATE}")
            break
    return _as_csv(name, rows)


def _rows(page: Any, formulas: list[tuple[int, int, Any]] | None = None) -> Iterator[Row]:
    """Only what is filled. `iter_rows` would pad it, and take a formula for an empty cell."""
    from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

    def parse_cell(element: Any) -> Any:
        cell = WorkSheetParser.parse_cell(parser, element)
        if element.find(FORMULA_TAG) is not None:
            is_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            if cell["value"] is None and not is_text:
                cell["value"] = UNCALCULATED
            if formulas is not None:
                formulas.append((cell["row"], cell["column"], cell["value"]))
        return cell

    book = page.parent
    with page._get_source() as source:
        parser = WorkSheetParser(source, page._shared_strings, True, book.epoch, book._date_formats)
        parser.parse_cell = parse_cell
        for number, cells in parser.parse():
            if not 0 < number <= _LAST_ROW:
                raise ValueError(f"there is no row {number}")
            if filled := {c["column"]: c["value"] for c in cells if c["value"] not in (None, "")}:
                yield number, filled


def _filled(page: Any, is_stale: bool) -> list[Row]:
    """XlsxWriter stores 0 for every formula, and leaves the workbook marked as stale."""
    formulas: list[tuple[int, int, Any]] = []
    rows = list(_rows(page, formulas))
    if is_stale and formulas and all(value == 0 for _, _, value in formulas):
        by_number = dict(rows)
        for number, column, _ in formulas:
            by_number[number][column] = UNCALCULATED
    return rows


def _rating(top: list[Row], is_header: Callable[[list[str]], Any]) -> int:
    return max((int(is_header(list(map(str, cells.values())))) for _, cells in top), default=0)


def _choose(
    name: str, tops: dict[str, list[Row]], sheet: str | None, is_header: Callable[[list[str]], Any]
) -> str:
    if sheet is not None:
        for title in tops:
            if title.casefold() == str(sheet).casefold():
                return title
        raise InputError(f"{name}: {unknown('sheet', sheet, tops)}")
    filled = [title for title, top in tops.items() if top] or list(tops)[:1]
    ratings = {title: _rating(tops[title], is_header) for title in filled}
    best = [title for title in filled if ratings[title] == max(ratings.values())]
    if len(best) == 1:
        return best[0]
    titles = ", ".join(best)
    raise InputError(f"{name}: which of the sheets {titles}? For a graph, say --sheet NAME")


def _as_csv(name: str, rows: list[Row]) -> bytes:
    """Rows keep their numbers, and columns their distance from the first, unless it is vast."""
    places: dict[int, int] = {}
    place, last = -1, -_WIDEST_GAP
    for column in sorted({column for _, cells in rows for column in cells}):
        place += column - last if column - last <= _WIDEST_GAP else 1
        places[column], last = place, column
    if 3 * sum(places[max(cells)] for _, cells in rows) > MAX_INPUT_BYTES // 16 + 30 * sum(
        len(cells) for _, cells in rows
    ):
        raise UnsupportedError(f"{name}: the sheet's cells are too scattered to be a table")
    out, line = io.StringIO(), 0
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for number, cells in rows:
        out.write("\n" * (number - line - 1))
        row: list[Any] = [None] * (places[max(cells)] + 1)
        for column, cell in cells.items():
            is_whole = isinstance(cell, float) and cell.is_integer()
            row[places[column]] = int(cell) if is_whole else cell
        writer.writerow(row + [None] * (len(row) == 1 < len(places)))
        line = max(line, number)
    return out.getvalue().encode(errors="replace")
