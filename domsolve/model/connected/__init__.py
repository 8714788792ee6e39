"""Covers whose picked columns must be connected in a graph."""
