"""What CP-SAT and SCIP share: their model, and long calls during which they call us back."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..engine.run import Run
from ..model.cover import Cover
from ..model.inequalities.linear import Linear, linearize
from ..model.labelling import Labelling
from ..runtime.threads import supervise

FEW_PAIRS = 100  # not worth loading a kernel for


def relaxable(model: Cover | Labelling) -> Linear:
    """For a solver that leans on the linear relaxation, which cliques make stronger."""
    if isinstance(model, Cover) and (model.rows.lengths == 2).sum() > FEW_PAIRS:
        from ..model.cliques.regroup import as_cliques

        model = as_cliques(model)
    return linearize(model, flows=False)


class Callbacks:
    """An exception can't pass through the solver, so it is kept until the solver has stopped."""

    def __init__(self, run: Run, stop: Callable[[], object]) -> None:
        self.run, self.stop = run, stop
        self.error: Exception | None = None

    def guarded(self, callback: Callable[..., Any], fallback: Any = None) -> Callable[..., Any]:
        """After one has failed, nothing that the solver says is believed."""

        def call(*arguments: Any) -> Any:
            try:
                return fallback if self.error else callback(*arguments)
            except Exception as error:
                self.error = error
                self.stop()
                return fallback

        return call

    def solve(self, call: Callable[[], object], hurry: Callable[[], object] = lambda: None) -> bool:
        """Whether the call has ended. One that ignores `stop` is left to end by itself.

        `hurry` is called while the solver is overdue to pause.
        """
        run, ended = self.run, False

        def is_wanted() -> bool:
            if run.turn.due < time.monotonic():
                hurry()
            return run.is_wanted()

        with suppress(TimeoutError):
            supervise(call, self.stop, is_wanted)
            ended = True
        if self.error:
            raise self.error
        return ended
