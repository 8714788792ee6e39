"""Vertex labels as text, in both directions."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from ..graph import Graph

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")


def as_labels(texts: Sequence[str]) -> tuple[Any, ...]:
    """Integers if they all are, so that 007 stays a name."""
    return tuple(map(int, texts)) if all(map(_INTEGER.fullmatch, texts)) else tuple(texts)


class Names:
    """Finds the vertex that a piece of text names."""

    def __init__(self, graph: Graph) -> None:
        self.labels = graph.labels
        self.by_text = (
            {} if isinstance(self.labels, range) else {str(v).strip(): v for v in self.labels}
        )

    def get(self, text: str) -> Any:
        """The label, or None."""
        text = unicodedata.normalize("NFC", text).strip()
        if text in self.by_text:
            return self.by_text[text]
        if not (
            number := re.fullmatch(r"([0-9]{1,18})(\.0{1,2})?", text)
        ):  # as a spreadsheet has it
            return None
        if isinstance(self.labels, range):
            return int(number[1]) if int(number[1]) in self.labels else None
        label = self.by_text.get(str(int(number[1])))
        return label if isinstance(label, int) else None


def printable(text: str) -> str:
    """With control characters spelt out, so that a label can't steer a terminal."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    )


def quoted(label: Any) -> str:
    text = printable(str(label))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[\s",;|]|^[#%]|^$', text) else text
