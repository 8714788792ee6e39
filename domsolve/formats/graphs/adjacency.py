"""unidom's adjacency lists: the vertex count, then a degree and the neighbours for each vertex."""

from collections.abc import Iterator

import numpy as np

from ...graph import Graph
from ...runtime.limits import check_size
from ...support.sparse import spans
from ..source import Text
from ..table import ANY_SEPARATOR, Table
from .directions import oriented
from .pace import check_count


def looks_like(rows: list[list[str]]) -> bool:
    if not rows or len(rows[0]) != 1 or not rows[0][0].isdigit():
        return False
    lists = sum(row[0] == str(len(row) - 1) for row in rows[1:])
    return 2 * lists > len(rows) - 1 or len(rows) == 1


def is_whole(rows: list[list[str]]) -> bool:
    return all(row[0] == str(len(row) - 1) for row in rows[1:]) and rows[0] == [str(len(rows) - 1)]


def read(text: Text) -> Iterator[Graph]:
    rows = Table.of(text, blanks=ANY_SEPARATOR)
    if len(rows) > 1 and rows.integers[0] < 0:  # a title
        rows = rows[1:]
    while len(rows):
        n = int(rows.integers[rows.first[0]])
        rows.expect(np.array([rows.width[0] == 1 and n >= 0]), "the number of vertices")
        check_size(n, 0, text.name)
        lists, rows = rows[1 : n + 1], rows[n + 1 :]
        lists.expect(
            lists.integers[lists.first] == lists.width - 1, "a degree and that many neighbours"
        )
        check_count(text, len(lists), n, "vertices")
        heads = lists.vertices(spans(lists.first + 1, lists.width - 1), n, 0)
        yield oriented(text, np.repeat(np.arange(n), lists.width - 1), heads, range(n))


def write(graph: Graph) -> Iterator[str]:
    yield str(len(graph))
    yield from (" ".join(map(str, (len(near), *near))) for near in graph.successors)
