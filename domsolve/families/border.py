"""Closed-form border dominating sets of the queens graph: section 5.5 of Bird's thesis."""

from collections.abc import Iterable

from ..problem import whole


def border_constructions(n: int) -> dict[str, frozenset[int]]:
    """Give the known sets of queens on the border that dominate an n by n board.

    They are the closed forms of section 5.5 of Bird's thesis, and need not be optimal. None applies
    below n = 6.

    Args:
        n: The side of the board.

    Returns:
        The vertices of `queen:n` in each construction that applies, by the number of its theorem.

    Raises:
        InputError: If `n` is not a whole number, 1 or more.

    Examples:
        >>> import domsolve as ds
        >>> {theorem: len(queens) for theorem, queens in ds.border_constructions(16).items()}
        {'5.13': 10, '5.18': 14, '5.21': 10}
    """
    n, found = whole(n, "n", 1), {}
    if n < 6:  # two corners alone leave part of the 4 by 4 board open
        return {}
    half = range(1, n // 2)  # the top squares strictly between the corner and the middle
    if n % 6 == 1:
        found["5.12"] = _rotated(n, half[2::3], corners=2, midpoints=3)
    if n % 6 == 4:
        found["5.13"] = _rotated(n, half[2::3], corners=2)
    for theorem, residue, midpoints in (("5.15", 1, 2), ("5.16", 3, 1), ("5.17", 5, 3)):
        if n % 8 == residue:
            found[theorem] = _rotated(n, half[1::2], midpoints=midpoints)
    if n % 2 == 0:
        found["5.18" if n % 4 == 0 else "5.19"] = _rotated(n, half[: (n - 2) // 4], corners=2)
    for q in range(1, n // 4 + 1):  # the smallest q that fits gives the fewest queens
        period = 4 * q - 1
        if (n - 1) % period == 0:
            pattern = [j for j in half if min(j % period, -j % period) < q]
            queens = _rotated(n, pattern, corners=2, midpoints=3 * (n % 2))
            found.setdefault("5.20" if n % 2 else "5.21", queens)
    return found


def _rotated(n: int, top: Iterable[int], corners: int = 0, midpoints: int = 0) -> frozenset[int]:
    last, middle = n - 1, n // 2
    squares = [s for j in top for s in ((0, j), (j, last), (last, last - j), (last - j, 0))]
    squares += [(0, 0), (0, last)][:corners]
    squares += [(0, middle), (middle, 0), (last, middle)][:midpoints]
    return frozenset(row * n + column for row, column in squares)
