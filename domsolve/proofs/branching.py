"""Refuting one connected part of a 0-1 program by branch and bound."""

from collections.abc import Callable

import numpy as np

from ..errors import UnsupportedError
from ..runtime.clock import SLICE
from ..runtime.limits import free_memory
from ..runtime.lists import Lists
from ..support.sparse import Array, offsets
from .cliques import is_conflict
from .derivations import Derivations, Inequality, Parts, Terms
from .kernels import tree as kernel
from .kernels.simplex import FREE, UNBOUNDED
from .kernels.steps import FIXED, INDEX, TOKENS
from .kernels.text import text_of
from .kernels.tree import NODES, REFUTED, TOP

LARGEST_AMOUNT = 1 << 24  # a row with more is rounded for the search
MOST_CELLS = 1 << 25  # of a tableau
GATE_COST = 1e-4  # so that they are branched on last
PIVOTS_PER_ROW = 30  # beyond which the simplex method counts as going round in circles

Watcher = Callable[[int, float], object]  # hears of new nodes, and the share of the tree done


def coarse(out: Derivations, row: Inequality) -> Inequality:
    divisor = max(map(abs, row.terms.values()), default=0) // LARGEST_AMOUNT + 1
    rounded = {variable: -(-amount // divisor) for variable, amount in row.terms.items()}
    wanted = {variable: amount for variable, amount in rounded.items() if amount}
    return row if divisor == 1 else out.combine([(row, 1)], wanted, divisor)


def refute(
    out: Derivations,
    rows: list[Inequality],
    relaxed: list[Inequality],
    limit: Inequality,
    gates: set[int],
    watch: Watcher,
) -> int | None:
    """The index of an absurdity, or None if the rows have a solution within the limit on cost.

    `relaxed` are the rows of the linear relaxation, which may leave out conflicts. `gates` are
    variables that follow from the others.
    """
    names = sorted({variable for row in rows for variable in row.terms})
    relaxed = [coarse(out, row) for row in [*relaxed, limit]]
    conflicts = {frozenset(row.terms): row for row in rows if is_conflict(row)}
    s = _new_tree(names, relaxed, list(conflicts.values()))
    s.scaled_cost[[name in gates for name in names]] *= GATE_COST
    patience = PIVOTS_PER_ROW * len(relaxed) * (len(relaxed) * len(names) // 8 + 50)
    stalled = 0
    while True:
        s.counters[INDEX], before = out.index, s.counters[NODES]
        outcome = kernel.prove(s, SLICE, stalled < patience)
        out.write(text_of(s.tokens[: s.counters[TOKENS]]))
        out.index, nodes = int(s.counters[INDEX]), int(s.counters[NODES] - before)
        if outcome == kernel.ALL_FIXED:
            if (absurdity := _refute_assignment(out, s, [limit, *rows])) is None:
                return None
            s.counters[REFUTED] = absurdity
        elif outcome == kernel.FULL:
            raise UnsupportedError("the proof's search has run out of memory")
        watch(nodes, 1.0 if outcome == kernel.DONE else _share_done(s))
        if outcome == kernel.DONE:
            return int(s.counters[REFUTED])
        stalled = 0 if nodes else stalled + SLICE


def _share_done(s: kernel.Tree) -> float:
    """If each open split divides its nodes as the closed ones have."""
    first = (s.sizes[0] + 1) / (s.sizes[1] + s.sizes[0] / 16 + 2)
    done, share, first = 0.0, 1.0, min(first, 0.5)
    for refutation in s.splits[: s.counters[TOP], kernel.FIRST].tolist():
        if refutation == kernel.OPEN:
            share *= first
        else:
            done, share = done + share * first, share * (1 - first)
    return float(done)


def _refute_assignment(out: Derivations, s: kernel.Tree, rows: list[Inequality]) -> int | None:
    """By a row that it breaks, which the search knew only rounded, or not at all."""
    value = dict(zip(s.name.tolist(), s.value.tolist(), strict=True))
    groups: dict[int, Terms] = {}
    for column in s.trail[: s.counters[FIXED]].tolist():
        name = int(s.name[column])
        groups.setdefault(int(s.reason[column]), {})[name] = 2 * value[name] - 1
    for row in rows:
        if sum(amount * value[variable] for variable, amount in row.terms.items()) < row.least:
            most, parts = max(map(abs, row.terms.values()), default=0), Parts([(row, 1)])
            for index, terms in groups.items():
                parts.append((Inequality(terms, sum(map(value.__getitem__, terms)), index), most))
            return out.refute(parts)
    return None


def entries(names: list[int], rows: list[Inequality]) -> tuple[Array, Array]:
    """The row and the column of each term."""
    owners = np.repeat(np.arange(len(rows)), [len(row.terms) for row in rows])
    return owners, np.searchsorted(names, [variable for row in rows for variable in row.terms])


def _lists(owners: Array, count: int, *fields: Array) -> list[Lists]:
    starts, order = offsets(np.bincount(owners, minlength=count)), np.argsort(owners, kind="stable")
    return [Lists(starts, field[order].astype(np.int64)) for field in fields]


def _new_tree(names: list[int], rows: list[Inequality], conflicts: list[Inequality]) -> kernel.Tree:
    n, m = len(names), len(rows) - 1
    if (cells := (n + 1) * (m + 1)) > MOST_CELLS:
        raise UnsupportedError(
            f"no linear bound settles a part of {m:,} rows by {n:,} columns, "
            "and it is too large to branch on"
        )
    owners, columns = entries(names, rows)
    amounts = np.array([amount for row in rows for amount in row.terms.values()], np.int64)
    least, scale = np.array([row.least for row in rows], np.int64), np.ones(m + 1)
    np.maximum.at(scale, owners, np.abs(amounts))
    ends, other_ends = entries(names, conflicts)[1].reshape(-1, 2).T
    indices = np.array([row.place for row in conflicts] * 2, np.int64)
    near, conflict_index = _lists(
        np.append(ends, other_ends), n, np.append(other_ends, ends), indices
    )
    room = cells * (n + 2)
    pool = np.empty(room if room < 1 << 24 else min(room, free_memory() // 16))

    # Each column starts on its cheaper side, so the tableau is dual feasible.
    table = pool[:cells].reshape(n + 1, m + 1)
    table[:] = 0
    table[columns + 1, (owners + 1) % (m + 1)] = amounts / scale[owners]
    table[0, 1:], cost = -least[:m] / scale[:m], -table[1:, 0]
    lightest = np.abs(cost[cost != 0]).min(initial=1)
    noise = 1e-7 * max(lightest, 1e-3)  # breaks ties, which would stall the method
    table[1:, 0], flipped = cost, np.flatnonzero(cost < 0)
    table[0] += table[flipped + 1].sum(axis=0)
    table[flipped + 1] *= -1
    table[1:, 0] += noise * (1 + np.random.default_rng(0).random(n))

    levels, limit = n + 2, float(-least[m] / scale[m]) if rows[m].terms else UNBOUNDED
    by_row, by_column = _lists(owners, m + 1, columns, amounts), _lists(columns, n, owners, amounts)
    s = kernel.Tree(
        rows=by_row[0],
        row_amounts=by_row[1],
        columns=by_column[0],
        column_amounts=by_column[1],
        least=least,
        row_scale=scale,
        row_index=np.array([row.place for row in rows], np.int64),
        name=np.array(names, np.int64),
        conflicts=near,
        conflict_index=conflict_index[1],
        scaled_cost=np.abs(cost) + 0.06 * lightest,
        limit=limit,
        goal=limit + abs(limit) / 100 + 4 * n * noise,
        slip=noise / 100,
        finest=2.0**60 / (len(amounts) + 1),
        value=np.full(n, FREE),
        reason=np.zeros(n, np.int64),
        trail=np.zeros(n, np.int64),
        residual=least - np.bincount(owners, np.minimum(amounts, 0), m + 1).astype(np.int64),
        max_activity=np.bincount(owners, np.abs(amounts), m + 1).astype(np.int64),
        splits=np.zeros((levels, 5), np.int64),
        pool=pool,
        start=np.zeros(levels, np.int64),
        height=np.full(levels, m + 1),
        width=np.full(levels, n + 1),
        basic=np.empty((levels, m + 1), np.int64),
        nonbasic=np.empty((levels, n + 1), np.int64),
        upper=np.empty((levels, m + 1)),
        norm=np.empty((levels, m + 1)),
        kept=np.zeros(max(m, n) + 2, np.int64),
        price=np.zeros(m + 1),
        multiplier=np.zeros(m + 1, np.int64),
        load=np.zeros(n, np.int64),
        part=np.zeros(n),
        tokens=np.empty((1 << 16) + 32 * (n + m), np.int64),
        counters=np.zeros(8, np.int64),
        sizes=np.zeros(2, np.int64),
    )
    s.basic[0], s.nonbasic[0] = np.arange(n - 1, n + m), np.arange(-1, n)
    s.nonbasic[0, flipped + 1] = ~flipped
    s.upper[0], s.norm[0] = UNBOUNDED, 1 + (table[1:] ** 2).sum(axis=0)
    s.counters[REFUTED] = kernel.OPEN
    return s
