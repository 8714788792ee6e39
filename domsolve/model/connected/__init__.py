"""Covers whose picked columns must be connected in a graph.

A connected dominating set meets every vertex cut, so the cuts are its lazy constraints. Two
reductions respect them: a cut vertex is forced, and a column is never needed if another costs no
more and has all its rows and neighbours.
"""
