"""Every subset, or every labelling, for tiny inputs."""

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...support.sparse import Array

BATCH = 1 << 14


def assignments(model: Cover | Labelling) -> int:
    """How many there are to try, or a number that is already too large."""
    values = 2 if isinstance(model, Cover) else len(set(model.shown.tolist()))
    return int(values ** min(len(model), 64))


class Brute(Backend):
    summary = "every subset, for tiny inputs"
    forms = (Cover, Labelling)
    reduces = False
    takes_demands = takes_hidden_rows = True
    widest_cost = 0

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        bits = 26 if isinstance(model, Cover) else 24
        return f"there are over 2^{bits} sets to try" if assignments(model) > 1 << bits else None

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        total = assignments(model)
        for start in range(0, total, BATCH):
            if not run.going():
                return
            numbers = np.arange(start, min(start + BATCH, total))
            if isinstance(model, Cover):
                tried = _covers(model, numbers)
                costs, members = tried @ model.weight, tried @ model.size
            else:
                tried = _labellings(model, numbers)
                costs = model.costs[np.arange(len(model)), tried].sum(axis=1)
                members = (model.shown[tried] > 0).sum(axis=1)
            fits = (members >= model.min_size) & (
                model.max_size is None or members <= model.max_size
            )
            for index in np.flatnonzero(fits)[np.argsort(costs[fits], kind="stable")]:
                if int(costs[index]) >= run.cost or not run.going():
                    break
                if model.admits(tried[index]):
                    run.offer(tried[index])
        if run.going():
            run.prove()


def _covers(cover: Cover, masks: Array) -> Array:
    for row in cover.rows:
        masks = masks[masks & sum(1 << column for column in row) != 0]
    for column, others in enumerate(cover.conflicts if cover.has_conflicts else []):
        masks = masks[(masks >> column & 1 == 0) | (masks & sum(1 << c for c in others) == 0)]
    return np.asarray(masks[:, None] >> np.arange(len(cover)) & 1 == 1)


def _labellings(model: Labelling, numbers: Array) -> Array:
    values = np.unique(model.shown)
    labels, valid = model.complete(
        values[numbers[:, None] // len(values) ** np.arange(len(model)) % len(values)]
    )
    return labels[valid]
