"""nauty's graph6, sparse6 and digraph6: a graph on each line."""

import re
from collections.abc import Iterator

import numpy as np

from ...graph import Graph
from ...runtime.limits import check_size
from ..source import Text

_LINE = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)([?-~]*)")
_NAMES = {"": "graph6", ":": "sparse6", "&": "digraph6"}


def looks_like(lines: list[str]) -> bool:
    return (
        bool(lines)
        and all(map(_LINE.fullmatch, lines[1:] or lines))
        and (len(lines) == 1 or is_whole(lines[0]) or is_whole(lines[1]))
    )


def _size(body: bytes) -> tuple[int, bytes]:
    skip, digits = (2, 6) if body.startswith(b"~~") else (1, 3) if body.startswith(b"~") else (0, 1)
    if len(body) < skip + digits:
        return -1, b""
    return sum(
        (byte - 63) << 6 * i for i, byte in enumerate(body[skip : skip + digits][::-1])
    ), body[skip + digits :]


def _bits(mark: str, n: int) -> int:
    return n * n if mark == "&" else n * (n - 1) // 2


def is_whole(line: str) -> bool:
    if not (match := _LINE.fullmatch(line)):
        return False
    n, body = _size(match[2].encode())
    return n >= 0 and (match[1] == ":" or len(body) == -(-_bits(match[1], n) // 6))


def parse(text: Text, line: str, number: int) -> Graph | None:
    """None for a line that holds no graph."""
    line = line.strip()
    match = _LINE.fullmatch(line)
    if line.startswith(("#", "%")) or (match and not match[1] + match[2]):
        return None
    if not match or not is_whole(line):
        raise text.error(
            f"{line[:30]!r} is not a whole graph in graph6, sparse6 or digraph6", number
        )
    mark, (n, body) = match[1], _size(match[2].encode())
    check_size(n, 0, f"{text.name}, line {number}")
    if mark == ":":
        import networkx

        read = networkx.from_sparse6_bytes(f":{match[2]}".encode())
        tails, heads = np.array(list(read.edges()), np.int64).reshape(-1, 2).T
    else:
        sextets = np.unpackbits((np.frombuffer(body, np.uint8) - 63)[:, None], axis=1)[:, 2:]
        places = np.flatnonzero(sextets.ravel()[: _bits(mark, n)])
        firsts = np.arange(n) * n if mark else np.arange(n) * np.arange(-1, n - 1) // 2
        tails = np.searchsorted(firsts, places, "right") - 1
        heads = places - firsts[tails]
    return Graph.from_indices(tails, heads, range(n), mark == "&", format=_NAMES[mark])


def read(text: Text) -> Iterator[Graph]:
    for number, line in enumerate(text.data.decode().split("\n"), 1):
        if number == 1 and " " in line.strip():  # a title
            continue
        if (graph := parse(text, line, number)) is not None:
            yield graph


def write(graph: Graph, sparse: bool = False) -> Iterator[str]:
    import networkx

    if graph.directed:
        raise Text("graph6 and sparse6", b"").error("they can't hold a directed graph")
    plain = Graph(graph.successors, range(len(graph))).to_networkx()
    writer = networkx.to_sparse6_bytes if sparse else networkx.to_graph6_bytes
    yield writer(plain, header=False).decode().strip()
