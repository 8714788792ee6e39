"""Pausing and resuming an engine."""

import threading

from commands import eventually

from domsolve.engine.run import Incumbent, NoObjective, Run
from domsolve.engine.task import Task
from domsolve.runtime.clock import Clock


def test_a_turn_that_comes_and_goes_while_a_task_falls_asleep_is_taken():
    """Otherwise it would count as late for ever, and the race would wait for it."""
    steps, begun, turns = [], threading.Event(), []

    def solve(_, run):
        begun.wait()
        while run.going():
            steps.append(None)

    def turn():
        task.advance(1)
        task.pause()

    class Hasty(threading.Event):
        def set(self):
            if not turns:
                turns.append(threading.Thread(target=turn))
                turns[0].start()
                turns[0].join(0.1)

    task = Task(solve, None, Run(Incumbent(NoObjective()), Clock()))
    task.changed = Hasty()
    turn()
    begun.set()
    try:
        eventually(lambda: steps and not task.is_late)
    finally:
        task.stop()
