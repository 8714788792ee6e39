"""Observation that spreads through a graph, and the forts that it never enters.

A power dominating set sees into every fort, so the forts are its lazy constraints. Two reductions
respect them. A column is never needed if another costs no more and, on its own, observes all that
the first one sees. A column is forced if all the others together are not enough. `auto` then runs
the implicit hitting set for as long as its rounds are quick.
"""
