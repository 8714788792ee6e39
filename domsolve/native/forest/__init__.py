"""Slater's algorithm for forests."""
