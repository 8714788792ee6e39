"""Covers that need no engine."""

import numpy as np

from ..model.cover import Cover
from .run import Run


def is_trivial(cover: Cover) -> bool:
    """A cover that is plainly infeasible, or has nothing to do, needs no engine."""
    impossible = cover.min_size > cover.size.sum() or not cover.rows.lengths.all()
    if cover.has_demands and not impossible:
        impossible = (cover.supply(np.ones(len(cover), np.bool_)) < cover.demands).any()
    return bool(impossible or not (len(cover.rows) or cover.min_size or cover.separator))


def settle_trivially(cover: Cover, run: Run) -> bool:
    if not is_trivial(cover):
        return False
    if cover.admits(np.zeros(len(cover), np.bool_)):
        run.offer(np.zeros(len(cover), np.bool_))
    run.prove()
    return True
