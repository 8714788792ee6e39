"""Time that passes only when a test says so."""

from domsolve.runtime import clock


class FakeTime:
    """Takes the place of the time module for every Clock. Each look at it may cost a `tick`."""

    def __init__(self, monkeypatch, tick=0.0):
        self.now, self.tick = 0.0, tick
        monkeypatch.setattr(clock, "time", self)

    def monotonic(self):
        self.now += self.tick
        return self.now
