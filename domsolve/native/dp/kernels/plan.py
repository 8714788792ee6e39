"""Schedule a dynamic program: which tables are made from which, and how large each is.

Items are eliminated in the order of their numbers. Table 0 holds a single zero. A table is indexed
by the states of the items in its scope, with the first item as the highest digit.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, grown, members
from ....runtime.jit import kernel, step
from .items import (
    COLUMN,
    CONFLICT,
    DEMAND,
    MODE,
    PENALTY,
    SHIFT,
    Items,
    gives,
    needs_of,
    radix,
    takes,
    ways_to_join,
)

JOIN, ELIMINATE, EDGE, FORGET = range(4)  # covers use the first two; labellings all but the second
OPERATION, LEFT, RIGHT, ITEM, FIELDS = range(5)


class Plan(NamedTuple):
    steps: Array  # [table][field]; RIGHT is the link, for an EDGE
    scopes: Lists  # see items.SHIFT
    size: Array  # entries of each table
    work: Array  # for each item; infinite where a table was too wide to plan


@step
def unite(items: Items, a: Array, b: Array, skipped: int, out: Array) -> tuple[int, float, float]:
    """Merge two scopes. Returns the length, the table's size, and the cost of joining them."""
    i = j = length = 0
    size = work = 1.0
    while i < len(a) or j < len(b):
        item = min(a[i] if i < len(a) else 1 << 62, b[j] if j < len(b) else 1 << 62) >> SHIFT
        ours = a[i] & MODE if i < len(a) and a[i] >> SHIFT == item else 0
        theirs = b[j] & MODE if j < len(b) and b[j] >> SHIFT == item else 0
        i, j = i + (ours > 0), j + (theirs > 0)
        if item != skipped:
            mode = ours + theirs - (ours & theirs & COLUMN)
            out[length] = item << SHIFT | mode
            ways = states = radix(items, out[length])
            if len(items.pairs) and ours and theirs:
                ways = items.pairs[items.kind[item]]
            elif skipped < 0 and ours > COLUMN and theirs > COLUMN:
                ways = ways_to_join(needs_of(items, item), ours, theirs, mode)
            length, size, work = length + 1, size * states, work * ways
    return length, size, work


@step
def spelling(items: Items, v: int, entries: float) -> float:
    """The work of listing the terms that eliminate an item: sets of links, up to its demand."""
    links = 0
    for link in range(items.links.starts[v], items.links.starts[v + 1]):
        links += takes(items.link_bits[link]) > 0
    terms = sets = 1.0
    for size in range(min(items.needs[v, DEMAND], links)):
        sets *= (links - size) / (size + 1)
        terms += sets
    parts = max(min(entries / 6e4, 27.0), entries / 2e6, 1.0)  # a large table is filled in parts
    return terms * parts * (40 + 30 * links) * (2 if items.kind[v] & PENALTY else 1)


@kernel
def make_plan(items: Items, widest: int) -> Plan:
    n, (starts, heads), is_cover = len(items.kind), items.links, len(items.first_state) == 0
    most = 2 * n + (0 if is_cover else len(heads)) + 1
    steps, size, work = np.zeros((most, FIELDS), np.int64), np.ones(most), np.zeros(n)
    ends, scopes, tables = np.zeros(most + 1, np.int64), np.empty(4 * n + 16, np.int64), 1
    bucket, next_in_bucket = np.zeros(n, np.int64), np.zeros(most, np.int64)
    for v in range(n):
        current, link = 0, starts[v]
        while True:
            largest = bucket[v]  # a bucket starts with its largest table, which is joined last
            table = next_in_bucket[largest] if next_in_bucket[largest] else largest
            if table == largest:
                bucket[v] = 0
            else:
                next_in_bucket[largest] = next_in_bucket[table]
            if table and not current:
                current = table
                continue

            right, skipped = 0, -1
            scopes = grown(scopes, ends[tables] + 2 * widest + 2 + starts[v + 1] - starts[v])
            if table:
                operation = JOIN
                current, right = (
                    (current, table) if size[current] >= size[table] else (table, current)
                )
                extra = members((ends, scopes), right)
            elif is_cover:
                operation, skipped, extra = ELIMINATE, v, np.empty(starts[v + 1] - link, np.int64)
                for i in range(len(extra)):
                    bits = items.link_bits[link + i]
                    matters = takes(bits) > 0 or bits & CONFLICT > 0
                    extra[i] = np.int64(heads[link + i]) << SHIFT | gives(bits) << 1 | matters
            elif link < starts[v + 1]:
                operation, right, extra = EDGE, link, np.empty(2, np.int64)
                extra[0], extra[1] = v << SHIFT | COLUMN, np.int64(heads[link]) << SHIFT | COLUMN
                link += 1
            else:
                operation, skipped, extra = FORGET, v, scopes[:0]

            base, end = members((ends, scopes), current), ends[tables]
            length, entries, joining = unite(items, base, extra, skipped, scopes[end:])
            if length > widest:
                work[v] = np.inf
                break
            steps[tables, OPERATION], steps[tables, LEFT], steps[tables, RIGHT] = (
                operation,
                current,
                right,
            )
            steps[tables, ITEM], ends[tables + 1], size[tables] = v, end + length, entries
            work[v] += 100 + (joining if operation == JOIN else max(2.5 * entries, size[current]))
            work[v] += spelling(items, v, entries) if operation == ELIMINATE else 0.0
            current, tables = tables, tables + 1
            if skipped == v:
                if length:
                    home = scopes[end] >> SHIFT
                    head = bucket[home]
                    if head and size[head] > entries:
                        next_in_bucket[current], next_in_bucket[head] = (
                            next_in_bucket[head],
                            current,
                        )
                    else:
                        next_in_bucket[current], bucket[home] = head, current
                break
    return Plan(steps[:tables], Lists(ends[: tables + 1], scopes), size[:tables], work)


@kernel
def reuse_space(plan: Plan) -> tuple[Array, int]:
    """Where each table starts, and the space in all, if a table is given up once it is read."""
    offset, below, total = np.zeros(len(plan.size), np.int64), np.zeros(len(plan.size), np.int64), 1
    vacant = {0: 0}  # by size, the last table given up
    for table in range(1, len(plan.size)):
        size = int(plan.size[table])
        if vacant.setdefault(size, 0):
            offset[table], vacant[size] = offset[vacant[size]], below[vacant[size]]
        else:
            offset[table], total = total, total + size
        right = plan.steps[table, RIGHT] if plan.steps[table, OPERATION] == JOIN else 0
        for read in (plan.steps[table, LEFT], right):
            if read:
                size = int(plan.size[read])
                below[read] = vacant.setdefault(size, 0)
                vacant[size] = read
    return offset, total
