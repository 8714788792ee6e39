"""Proofs as tokens, and tokens as text. A token is a number, or else one of a few words."""

import numpy as np

from ...runtime.arrays import Array
from ...runtime.jit import hot_kernel

_WORDS = [b"d", b"G ", b"L ", b"{ asm ", b"{ lin ", b"{ uns ", b"} -1\n", b"d ", b"0\n"]
FIRST_WORD = -(1 << 63)
NAME, AT_LEAST, AT_MOST, ASSUME, COMBINE, UNSPLIT, END, DELETE, ZERO = range(
    FIRST_WORD, FIRST_WORD + len(_WORDS)
)
LETTERS = np.array(_WORDS).view(np.uint8).reshape(len(_WORDS), -1)
LONGEST_TOKEN = 21  # bytes


@hot_kernel
def spell(tokens: Array, text: Array) -> int:
    """Returns the length of the text."""
    end = 0
    for token in tokens:
        if token <= ZERO:
            for i in range(LETTERS.shape[1]):
                text[end] = LETTERS[token - FIRST_WORD, i]
                end += text[end] > 0
            continue
        text[end] = ord("-")
        end += 1 + (token < 0)
        rest, power = np.uint64(abs(token)), np.uint64(10)
        while power <= rest:
            end, power = end + 1, power * np.uint64(10)
        at, power = end, np.uint64(1)
        while power:
            at, power = at - 1, rest // np.uint64(10)
            text[at], rest = rest % np.uint64(10) + np.uint64(ord("0")), power
        text[end] = ord(" ")
        end += 1
    return end


@hot_kernel
def read_clauses(binary: Array, tokens: Array) -> int:
    """The tokens of whole clauses in binary DRAT. Returns how many there are."""
    count, code, shift, begun = 0, 0, 0, False
    for byte in binary:
        if not begun:
            tokens[count], begun = DELETE, True
            count += byte == ord("d")
            continue
        code, shift = code | (byte & 127) << shift, shift + 7
        if byte < 128:
            tokens[count] = ZERO if code == 0 else -(code >> 1) if code & 1 else code >> 1
            count, code, shift, begun = count + 1, 0, 0, code != 0
    return count


def text_of(tokens: Array) -> bytes:
    text = np.empty(LONGEST_TOKEN * len(tokens), np.uint8)
    return text[: spell(tokens, text)].tobytes()
