"""Bytes from a file or standard input, decompressed and turned into plain UTF-8."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import sys
import unicodedata
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError, UnsupportedError
from ..runtime.files import note_input
from ..runtime.limits import MAX_INPUT_BYTES, free_memory, show_bytes
from .workbooks import is_workbook, sheet_as_csv

CHUNK = 1 << 18
SAMPLE = 200  # lines
DEEPEST = 100  # how far a file's brackets or elements may nest
_CELL = rb'(?<![^,;|\t\n])"(?:[^"]{1,4000}+|""){0,50}+"(?=[,;|\t\n])'  # it may hold line breaks
_LINE = re.compile(
    rb'(?m)^(?!"?sep=."?$|[ \t,;|"]*+$)[ \t]*+((?=[^\s#%])(?:[^\n"]++|' + _CELL + rb'|")++)'
)
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Text:
    """UTF-8 with Unix line ends, and the choices that settle what it leaves open."""

    name: str
    data: bytes
    directed: bool | None = None
    header: bool | None = None
    ignore_extra_columns: bool = False
    columns: tuple[Any, Any] | None = None
    declared: bool = False  # the format was given, so there is no need for evidence of it
    length: str | None = None  # the column that will be asked for as the lengths
    decimal: str | None = None
    skipped: int = 0  # the lines of the file before this part

    def error(self, message: str, line: int | None = None) -> InputError:
        place = "" if line is None else f", line {self.skipped + line}"
        return InputError(f"{self.name}{place}: {message}")

    def error_at(self, message: str, offset: int) -> InputError:
        return self.error(message, self.data.count(b"\n", 0, offset) + 1)

    def note(self, message: str) -> None:
        warnings.warn(f"{self.name}: {message}", stacklevel=2)

    def sample(self) -> list[str]:
        """The first lines that are neither blank nor comments."""
        return [
            match[1][:100_000].decode(errors="ignore").rstrip()
            for match in islice(_LINE.finditer(self.data), SAMPLE)
        ]

    def preamble(self) -> list[str]:
        """The comments that come before anything else."""
        first = _LINE.search(self.data, 0, CHUNK)
        above = self.data[: first.start() if first else CHUNK].decode(errors="ignore")
        return re.findall(r"(?m)^[ \t]*([#%].*)", above)

    def part(self, begin: int, end: int, line: int) -> "Text":
        """Whole lines, which keep their numbers in errors. The first is `line`."""
        return replace(self, data=self.data[begin:end] + b"\n", skipped=line - 1)


def source_name(source: Any) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def chunks(source: Any, is_input: bool = True) -> Iterator[bytes]:
    """What has arrived so far, as it arrives."""
    try:
        with ExitStack() as files:
            file: Any = (
                sys.stdin.buffer if source == "-" else files.enter_context(Path(source).open("rb"))
            )
            if is_input:
                note_input(file)
            start = file.peek(6) if hasattr(file, "peek") else b""
            for magic, opener in _COMPRESSED.items():
                file = files.enter_context(opener(file)) if start.startswith(magic) else file
            while chunk := file.read1(CHUNK):
                yield chunk
    except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"can't be read: {error}"
        raise InputError(f"{source_name(source)}: {cause}") from None


def gather(name: str, pieces: Iterator[bytes]) -> bytes:
    data, limit = bytearray(), MAX_INPUT_BYTES
    for piece in pieces:
        if len(data) < 1 << 25 <= len(data) + len(piece):
            limit = min(limit, free_memory() // 4)
        data += piece
        if len(data) > limit:
            raise UnsupportedError(
                f"{name}: the input is larger than the limit of {show_bytes(limit)}"
            )
    return bytes(data)


def _guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    declared = re.match(
        rb"<\?xml[^>]*encoding=[\"']((?:iso|windows|latin)[-\w]+)", data, re.IGNORECASE
    )
    return declared[1].decode() if declared else "utf-8"


def _as_text(name: str, data: bytes, encoding: str | None) -> str:
    chosen = encoding or _guess_encoding(data)
    try:
        return data.decode(chosen)
    except LookupError:
        raise InputError(f"{name}: unknown text encoding {chosen!r}") from None
    except UnicodeError as error:
        bad = getattr(error, "start", 0)
    # Text in a code page has next to nothing that is valid UTF-8 beyond ASCII.
    if not encoding and chosen == "utf-8" and b"\0" not in data:
        mixed = data.decode(errors="replace")
        if len(data) - len(mixed) <= mixed.count("\ufffd") // 4:
            with suppress(UnicodeError):
                text = data.decode("cp1252")
                Text(name, b"").note("not UTF-8, so read as Windows-1252; --encoding names another")
                return text
    raise Text(name, data).error_at(f"not {chosen} text; if it is text, give its --encoding", bad)


def decode(name: str, data: bytes, encoding: str | None) -> bytes:
    if encoding or not data.isascii() or b"\0" in data[:2]:
        text = _as_text(name, data, encoding)
        text = text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")
        data = unicodedata.normalize("NFC", text).encode(errors="replace")
    if (nul := data.find(b"\0")) >= 0:
        raise Text(name, data).error_at("a NUL byte, so not a text file", nul)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if re.match(rb"\s*```\w*\n", data) and data.rstrip().endswith(b"\n```"):  # pasted Markdown
        data = re.sub(rb"```\w*", b"", data.rstrip()[:-3], count=1)
    return data if data.endswith(b"\n") else data.rstrip(b"\x1a") + b"\n"


def read_text(
    source: Any, encoding: str | None = None, is_header: Callable[[list[str]], int] | None = None
) -> Text:
    """Of a workbook, that is the sheet about vertices, or the one that `is_header` rates best."""
    name = source_name(source)
    data = gather(name, chunks(source))
    if is_workbook(name, data):
        data, encoding = sheet_as_csv(name, data, None, is_header or _has_vertex_column), "utf-8"
    return Text(name, decode(name, data, encoding))


def _has_vertex_column(row: list[str]) -> bool:
    return "vertex" in (cell.strip().lower() for cell in row)
