"""Rows of two columns, regrouped as cliques."""
