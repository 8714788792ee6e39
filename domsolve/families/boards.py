"""Graphs on square, rectangular and triangular boards, numbered row by row from 0."""

import math
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..graph import Board, Graph
from ..runtime.limits import check_size
from ..support.sparse import Array, Csr, offsets

Moves = Sequence[tuple[int, int]]  # each also goes the opposite way
STRAIGHT: Moves = ((0, 1), (1, 0))
DIAGONAL: Moves = ((1, 1), (1, -1))
TRIANGULAR: Moves = ((0, 1), (1, 0), (1, 1))


def leaps(a: int, b: int) -> Moves:
    """The moves of a piece that goes a squares along one axis, and b along the other."""
    return sorted({max(move, (-move[0], -move[1])) for move in ((a, b), (b, a), (a, -b), (b, -a))})


def leaper(a: int, b: int, *sides: int) -> Graph:
    if not a + b or not all(sides):
        raise InputError("leaper:a,b,n needs a leap other than 0,0 and a board of side 1 or more")
    return rectangle(leaps(a, b), "X", *sides)


def grid(*sides: int) -> Graph:
    """A product of paths. One side stands for a square."""
    if len(sides) < 3:
        return rectangle(STRAIGHT, "X", *sides)
    check_size(size := math.prod(sides), len(sides) * size, "this grid")
    cells = np.arange(size, dtype=np.int32).reshape(sides)
    layers = [np.moveaxis(cells, axis, 0) for axis in range(len(sides))]
    tails = np.concatenate([layer[:-1].ravel() for layer in layers])
    heads = np.concatenate([layer[1:].ravel() for layer in layers])
    return Graph.from_indices(tails, heads, range(size))


def rectangle(
    moves: Moves,
    piece: str,
    height: int,
    width: int | None = None,
    *,
    slides: bool = False,
    wraps: bool = False,
) -> Graph:
    width = height if width is None else width
    reach = sum(min(height if dr else width, width if dc else height) for dr, dc in moves) // 2
    if wraps and slides:  # a diagonal closes only after the sides' least common multiple
        reach = sum(turns := [_period(move, height, width) for move in moves]) // 2
    check_size(height * width, height * width * (reach if slides else len(moves)), "this board")
    cells = np.arange(height * width, dtype=np.int32).reshape(height, width)
    row, column = np.divmod(cells.ravel(), width)
    views = [cells, cells.T] if height == width else [cells]
    symmetries = tuple(view[::a, ::b].ravel() for view in views for a in (1, -1) for b in (1, -1))
    top, left, diagonal, other = row == 0, column == 0, row == column, row + column == width - 1
    upper, western = row < (height + 1) // 2, column < (width + 1) // 2
    border = top | left | (row == height - 1) | (column == width - 1)
    sets = {
        "border": border,
        "diagonal": diagonal,
        "antidiagonal": other,
        "diagonals": diagonal | other,
        "left-border": left,
        "top-left-border": top | left,
        "top-left": upper & western,
        "top-left-bottom-right": upper == western,
        "upper-triangle": row <= column,
        "strict-upper-triangle": row < column,
    }
    if wraps:
        if slides:
            rays = zip(moves, turns, strict=True)
            moves = [(d * dr, d * dc) for (dr, dc), turn in rays for d in range(turn // 2 + 1)]
        ahead = [np.roll(cells, move, (0, 1)).ravel() for move in moves]
        adjacency = Graph.from_indices(
            np.tile(cells.ravel(), len(moves)), np.concatenate(ahead), range(cells.size)
        ).successors
    else:
        adjacency = _adjacency(cells, moves, slides)
    board = Board(row, column, False, piece, () if wraps else symmetries)
    groups = {"rotations": _rotations(cells)} if height == width else {}
    return Graph(adjacency, range(cells.size), sets=_named(sets), groups=groups, board=board)


def triangle(piece: str, side: int, *, slides: bool = False) -> Graph:
    size = side * (side + 1) // 2
    check_size(size, size * (side if slides else 3), "this board")
    row, column = np.tril_indices(side)
    cells = np.full((side, side), -1, np.int32)
    cells[row, column] = np.arange(size)
    a, b, c = column, row - column, side - 1 - row  # the distances from the three sides
    orders = ((a, c), (a, b), (b, a), (b, c), (c, a), (c, b))
    symmetries = tuple(cells[side - 1 - down, along] for along, down in orders)
    sets = _named({"border": (a == 0) | (b == 0) | (c == 0)})
    board = Board(row, column, True, piece, symmetries)
    return Graph(_adjacency(cells, TRIANGULAR, slides), range(size), sets=sets, board=board)


def _period(move: tuple[int, int], height: int, width: int) -> int:
    """How many such moves lead back to the start on a torus."""
    return math.lcm(height // math.gcd(height, move[0]), width // math.gcd(width, move[1]))


def _named(masks: dict[str, Array]) -> dict[str, list[int]]:
    return {name: np.flatnonzero(mask).tolist() for name, mask in masks.items()}


def _adjacency(cells: Array, moves: Moves, slides: bool) -> Csr:
    """Cells that are off the board are -1."""
    height, width = cells.shape
    distances = range(1, max(height, width) if slides else 2)
    jumps = sorted((s * d * dr, s * d * dc) for dr, dc in moves for d in distances for s in (1, -1))
    jumps = [(dr, dc) for dr, dc in jumps if abs(dr) < height and abs(dc) < width]
    up, left = (max((abs(jump[axis]) for jump in jumps), default=0) for axis in (0, 1))
    padded = np.pad(cells, ((up, up), (left, left)), constant_values=-1)
    shifts = np.array([dr * padded.shape[1] + dc for dr, dc in jumps], np.int64)
    origins, lengths, items = np.flatnonzero(padded >= 0), [], []
    for block in np.array_split(origins, 1 + len(origins) * len(shifts) // 200_000):
        landings = padded.ravel()[block[:, None] + shifts]  # in rising order, as the jumps are
        lengths.append(np.count_nonzero(landings >= 0, axis=1))
        items.append(landings[landings >= 0])
    return Csr(offsets(np.concatenate(lengths)), np.concatenate(items), len(origins))


def _rotations(cells: Array) -> list[list[int]]:
    """Bird's Definition 5.1: border squares, but for corners and midpoints, go in fours."""
    n = len(cells)
    tops = np.array([np.rot90(cells, turns)[0] for turns in range(4)]).T.tolist()
    return [tops[j] for j in range(1, n - 1) if 2 * j != n - 1]
