"""What a backend is."""

from typing import ClassVar, Generic

from ..model.cover import Cover
from ..model.labelling import Labelling
from .run import M, Run, Settings


class Backend(Generic[M]):
    """Subclasses set the attributes and write `solve`, and perhaps `refusal`."""

    name = ""
    summary: ClassVar[str]
    forms: ClassVar[tuple[type, ...]]
    isolated = False  # it can't be relied on to stop, so it runs in a process that can be killed
    interruptible = False  # though isolated, it needs no process unless it is paused or vast
    parallel = False  # it can use several workers
    splits = False  # it should be given one component at a time
    reduces = True  # it should be given reduced covers
    takes_demands = False  # rows that need more than one column
    takes_hidden_rows = False  # it asks a cover's separator
    widest_cost = 60  # in bits; 0 for no limit

    def refusal(self, model: M, settings: Settings) -> str | None:
        """Why this backend can't take a model of one of its forms, if it can't."""
        if self.widest_cost and isinstance(model, Cover | Labelling):
            if model.is_big or (abs(model.ceiling) + abs(model.floor)) >> self.widest_cost:
                return f"the weights, as whole numbers, add up to more than {self.widest_cost} bits"
        if isinstance(model, Cover) and model.has_demands and not self.takes_demands:
            return "it takes no demands"
        if isinstance(model, Cover | Labelling) and model.separator and not self.takes_hidden_rows:
            return "it takes no conditions that are found on demand"
        if isinstance(model, Labelling) and model.test:
            return "minimal and maximal sets under these options are not linear constraints"
        return None

    def solve(self, model: M, run: Run) -> None:
        """Offer solutions and prove bounds until done, or until `run.going()` is false."""
        raise NotImplementedError
