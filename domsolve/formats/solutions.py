"""Sets of vertices as people write them: solution files, and lists on the command line."""

import json
import re
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..graph import Graph
from .labels import Names
from .source import Text
from .table import ANY_SEPARATOR, Table, delimited
from .vertex_data import read_vertex_data

_HEADINGS = {"vertex", "vertices", "node", "nodes", "id", "name", "label", "class", "solution"}
_LABEL = re.compile("-?[0-9]{1,18}")


def vertex_rows(text: Text, graph: Graph, titled: bool = True) -> list[tuple[int, list[str]]]:
    """The words of each line. A name may hold spaces if it is quoted, or stands between commas."""
    names, rows = Names(graph), []
    for number, line in enumerate(text.data.decode().split("\n"), 1):
        line = line.strip()
        if names.get(line) is not None:
            rows.append((number, [line]))
        elif line and not line.startswith(("#", "%")):
            line = line[1:-1] if line[0] + line[-1] in ("[]", "{}") else line
            words: list[str] = []
            for quoted, bare in re.findall(r'\s*(?:"((?:[^"]|"")*)"|([^,;|\t"]+))', line):
                whole = quoted or names.get(bare) is not None
                words += [quoted.replace('""', '"') or bare.strip()] if whole else bare.split()
            is_comment = (
                titled
                and words[:1] == ["c"]
                and (names.get("c") is None or None in map(names.get, words))
            )
            rows += [(number, words)] if words and not is_comment else []
    while (
        titled
        and len(rows) > 1
        and not rows[0][1][0].isdigit()
        and all(names.get(word) is None for word in rows[0][1])
    ):
        number, words = rows[0]
        if not {word.lower() for word in words} <= _HEADINGS:
            if len(words) == 1 and not isinstance(graph.labels[0] if len(graph) else 0, int):
                break  # as likely a misspelt name as a heading
            text.note(f"line {number} names no vertex, and is taken as a title")
        rows.pop(0)
    return rows


def to_vertices(text: Text, graph: Graph, words: list[tuple[int, str]]) -> list[Any]:
    vertices = list(map(Names(graph).get, (word for _, word in words)))
    if None in vertices:
        line, word = words[vertices.index(None)]
        raise text.error(
            f"vertex {word[:60]!r} is not in the graph",
            line if text.data.count(b"\n") > 1 else None,
        )
    return vertices


def read_groups(text: Text, graph: Graph, titled: bool = True) -> list[list[Any]]:
    return [
        to_vertices(text, graph, [(line, word) for word in words])
        for line, words in vertex_rows(text, graph, titled)
    ]


def chosen_in(text: Text, graph: Graph) -> list[Any] | None:
    """The set in a table, as `--output csv` writes it. None if the text is a list."""
    for number, line in enumerate(text.data[:10_000].decode(errors="ignore").split("\n")[:10], 1):
        cells = [cell for part in re.split(r"[,;|\t]", line.lower()) if (cell := part.strip('" '))]
        if "vertex" not in line.lower() or line.startswith(("#", "%", "c ")):
            continue
        if {"vertex", "chosen"} <= set(cells) or re.match(r"(?i)\W*vertex\W+chosen\b", line):
            marks = read_vertex_data(_unmarked(text), graph, columns=("chosen",))["chosen"]
            return [vertex for vertex, mark in zip(graph.labels, marks, strict=True) if mark]
        if "vertex" in cells and len(set(cells)) > 1 and Names(graph).get("vertex") is None:
            raise text.error("a table needs a column 'chosen'; or give the vertices alone", number)
    return None


def read_solution(text: Text, graph: Graph, labelled: bool, format: str | None) -> list[Any]:
    """The ways to read it, likeliest first: two where a leading number may be the size."""
    if format == "json" or (not format and re.match(rb'\s*\{\s*"[^"]*"\s*:', text.data)):
        return [_from_json(text, graph, labelled)]
    if labelled:
        return [_labelling(text, graph)]
    if not format and (chosen := chosen_in(text, graph)) is not None:
        return [chosen]
    rows = vertex_rows(text, graph)
    if len(rows) > 1 and rows[-1][1] == ["-1"] and format != "list":  # unidom's last set is best
        rows, format = rows[-2:-1], "unidom"
    words = [(line, word) for line, row in rows for word in row]
    size = int(words[0][1]) if words and re.fullmatch("[0-9]{1,18}", words[0][1]) else None
    own_line = size is not None and len(rows[0][1]) == 1
    if format in ("pace", "unidom") or (
        not format and own_line and _surely_a_size(text, graph, rows)
    ):
        if size != len(words) - 1:
            stated = "no size" if size is None else f"a size of {size}"
            raise text.error(
                f"it starts with {stated}, and has {len(words) - 1} vertices;"
                " a plain list needs --solution-format list"
            )
        return [to_vertices(text, graph, words[1:])]
    if format or size != len(words) - 1:
        return [to_vertices(text, graph, words)]
    sized, first = to_vertices(text, graph, words[1:]), Names(graph).get(words[0][1])
    return (
        [sized]
        if first is None or first in sized or (own_line and size)
        else [sized, [first, *sized]]
    )


def _surely_a_size(text: Text, graph: Graph, rows: list[tuple[int, list[str]]]) -> bool:
    """The first of several numbers is, if the file is named so or it is out of line."""
    if len(rows) < 2 or not all(re.fullmatch("[0-9]{1,18}", row[0]) for _, row in rows):
        return False
    first, *rest = (int(row[0]) for _, row in rows)
    return (
        text.name.lower().endswith(".sol")
        or first in rest
        or (rest == sorted(rest) and first > max(rest[0], len(rest)))
    )


def _from_json(text: Text, graph: Graph, labelled: bool) -> Any:
    try:
        given = json.loads(text.data)["labels" if labelled else "vertices"]
        vertices = to_vertices(text, graph, [(1, str(vertex)) for vertex in given])
        return dict(zip(vertices, map(int, given.values()), strict=True)) if labelled else vertices
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise text.error("expected one JSON object, as `domsolve solve --json` prints") from None


def _labelling(text: Text, graph: Graph) -> dict[Any, int]:
    """Rows of a vertex and its label, or `vertex=label` pairs as `enumerate` prints them."""
    if re.search(rb"(?im)^(?=.*\bvertex\b).*\blabel\b", text.data[:2000]):
        labels = read_vertex_data(_unmarked(text), graph, columns=("label",))["label"]
        return {v: n for v, n in zip(graph.labels, labels, strict=True) if n is not None}
    rows = Table.of(text, blanks=ANY_SEPARATOR + "=") if b"=" in text.data else delimited(text)
    if len(rows) and not _LABEL.fullmatch(rows.row(0)[-1]):
        rows = rows[1:]
    rows.expect(rows.width % 2 == 0, "a vertex and its label")
    fields = rows.fields()
    lines = rows.line.repeat(rows.width // 2).tolist()
    words = list(map(rows.field, fields[1::2]))
    for line, word in zip(lines, words, strict=True):
        if not _LABEL.fullmatch(word):
            raise text.error(f"expected a whole number as the label, found {word[:30]!r}", line)
    vertices = to_vertices(text, graph, list(zip(lines, map(rows.field, fields[::2]), strict=True)))
    if len(set(vertices)) < len(vertices):
        raise text.error("a vertex has two labels")
    return dict(zip(vertices, map(int, words), strict=True))


def _unmarked(text: Text) -> Text:
    """Without the apostrophes that keep a spreadsheet from running a name as a formula."""
    return replace(text, data=re.sub(rb"(?m)^(\"?)'(?=\s*[-+=@])", rb"\1", text.data))
