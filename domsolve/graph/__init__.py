"""Graphs as arrays, with the user's labels, and the ways to get one from a Python object."""

from .core import Board, Graph
from .objects import GraphLike, as_graph

__all__ = ["Board", "Graph", "GraphLike", "as_graph"]
