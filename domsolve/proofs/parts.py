"""Splitting a 0-1 program into parts that can be bounded one by one.

Leaving a row out needs no justification, since a bound on the rest is a bound on the whole. So the
reductions of covers serve here only to find rows that the optimum does not depend on.
"""

from collections import deque
from collections.abc import Callable

from .derivations import Derivations, Inequality, Terms


def is_plain(row: Inequality) -> bool:
    return row.least == 1 and set(row.terms.values()) == {1}


def without_fixed(out: Derivations, rows: list[Inequality]) -> list[Inequality]:
    """Take the rows that fix a variable as its bounds, and that variable out of the others."""
    fixed: dict[int, int] = {}
    for row in rows:
        if len(row.terms) == 1 and not fixed.keys() & row.terms.keys():
            ((variable, amount),) = row.terms.items()
            if (amount, row.least) in ((1, 1), (-1, 0)):
                fixed[variable], out.fixings[variable, amount] = row.least, row
    kept = []
    for row in rows:
        if not fixed.keys().isdisjoint(row.terms):
            free = {variable: a for variable, a in row.terms.items() if variable not in fixed}
            given = sum(amount * fixed.get(variable, 0) for variable, amount in row.terms.items())
            if given + sum(min(amount, 0) for amount in free.values()) >= row.least:
                continue
            row = out.combine([(row, 1)], free)
        kept.append(row)
    return kept


def needed_rows(
    rows: list[Inequality], cost: Terms, poll: Callable[[], object]
) -> list[Inequality]:
    """Of a plain cover: the rows that force a column, and those that no reduction removes.

    These have the same reductions as the whole, and so the same optimum.
    """
    holds = {r: set(row.terms) for r, row in enumerate(rows)}
    meets: dict[int, set[int]] = {}
    for r, row in enumerate(rows):
        for column in row.terms:
            meets.setdefault(column, set()).add(r)
    forcing, queue = [], deque([*holds, *(~column for column in meets)])
    waiting = set(queue)

    def revisit(items: list[int]) -> None:
        queue.extend(item for item in items if item not in waiting)
        waiting.update(items)

    def drop_row(r: int) -> None:
        for column in holds[r]:
            meets[column].discard(r)
        revisit([~column for column in holds.pop(r)])

    while queue:
        poll()
        waiting.remove(item := queue.popleft())
        if item in holds:  # any row that contains this one is met with it
            scarcest = min((meets[column] for column in holds[item]), key=len)
            for r in [r for r in scarcest if r != item and holds[item] <= holds[r]]:
                drop_row(r)
            if len(holds[item]) == 1:
                forcing.append(item)
                drop_row(item)
        elif item < 0 and (own := meets[column := ~item]):  # another column may do as well
            rivals, price = min((holds[r] for r in own), key=len), cost.get(column, 0)
            if any(c != column and cost.get(c, 0) <= price and own <= meets[c] for c in rivals):
                for r in own:
                    holds[r].discard(column)
                revisit(list(own))
                own.clear()
    return [rows[r] for r in sorted([*forcing, *holds])]


def components(rows: list[Inequality]) -> list[list[Inequality]]:
    """Groups of rows that share no variable, the smallest first."""
    parent: dict[int, int] = {}

    def root(variable: int) -> int:
        while (above := parent.setdefault(variable, variable)) != variable:
            parent[variable] = variable = parent[above]
        return variable

    for row in rows:
        first, *others = map(root, row.terms)
        parent.update(dict.fromkeys(others, first))
    found: dict[int, list[Inequality]] = {}
    for row in rows:
        found.setdefault(root(next(iter(row.terms))), []).append(row)
    return sorted(found.values(), key=len)
