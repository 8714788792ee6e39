"""Graphs on subsets and words, and the simplest families."""

import math
from itertools import combinations, product

import numpy as np

from ..errors import InputError
from ..graph import Graph
from ..runtime.limits import check_size


def kneser(n: int, k: int) -> Graph:
    """The k-subsets of n things, ordered as binary numbers; disjoint ones are adjacent."""
    if not k <= n <= 62:
        raise InputError("kneser:n,k needs k <= n <= 62")
    degree = math.comb(n - k, k)
    check_size(math.comb(n, k), math.comb(n, k) * degree // 2, "this Kneser graph")
    masks = np.sort([sum(subset) for subset in combinations([1 << i for i in range(n)], k)])
    bits = 1 << np.arange(n)
    absent = np.broadcast_to(bits, (len(masks), n))[masks[:, None] & bits == 0].reshape(
        len(masks), n - k
    )
    others = np.zeros((len(masks), degree), np.int64)
    for places in np.array(list(combinations(range(n - k), k)), np.int64).reshape(degree, k).T:
        others += absent[:, places]
    tails = np.repeat(np.arange(len(masks)), degree)
    return Graph.from_indices(tails, np.searchsorted(masks, others.ravel()), range(len(masks)))


def code(q: int, n: int, r: int = 1) -> Graph:
    """The base-q numbers of n digits, adjacent within Hamming distance r."""
    if q < 2:
        raise InputError("code:q,n,r needs at least 2 letters")
    size, distances = q ** min(n, 64), range(1, min(r, n, 64) + 1)
    check_size(
        size,
        size * sum(math.comb(min(n, 64), d) * (q - 1) ** d for d in distances) // 2,
        "this code graph",
    )
    words, heads = np.arange(size), [np.arange(size)]
    for places in (places for d in distances for places in combinations(range(n), d)):
        for steps in product(range(1, q), repeat=len(places)):
            heads.append(words.copy())
            for place, step in zip(places, steps, strict=True):
                letter = words // q**place % q
                heads[-1] += ((letter + step) % q - letter) * q**place
    return Graph.from_indices(np.tile(words, len(heads)), np.concatenate(heads), range(size))


def halved_cube(n: int) -> Graph:
    """Words of n bits and even parity, without their last bit, adjacent at distance 2."""
    return code(2, n - 1, 2)


def folded_cube(n: int) -> Graph:
    """The hypercube on n - 1 bits, with an edge from each word to its complement."""
    cube = code(2, n - 1)
    words, (tails, heads) = np.arange(len(cube)), cube.pairs()
    return Graph.from_indices(np.append(tails, words), np.append(heads, words[::-1]), cube.labels)


def path(n: int, closed: bool = False) -> Graph:
    check_size(n, n, "this graph")
    tails = np.arange(n if closed else max(n - 1, 0))
    return Graph.from_indices(tails, (tails + 1) % max(n, 1), range(n))


def complete(n: int) -> Graph:
    check_size(n, n * (n - 1) // 2, "this graph")
    return Graph.from_indices(*np.triu_indices(n, 1), range(n))
