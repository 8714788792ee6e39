"""Bounds, with no search for solutions."""
