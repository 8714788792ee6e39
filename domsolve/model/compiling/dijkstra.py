"""Dijkstra's algorithm. It only indexes its arguments, so it also runs on Python's integers."""

from heapq import heappop, heappush

from ...runtime.arrays import Array
from ...runtime.jit import kernel


@kernel
def walk_lengths(
    starts: Array,
    heads: Array,
    lengths: Array,
    centres: Array,
    radii: Array,
    seen: Array,
    distance: Array,
    farthest: Array,
    sizes: Array,
    items: Array,
) -> int:
    """Write the balls of the first centres into `items`, while there is room; return how many.

    A ball leaves out its centre. Each has its size, and its greatest distance, recorded.
    """
    filled = done = 0
    while done < len(centres) and filled + len(seen) <= len(items):
        centre, first = centres[done], filled
        seen[centre], distance[centre] = centre, 0
        heap = [(distance[centre], centre)]
        while heap:
            reached, v = heappop(heap)
            if reached > distance[v]:
                continue
            farthest[done], items[filled] = reached, v
            filled += v != centre
            for arc in range(starts[v], starts[v + 1]):
                u, further = heads[arc], reached + lengths[arc]
                if further <= radii[done] and (seen[u] != centre or further < distance[u]):
                    seen[u], distance[u] = centre, further
                    heappush(heap, (further, u))
        sizes[done] = filled - first
        done += 1
    return done
