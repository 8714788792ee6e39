"""Observation that spreads through a graph, and the forts that it never enters."""
