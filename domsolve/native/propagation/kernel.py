"""Domains of labels as bit masks, with the least and the most that each sum can still come to.

A label goes from a vertex when no count that it allows lies between those two. It goes from a
neighbour when it would take the sum beyond all that the vertex's labels allow.
"""

from typing import NamedTuple

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel, step
from ...runtime.simd import lowest, popcount

TRAIL, DEPTH, QUEUED, WORK, NODES, NEXT_PROBE = range(6)
PAUSED, SOLVED, REFUTED = range(3)
FAR = 1 << 61


class Search(NamedTuple):
    """A counter is a sum around each vertex. Sum c * n + v is that of counter c around vertex v."""

    terms: Lists  # of each sum: the vertices that it counts
    readers: Lists  # for counter c and vertex u: the vertices whose sums count u
    amounts: Array  # counter by label
    rise: Array  # counter by label by count: how far it is up to a count that the label allows
    fall: Array  # and how far down. The last count stands for all that are larger.
    wanted: Array  # for each counter, the most that any label needs
    tallies: Array  # limit by vertex by label. The first is the cost.
    room: Array  # what each limit leaves, if every vertex takes its least
    domain: Array
    low: Array  # of each sum
    high: Array
    queue: Array  # the sums to revise
    is_queued: Array
    trail: Array  # each change: the vertex, and its domain before
    decisions: Array  # by depth: the length of the trail, the vertex, and its label as a mask
    blame: Array  # for each vertex, how often a sum that counts it has failed
    state: Array


@step
def extremes(amounts: Array, domain: int) -> tuple[int, int]:
    least, most = FAR, -FAR
    while domain:
        amount = amounts[lowest(domain)]
        least, most, domain = min(least, amount), max(most, amount), domain & domain - 1
    return least, most


@step
def enqueue(s: Search, total: int) -> None:
    if not s.is_queued[total]:
        s.is_queued[total], s.queue[s.state[QUEUED]] = True, total
        s.state[QUEUED] += 1


@hot_kernel
def change(s: Search, u: int, domain: int, forwards: bool) -> None:
    """The domain must not be empty."""
    n, before = len(s.domain), s.domain[u]
    s.domain[u] = domain
    if forwards:
        s.trail[s.state[TRAIL], 0], s.trail[s.state[TRAIL], 1] = u, before
        s.state[TRAIL] += 1
    for limit in range(len(s.room)):
        row = s.tallies[limit, u]
        s.room[limit] -= extremes(row, domain)[0] - extremes(row, before)[0]
    for c in range(len(s.amounts)):
        was, now = extremes(s.amounts[c], before), extremes(s.amounts[c], domain)
        if forwards:
            enqueue(s, c * n + u)
        if was[0] != now[0] or was[1] != now[1]:
            for v in members(s.readers, c * n + u):
                s.low[c * n + v] += now[0] - was[0]
                s.high[c * n + v] += now[1] - was[1]
                if forwards:
                    enqueue(s, c * n + v)
                s.state[WORK] += 2
        s.state[WORK] += 2 * popcount(before | domain)


@step
def revise(s: Search, total: int) -> bool:
    """Returns whether the sum can still be right."""
    c, v = divmod(total, len(s.domain))
    low, high, last = s.low[total], s.high[total], s.rise.shape[2] - 1
    kept, least, most, labels = 0, FAR, -FAR, s.domain[v]
    while labels:
        label, labels = lowest(labels), labels & labels - 1
        first = low + s.rise[c, label, min(low, last)]
        if first <= high:
            fall = s.fall[c, label, min(high, last)]
            kept |= 1 << label
            least, most = min(least, first), max(most, min(high, last) - fall if fall else high)
    s.state[WORK] += 4 + 2 * popcount(s.domain[v])
    if not kept:
        return False
    if kept != s.domain[v]:
        change(s, v, kept, True)
    elif least > low or most < high:
        spread = extremes(s.amounts[c], (1 << s.amounts.shape[1]) - 1)[1]
        return min(high - least, most - low) >= spread or narrow_terms(s, total, least, most)
    return True


