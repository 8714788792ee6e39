"""Constraint propagation and backtracking on labels."""
