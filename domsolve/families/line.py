"""Line graphs, whose dominating sets are the edge dominating sets of the graph."""

import re

import numpy as np

from ..errors import InputError, UnsupportedError
from ..graph import Graph
from ..runtime.limits import check_size, require_memory
from ..support.sparse import Csr, spans

MOST_TIMES = 10  # each time, the labels grow to twice their length or more


def operand(spec: str) -> str:
    """What follows `line:`."""
    if re.match(f"(?i)(line:){{{MOST_TIMES + 1}}}", spec):
        raise UnsupportedError(f"line: may stand at most {MOST_TIMES} times before a graph")
    if not (inner := spec.partition(":")[2]):
        raise InputError("expected line:GRAPH, with a file or a family such as queen:8")
    return inner


def line_graph(graph: Graph) -> Graph:
    """A vertex `u-v` for each edge. In a digraph, `u-v` has an arc to each `v-w`."""
    tails, heads = graph.pairs()
    m, edges = len(tails), np.arange(len(tails))
    if not graph.directed:
        ends, edges = np.concatenate((tails, heads)), np.tile(edges, 2)
    leaving = Csr.from_pairs(tails if graph.directed else ends, edges, len(graph), m)
    reached = heads if graph.directed else ends
    counts = leaving.lengths[reached]
    check_size(m, int(counts.sum()) // (1 if graph.directed else 2), "this line graph")
    others = leaving.items[spans(leaving.starts[reached], counts)]
    pairs = list(zip(graph.name(tails), graph.name(heads), strict=True))
    letters = np.array([len(repr(label)) for label in graph.labels], np.int64)
    require_memory(int(letters[tails].sum() + letters[heads].sum()), "naming this line graph")
    labels = tuple(f"{u}-{v}" for u, v in pairs)
    if len(set(labels)) < m:  # the graph's own labels have hyphens
        labels = tuple(f"{u!r}-{v!r}" for u, v in pairs)
    return Graph.from_indices(np.repeat(edges, counts), others, labels, graph.directed)
