"""Split text into fields, and read or number them."""

import numpy as np

from ..runtime.arrays import Array, grown
from ..runtime.jit import kernel, step

HASH, NUMBER, START = range(3)  # of a known text; it is numbered from 1
PLAIN, SPACE, SEPARATOR, QUOTE, COMMENT, NEWLINE = range(6)
NOT_A_NUMBER, HUGE = -1, 10**18


@kernel
def split_fields(
    data: Array, kind: Array, spaces_split: bool
) -> tuple[Array, Array, Array, Array, int]:
    """Where each field begins and ends, each row's first field and line, and a bad quote's line.

    `kind` classifies bytes, and `data` ends with a newline. Comments and empty rows are left out,
    as are the empty fields that end a row. Between separators, a quoted field may span lines.
    """
    breaks = lines = 0
    for i in range(len(data)):
        after_space = kind[data[i]] == SPACE and i > 0 and kind[data[i - 1]] == SPACE
        breaks += kind[data[i]] != PLAIN and not after_space
        lines += kind[data[i]] == NEWLINE
    begin, end = np.empty(breaks, np.int32), np.empty(breaks, np.int32)
    first, line_of = np.zeros(lines + 1, np.int32), np.empty(lines, np.int32)
    i = fields = rows = line = 0
    while line < lines:
        line += 1
        filled, first_line = fields, line
        while True:
            while kind[data[i]] == SPACE:
                i += 1
            if kind[data[i]] == COMMENT and (
                fields == first[rows] or (spaces_split and kind[data[i + 1]] == SPACE)
            ):
                while kind[data[i]] != NEWLINE:
                    i += 1
            if kind[data[i]] == NEWLINE:
                break
            begin[fields] = end[fields] = i
            if kind[data[i]] == QUOTE:
                begin[fields] = i = i + 1
                while kind[data[i]] != QUOTE or kind[data[i + 1]] == QUOTE:
                    if kind[data[i]] == NEWLINE:
                        if spaces_split or line == lines:
                            break
                        line += 1
                    i += 1 + (kind[data[i]] == QUOTE)
                end[fields], closed = i, kind[data[i]] == QUOTE
                i += closed
                while kind[data[i]] == SPACE and not spaces_split:
                    i += 1
                if (
                    not closed
                    or kind[data[i]] == PLAIN
                    or kind[data[i]] == QUOTE
                    or kind[data[i]] == COMMENT
                ):
                    return begin[:0], end[:0], first[:1], line_of[:0], first_line
            else:
                while kind[data[i]] != NEWLINE and kind[data[i]] != SEPARATOR:
                    if kind[data[i]] != SPACE:
                        end[fields] = i + 1
                    elif spaces_split:
                        break
                    i += 1
            fields += 1
            filled = fields if end[fields - 1] > begin[fields - 1] else filled
            i += kind[data[i]] == SEPARATOR
        fields, i = filled, i + 1
        if fields > first[rows]:
            line_of[rows], first[rows + 1], rows = first_line, fields, rows + 1
    return begin[:fields], end[:fields], first[: rows + 1], line_of[:rows], 0


@kernel
def read_integers(data: Array, begin: Array, end: Array) -> Array:
    """Each field as a whole number, capped at HUGE, or NOT_A_NUMBER."""
    values = np.empty(len(begin), np.int64)
    for field in range(len(begin)):
        value = 0 if end[field] > begin[field] else NOT_A_NUMBER
        for i in range(begin[field], end[field]):
            if not 48 <= data[i] <= 57:
                value = NOT_A_NUMBER
                break
            value = min(min(value, HUGE // 10) * 10 + data[i] - 48, HUGE)
        values[field] = value
    return values


@step
def hash_text(data: Array, begin: int, end: int) -> int:
    code = 0
    for i in range(begin, end):
        code = (code + data[i] + 1) * 0x1E3779B97F4A7C15
        code ^= code >> 29
    return (code >> 16) & 0x7FFFFFFF


@step
def stands_at(lines: Array, at: int, data: Array, begin: int, end: int) -> bool:
    for i in range(end - begin):
        if lines[at + i] != data[begin + i]:
            return False
    return lines[at + end - begin] == 0


@kernel
def number_texts(data: Array, begin: Array, end: Array) -> tuple[Array, Array]:
    """Number the texts as they first appear. Also returns the distinct ones, ending in NUL."""
    number, lines = np.empty(len(begin), np.int32), np.empty(64, np.uint8)
    for field in range(len(begin)):  # hashing them all first lets the look-ups overlap
        number[field] = hash_text(data, begin[field], end[field])
    table = np.zeros((64, 3), np.int32)
    count = size = 0
    for field in range(len(begin)):
        code, first, last = number[field], begin[field], end[field]
        slot = code & (len(table) - 1)
        while table[slot, NUMBER] and not (
            table[slot, HASH] == code and stands_at(lines, table[slot, START], data, first, last)
        ):
            slot = (slot + 1) & (len(table) - 1)
        if not table[slot, NUMBER]:
            count += 1
            table[slot, HASH], table[slot, NUMBER], table[slot, START] = code, count, size
            lines = grown(lines, size + last - first + 1)
            for i in range(first, last + 1):
                lines[size], size = data[i] if i < last else 0, size + 1
        number[field] = table[slot, NUMBER] - 1
        if 2 * count > len(table):
            entries, table = table, np.zeros((4 * len(table), 3), np.int32)
            for old in range(len(entries)):
                if entries[old, NUMBER] == 0:
                    continue
                slot = entries[old, HASH] & (len(table) - 1)
                while table[slot, NUMBER]:
                    slot = (slot + 1) & (len(table) - 1)
                for i in range(3):
                    table[slot, i] = entries[old, i]
    return number, lines[:size]
