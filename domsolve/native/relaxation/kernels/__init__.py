"""Lagrange multipliers, cutting planes and blocks of rows."""
