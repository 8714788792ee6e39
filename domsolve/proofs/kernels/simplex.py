"""The dual simplex method on a dense tableau, for columns between 0 and 1.

A tableau gives each basic variable as a constant plus a multiple of each nonbasic one, and those
are all 0: a column at 1 is flipped, and stands for its complement. Line 0 holds the constants, line
c the multiples of nonbasic variable c, and place 0 of each line the objective. The variables are
the n columns and then the slack of each row. A flipped variable v is written ~v.

It only suggests prices. Its rounding errors can lengthen a proof, but can't spoil one.
"""

from ...runtime.jit import step
from ...runtime.simd import Pointer, pointer
from .state import Tree

FREE = -1  # the value of a column that is not fixed
TOLERANCE, LEAST_PIVOT, UNBOUNDED = 1e-7, 1e-6, 1e300
WORK = 0  # a counter


@step
def line(s: Tree, level: int, c: int) -> Pointer:
    return pointer(s.pool, s.start[level] + c * s.height[level])


@step
def flip_basic(s: Tree, level: int, r: int) -> None:
    for c in range(s.width[level]):
        line(s, level, c)[r] *= -1
    pointer(s.pool, s.start[level])[r] += s.upper[level, r]
    s.basic[level, r] = ~s.basic[level, r]


@step
def remove_nonbasic(s: Tree, level: int, c: int) -> None:
    last = s.width[level] = s.width[level] - 1
    target, source, norm = line(s, level, c), line(s, level, last), pointer(s.norm, level)
    for r in range(s.height[level]):
        norm[r] -= target[r] * target[r]
        target[r] = source[r]
    s.nonbasic[level, c] = s.nonbasic[level, last]


@step
def take_in_fixings(s: Tree, level: int) -> None:
    """Flip each fixed column so that it must be 0. A nonbasic one is then of no more use."""
    n, constant = len(s.value), pointer(s.pool, s.start[level])
    for c in range(s.width[level] - 1, 0, -1):
        variable = s.nonbasic[level, c]
        if variable < n and s.value[max(variable, ~variable)] != FREE:
            if s.value[max(variable, ~variable)] == (variable >= 0):
                own = line(s, level, c)
                for r in range(s.height[level]):
                    constant[r] += own[r]
            remove_nonbasic(s, level, c)
    for r in range(1, s.height[level]):
        variable = s.basic[level, r]
        if s.upper[level, r] == 1 and s.value[max(variable, ~variable)] != FREE:
            if s.value[max(variable, ~variable)] == (variable >= 0):
                flip_basic(s, level, r)
            s.upper[level, r] = 0


@step
def copy_level(s: Tree, level: int) -> None:
    """Start the next level from this one, without the rows that hold whatever else is chosen."""
    n, child, kept, height = len(s.value), level + 1, s.kept, 0
    for r in range(s.height[level]):
        variable = s.basic[level, r]
        kept[height], s.basic[child, height] = r, variable
        s.upper[child, height], s.norm[child, height] = s.upper[level, r], 1
        height += variable < n or s.residual[variable - n] > 0
    s.start[child] = s.start[level] + s.width[level] * s.height[level]
    s.height[child], s.width[child] = height, s.width[level]
    norm = pointer(s.norm, child)
    for c in range(s.width[level]):
        source, target = line(s, level, c), line(s, child, c)
        s.nonbasic[child, c] = s.nonbasic[level, c]
        for r in range(height):
            target[r] = source[pointer(kept, 0)[r]]
        for r in range(height if c else 0):
            norm[r] += target[r] * target[r]


@step
def leaving(s: Tree, level: int) -> int:
    """The basic variable that is furthest out of bounds for the length of its row, or 0."""
    constant, upper, norm = (
        pointer(s.pool, s.start[level]),
        pointer(s.upper, level),
        pointer(s.norm, level),
    )
    best, choice = 0.0, 0
    for r in range(1, s.height[level]):
        miss = max(-constant[r], constant[r] - upper[r])
        if miss > TOLERANCE and miss * miss > best * max(norm[r], 1.0):
            best, choice = miss * miss / max(norm[r], 1.0), r
    return choice


@step
def entering(s: Tree, level: int, r: int) -> int:
    """Harris's ratio test: of those that raise variable r most cheaply, the steepest; or 0."""
    ratio, steepest, choice = UNBOUNDED, LEAST_PIVOT, 0
    for c in range(1, s.width[level]):
        own = line(s, level, c)
        ratio = min(ratio, (max(own[0], 0.0) + s.slip) / own[r] if own[r] > LEAST_PIVOT else ratio)
    for c in range(1, s.width[level]):
        own = line(s, level, c)
        if own[0] <= ratio * own[r] and own[r] > steepest:
            steepest, choice = own[r], c
    return choice


@step
def pivot(s: Tree, level: int, r: int, q: int) -> None:
    height, entered, norm = s.height[level], line(s, level, q), pointer(s.norm, level)
    inverse, length = 1 / entered[r], norm[r]
    for i in range(height):
        norm[i] += entered[i] * entered[i] * (inverse * inverse - 1)
        entered[i] *= inverse
    entered[r] = 1 + inverse  # so that the update below also solves row r for the new variable
    for c in range(s.width[level]):
        own = line(s, level, c)
        factor = own[r]
        if c != q and abs(factor) > 1e-13:
            counted = 1.0 if c else 0.0
            for i in range(height):
                new = own[i] - factor * entered[i]
                norm[i] += counted * (new - own[i]) * (new + own[i])
                own[i] = new
    entered[r], norm[r] = inverse, length * inverse * inverse
    was_fixed = s.upper[level, r] == 0
    s.basic[level, r], s.nonbasic[level, q] = s.nonbasic[level, q], s.basic[level, r]
    s.upper[level, r] = 1 if s.basic[level, r] < len(s.value) else UNBOUNDED
    if was_fixed:
        remove_nonbasic(s, level, q)


@step
def reoptimise(s: Tree, level: int, goal: float, work: int) -> int:
    """Pivot until the objective passes `goal` or is optimal (0), or `work` is reached (-1).

    Otherwise returns the place of a variable that nothing can raise to 0.
    """
    take_in_fixings(s, level)
    constant = pointer(s.pool, s.start[level])
    while constant[0] <= goal:
        r = leaving(s, level)
        if r == 0 or s.counters[WORK] > work:
            return -1 if r else 0
        if constant[r] > 0:
            flip_basic(s, level, r)
        q = entering(s, level, r)
        if q == 0:
            return r
        pivot(s, level, r, q)
        s.counters[WORK] += s.height[level] * s.width[level] // 8 + 50
    return 0


@step
def read_prices(s: Tree, level: int, r: int) -> float:
    """The multipliers of the rows in the objective (r = 0) or in row r.

    The last row is the limit on the cost. Returns the largest price, or 1 if that is more.
    """
    n, m = len(s.value), len(s.price) - 1
    for row in range(m):
        s.price[row] = 0
    largest, s.price[m] = 1.0, 0.0 if r else 1.0
    if s.basic[level, r] >= n:
        s.price[s.basic[level, r] - n] = 1.0
    for c in range(1, s.width[level]):
        row = s.nonbasic[level, c] - n
        if row >= 0:
            price = -line(s, level, c)[r] if r else line(s, level, c)[0]
            price = price if price > 0 else 0.0  # also if it is not a number
            s.price[row], largest = price, max(largest, price)
    return largest