@step
def narrow_terms(s: Search, total: int, least: int, most: int) -> bool:
    amounts = s.amounts[total // len(s.domain)]
    for u in members(s.terms, total):
        s.state[WORK] += 2
        labels = kept = s.domain[u]
        if labels & labels - 1:
            own = extremes(amounts, labels)
            floor, ceiling = least - s.high[total] + own[1], most - s.low[total] + own[0]
            while labels:
                if not floor <= amounts[lowest(labels)] <= ceiling:
                    kept &= ~(labels & -labels)
                labels &= labels - 1
            if not kept:
                return False
            if kept != s.domain[u]:
                change(s, u, kept, True)
    return True


@hot_kernel
def propagate(s: Search) -> bool:
    """To a fixed point. Returns whether there can still be a solution."""
    holds = True
    while True:
        for room in s.room:
            holds &= room >= 0
        if not s.state[QUEUED]:
            return holds
        s.state[QUEUED] -= 1
        total = s.queue[s.state[QUEUED]]
        s.is_queued[total] = False
        if holds and not revise(s, total):
            holds = False
            s.blame[total % len(s.domain)] += 1
            for u in members(s.terms, total):
                s.blame[u] += 1


@step
def undo(s: Search, length: int) -> None:
    while s.state[TRAIL] > length:
        s.state[TRAIL] -= 1
        change(s, s.trail[s.state[TRAIL], 0], s.trail[s.state[TRAIL], 1], False)


@hot_kernel
def probe(s: Search, work: int) -> int:
    """Go back to the root, and take away each label that fails as soon as it is given."""
    undo(s, s.decisions[0, 0] if s.state[DEPTH] else s.state[TRAIL])
    s.state[DEPTH], end = 0, s.state[WORK] + work
    if not propagate(s):
        return REFUTED
    for _ in range(len(s.domain)):
        v = s.state[NEXT_PROBE] = (s.state[NEXT_PROBE] + 1) % len(s.domain)
        labels = s.domain[v]
        while labels and s.domain[v] & s.domain[v] - 1:
            bit, length = labels & -labels, s.state[TRAIL]
            change(s, v, bit, True)
            holds = propagate(s)
            undo(s, length)
            if not holds:
                change(s, v, s.domain[v] & ~bit, True)
                if not propagate(s):
                    return REFUTED
            labels &= s.domain[v] & ~bit
        if s.state[WORK] > end:
            break
    return PAUSED


@step
def hardest_vertex(s: Search) -> int:
    """The one with the most blame for each label that it has left, or -1 if all have one."""
    best, score = -1, 0.0
    for v in range(len(s.domain)):
        size = popcount(s.domain[v])
        if size > 1 and s.blame[v] > score * size:
            best, score = v, s.blame[v] / size
    s.state[WORK] += len(s.domain) // 2
    return best


@step
def likeliest_label(s: Search, u: int) -> int:
    """As a mask: the cheapest, and of those the one that the sums around it need most."""
    n, labels, best, cost, need = len(s.domain), s.domain[u], 0, 0, 0.0
    while labels:
        label, use = lowest(labels), 0.0
        for c in range(len(s.amounts)):
            if s.amounts[c, label]:
                for v in members(s.readers, c * n + u):
                    if s.low[c * n + v] < s.wanted[c]:
                        use += 1 / (s.high[c * n + v] - s.low[c * n + v] + 0.01)
                    s.state[WORK] += 2
        own = s.tallies[0, u, label]
        if not best or own < cost or (own == cost and use > need):
            best, cost, need = labels & -labels, own, use
        labels &= labels - 1
    return best


@hot_kernel
def search(s: Search, work: int) -> int:
    """Depth first: give a vertex a label, and once that has failed, take the label away."""
    end = s.state[WORK] + work
    while s.state[WORK] < end:
        s.state[NODES] += 1
        if propagate(s):
            v = hardest_vertex(s)
            if v < 0:
                return SOLVED
            decision, bit = s.decisions[s.state[DEPTH]], likeliest_label(s, v)
            decision[0], decision[1], decision[2] = s.state[TRAIL], v, bit
            s.state[DEPTH] += 1
            change(s, v, bit, True)
        elif s.state[DEPTH]:
            s.state[DEPTH] -= 1
            decision = s.decisions[s.state[DEPTH]]
            undo(s, decision[0])
            change(s, decision[1], s.domain[decision[1]] & ~decision[2], True)
        else:
            return REFUTED
    return PAUSED
