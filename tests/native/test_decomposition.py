import sys

from covers import cover_of

import domsolve as ds
from domsolve.native.dp.decomposition import best_schedule, network_of, quick_schedule
from domsolve.runtime.clock import Clock


def test_without_goatd_our_own_orders_are_used(monkeypatch):
    monkeypatch.setitem(sys.modules, "goatd", None)
    cover = cover_of(ds.Problem(ds.load("grid:16,16")))
    quick = quick_schedule(network_of(cover), 256)
    assert quick.seconds > 1  # so a better order would be worth a search
    assert best_schedule(cover, Clock(), seed=0).seconds == quick.seconds
