"""PACE's .td format for tree decompositions."""

from typing import Any

import numpy as np

from ..graph import Graph
from ..sparse import Array, Csr, spans
from ..tree_decomposition import checked_order
from .pace import check_count, declared
from .source import read_text


def read_decomposition(source: Any, graph: Graph) -> Array:
    """An elimination order. Vertex i of the file is the graph's i-th vertex, counting from 1."""
    text = read_text(source)
    _, (count, largest, n), rows = declared(text, "s", "s td BAGS LARGEST VERTICES")
    if n != len(graph):
        raise text.error(f"it is for {n} vertices, but the graph has {len(graph)}")
    is_bag = rows.starts_with("b")
    bags, edges = rows[is_bag], rows[~is_bag]
    check_count(text, len(bags), count, "bags")
    bags.expect(
        (bags.width >= 2) & (bags.width - 2 <= largest), f"a bag of at most {largest} vertices"
    )
    edges.expect(edges.width == 2, "two bag numbers")
    numbers = bags.vertices(bags.first + 1, count, 1, "bag")
    bags.expect(np.bincount(numbers)[numbers] == 1, "each bag number once")
    held = bags.vertices(spans(bags.first + 2, bags.width - 2), n, 1)
    lists = Csr.from_pairs(np.repeat(numbers, bags.width - 2), held, count, n)
    tails, heads = (edges.vertices(edges.first + i, count, 1, "bag") for i in (0, 1))
    return checked_order(graph, lists, tails, heads, text.name)
