"""The conditions that a linear model leaves out, as clauses for the answers that break them."""

from ..model.cover import Cover
from ..model.inequalities.linear import Linear
from ..model.labelling import Labelling
from ..model.separator import Separator
from ..support.sparse import Array, Csr
from .run import Run


def has_cuts(model: Cover | Labelling) -> bool:
    if isinstance(model, Labelling) and (model.connected is not None or model.test):
        return True
    return model.separator is not None


def _separated(separator: Separator, picked: Array, members: list[int]) -> list[list[int]]:
    if len(rows := separator.missed(picked)) or separator.upward_closed:
        return [[members[c] for c in row] for row in rows]
    return _implications(*separator.conditional(picked), members)


def _implications(given: Csr, then: Csr, members: list[int]) -> list[list[int]]:
    return [
        [*(-members[c] for c in every), *(members[c] for c in some)]
        for every, some in zip(given, then, strict=True)
    ]


def cuts(linear: Linear, answer: Array) -> list[list[int]]:
    """Clauses that every solution meets and this answer of the linear model doesn't, if any."""
    model, members = linear.model, linear.members
    if isinstance(model, Cover):
        return _separated(model.separator, answer, members) if model.separator else []
    inside = model.shown[answer] > 0
    if model.separator and (clauses := _separated(model.separator, inside, members)):
        return clauses
    if model.connected is not None:
        from ..model.connected.separator import component_cuts

        if clauses := _implications(*component_cuts(model.connected, inside), members):
            return clauses
    if model.test and not model.test(model.shown[answer]):
        return [[-x for x in linear.literals(answer)]]
    return []


def offer_repaired(model: Cover | Labelling, answer: Array, run: Run) -> None:
    """Make what can be made of an answer that misses hidden rows."""
    if isinstance(model, Cover) and model.separator and model.cost(answer) < run.cost:
        repaired = model.separator.repair(answer)
        if repaired is not None and model.cost(repaired) < run.cost and model.admits(repaired):
            run.offer(repaired)


def offer_or_cut(linear: Linear, answer: Array, run: Run) -> list[list[int]]:
    """Offer an answer of the linear model, or else its repair, and return the clauses it breaks."""
    if clauses := cuts(linear, answer):
        run.log.count("cuts", len(clauses))
        offer_repaired(linear.model, answer, run)
    else:
        run.offer(answer)
    return clauses
