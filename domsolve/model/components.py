"""The independent parts of a cover or a labelling."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..support.sparse import Array, Csr, offsets, spans
from .compiling.breadth_first import link_columns
from .cover import Cover
from .labelling import Choice, Labelling


def has_only_local_conditions(model: Cover | Labelling) -> bool:
    """Whether its components can be solved apart."""
    if isinstance(model, Labelling) and (model.connected is not None or model.test):
        return False
    return not model.has_size_limits and model.separator is None


def components(model: Cover | Labelling) -> Array:
    """The component of each column or vertex, numbered from 0."""
    root = np.arange(len(model))
    if isinstance(model, Cover):
        groups, links = model.rows, [model.conflicts]
    else:
        groups = Csr.from_lists(list(map(_vertices, model.choices)), len(model))
        links = list(model.relations)
    link_columns(groups.arrays, False, root)
    for lists in links:
        link_columns(lists.arrays, True, root)
    return np.asarray((np.cumsum(root == np.arange(len(root))) - 1)[root])


def split(cover: Cover, part_of: Array) -> Iterator[tuple[Array, Cover]]:
    """The columns and the cover of each part, where parts are unions of components.

    No row may be empty, and size limits are left out.
    """
    parts = int(part_of.max(initial=0)) + 1
    rows_of = _Parts(part_of[cover.rows.items[cover.rows.starts[:-1]]], parts)
    for part, columns in (columns_of := _Parts(part_of, parts)):
        rows = rows_of[part]
        lists = columns_of.renamed(cover.rows, rows, len(columns))
        demand, amounts = cover.demands[rows], cover.coefficient
        if amounts is not None:
            amounts = amounts[spans(cover.rows.starts[rows], lists.lengths)]
        yield (
            columns,
            Cover(
                lists,
                cover.weight[columns],
                cover.size[columns],
                columns_of.renamed(cover.conflicts, columns, len(columns)),
                cover.column_site[columns],
                cover.row_site[rows],
                order=cover.order,
                demand=demand if (demand > 1).any() else None,
                coefficient=amounts if amounts is not None and (amounts > 1).any() else None,
            ),
        )


def split_labelling(model: Labelling, part_of: Array) -> Iterator[tuple[Array, Labelling]]:
    """The vertices and the labelling of each part. It must have only local conditions."""
    vertices_of = _Parts(part_of, int(part_of.max(initial=0)) + 1)
    name, rank = vertices_of.name, None if model.order is None else np.argsort(model.order)
    choices: dict[int, list[Choice]] = {}
    for choice in model.choices:  # one that names no vertex may go anywhere
        renamed = [[(int(name[v]), labels) for v, labels in option] for option in choice]
        choices.setdefault(part_of[min(_vertices(choice), default=0)], []).append(renamed)
    for part, vertices in vertices_of:
        relations = (vertices_of.renamed(r, vertices, len(vertices)) for r in model.relations)
        yield (
            vertices,
            replace(
                model,
                costs=model.costs[vertices],
                allowed=model.allowed[vertices],
                relations=tuple(relations),
                choices=tuple(choices.get(part, ())),
                order=None if rank is None else np.argsort(rank[vertices]),
            ),
        )


def _vertices(choice: Choice) -> list[int]:
    return [vertex for option in choice for vertex, _ in option]


class _Parts:
    """The members of each part, in order, and each member's number within its part."""

    def __init__(self, part_of: Array, parts: int) -> None:
        self.members = np.argsort(part_of, kind="stable")
        self.starts = offsets(np.bincount(part_of, minlength=parts))
        self.name = np.empty(len(part_of), np.int32)
        self.name[self.members] = np.arange(len(part_of)) - self.starts[part_of[self.members]]

    def __getitem__(self, part: int) -> Array:
        return self.members[self.starts[part] : self.starts[part + 1]]

    def __iter__(self) -> Iterator[tuple[int, Array]]:
        return ((part, self[part]) for part in np.flatnonzero(np.diff(self.starts)).tolist())

    def renamed(self, lists: Csr, which: Array, width: int) -> Csr:
        taken = lists.take(which)
        return Csr(taken.starts, self.name[taken.items], width)
