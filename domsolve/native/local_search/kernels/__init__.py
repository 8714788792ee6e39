"""The moves of each local search."""
