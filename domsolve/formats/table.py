"""Text as rows of fields: the one tokenizer behind every line-based format."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..runtime.limits import require_memory
from ..support.sparse import Array, spans
from .source import Text
from .workbooks import CALCULATE, UNCALCULATED

ANY_SEPARATOR = ",;|"


def _bytes(text: Text) -> Array:
    return np.frombuffer(text.data, np.uint8)


@dataclass(frozen=True, eq=False)
class Table:
    text: Text
    begin: Array  # of each field, in bytes
    end: Array
    first: Array  # each row's first field
    width: Array
    line: Array
    delimiter: str = ""

    @classmethod
    def of(cls, text: Text, delimiter: str = "", blanks: str = "", comments: str = "#%") -> "Table":
        """With no delimiter, white space and `blanks` part the fields."""
        from . import text_kernels as native

        kind = np.zeros(256, np.uint8)
        for characters, value in (
            (" \t\f\v" + blanks, native.SPACE),
            (delimiter, native.SEPARATOR),
            ('"', native.QUOTE),
            (comments, native.COMMENT),
            ("\n", native.NEWLINE),
        ):
            kind[list(characters.encode())] = value
        require_memory(4 * len(text.data), f"reading {text.name}")
        begin, end, first, line, bad = native.split_fields(_bytes(text), kind, not delimiter)
        if bad:
            raise text.error(
                "a quoted field is not closed, or has text after its closing quote", bad
            )
        return cls(text, begin, end, first[:-1], np.diff(first), line, delimiter)

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: slice | Array) -> "Table":
        part = replace(self, first=self.first[rows], width=self.width[rows], line=self.line[rows])
        vars(part)["integers"] = self.integers
        return part

    @cached_property
    def integers(self) -> Array:
        """Each field as a whole number, or -1."""
        from .text_kernels import read_integers

        return read_integers(_bytes(self.text), self.begin, self.end)

    def fields(self) -> Array:
        return spans(self.first, self.width)

    def field(self, field: int) -> str:
        return (
            self.text.data[self.begin[field] : self.end[field]].decode().replace('""', '"').strip()
        )

    def row(self, row: int) -> list[str]:
        return [self.field(self.first[row] + i) for i in range(min(self.width[row], 100_000))]

    def initials(self, fields: Array) -> Array:
        """The first byte of each field."""
        return np.asarray(np.frombuffer(self.text.data, np.uint8)[self.begin[fields]])

    def starts_with(self, letters: str) -> Array:
        """Whether each row's first field is one of the letters, in either case."""
        initial = self.initials(self.first) | 32
        return np.isin(initial, list(letters.encode())) & (
            self.end[self.first] == self.begin[self.first] + 1
        )

    def texts(self, fields: Array) -> tuple[Array, list[str]]:
        """The distinct texts of the fields, in order of appearance, and which each field has."""
        from .text_kernels import number_texts

        numbers, lines = number_texts(_bytes(self.text), self.begin[fields], self.end[fields])
        raw = lines.tobytes().decode().replace('""', '"').split("\0")[:-1]
        texts = list(map(str.strip, raw))
        if UNCALCULATED in texts:
            raise self.error_in(fields[(numbers == texts.index(UNCALCULATED)).argmax()], CALCULATE)
        if texts == raw and b'"' not in self.text.data:  # then they are still distinct
            return numbers, texts
        index = {text: number for number, text in enumerate(dict.fromkeys(texts))}
        return np.array([index[text] for text in texts], np.int32)[numbers], list(index)

    def error(self, row: int, message: str) -> InputError:
        return self.text.error(message, int(self.line[row]))

    def error_in(self, field: int, message: str) -> InputError:
        return self.error(int(np.searchsorted(self.first, field, "right")) - 1, message)

    def expect(self, good: Array, what: str) -> None:
        """Blame the first row that is not `good`."""
        if not good.all():
            row = int(good.argmin())
            raise self.error(row, f"expected {what}, found {' '.join(self.row(row))[:60]!r}")

    def vertices(self, fields: Array, n: int, base: int, noun: str = "vertex") -> Array:
        """The fields as indices of n things that are numbered from `base`."""
        values = self.integers[fields]
        if (bad := (values < base) | (values >= n + base)).any():
            field = int(fields[bad.argmax()])
            shown = self.field(field)[:30]
            if self.integers[field] < 0:
                raise self.error_in(field, f"expected a {noun} number, found {shown!r}")
            raise self.error_in(
                field,
                f"{noun} {shown} is out of range; the header declares {n}, numbered from {base}",
            )
        return (values - base).astype(np.int32)


def delimited(text: Text) -> Table:
    """A table with whichever delimiter the first lines use."""
    if declared := re.match(rb'"?sep=([^\w\n"\x80-\xff])"?\n', text.data):  # Excel's way to say it
        return Table.of(replace(text, data=text.data[declared.end() - 1 :]), declared[1].decode())
    sample = text.sample()
    if sample and all(re.fullmatch(r"[^;\s,]*[\s,][^;]*;", line) for line in sample):
        if text.declared:
            sample = [line[:-1] for line in sample]
        else:  # the semicolon ends each row, as in MATLAB
            return delimited(replace(text, data=re.sub(rb";[ \t]*\n", b"\n", text.data)))
    if sample and all(re.fullmatch(r"\S+ \S+ \{.*\}", line) for line in sample):
        return Table.of(text)  # as networkx writes it, whatever the labels hold
    lines = [re.sub(r'"[^"]*"|\s\{.*|\s#\s.*', "x", line) for line in sample]
    split = [line for line in lines if re.search(r"[\s,;|]", line)]
    body = split[1:] or split
    if all(
        re.fullmatch(r"[^\s,;|]+( +[^\s,;|]+)* +[-\d.]+(,\d+)?(e[-+]?\d+)?( +[-\d.,]+)*", line)
        for line in (line[:1000].rstrip() for line in body)  # the match takes quadratic time
    ):
        if not any(re.search(r"^\S+ +[-\d.]+,|[^\W\d],", line) for line in split):
            return Table.of(text)  # any commas are decimal commas
    for delimiter in "\t;|,":
        having = sum(delimiter in line for line in body)
        if having >= max(len(body) - 2, len(body) / 2, 1) and not (
            delimiter == "\t" and _only_align(split)
        ):
            return Table.of(text, delimiter)
    return Table.of(text)


def _only_align(lines: list[str]) -> bool:
    """Whether tabs are white space like any other, and not the delimiter."""
    body = lines[1:] or lines
    if "\t" not in body[-1]:
        return True
    if len({len(line.split()) for line in body}) > 1:
        return False
    if any("\t\t" in line for line in body):  # unless that is an empty column under a header
        return "\t\t" in lines[0] or len({line.count("\t") for line in lines}) > 1
    words = {word for line in lines if "\t" in line for word in line.split()}
    spaced = [line.split() for line in lines if "\t" not in line]
    plain = all(len(line.split()) == len(line.split("\t")) for line in body if "\t" in line)
    return plain and any(
        len(row) == len(body[-1].split()) and (words.intersection(row) or "".join(row).isdigit())
        for row in spaced
    )
