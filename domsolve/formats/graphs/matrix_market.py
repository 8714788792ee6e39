"""Matrix Market files, as adjacency matrices.

scipy's reader is not used: it takes a number's first digits for all of it, so 0,5 is no edge.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...graph import Graph
from ...graph.lengths import EdgeData, Values
from ...runtime.limits import check_size
from ...support.sparse import Array
from ..numbers import NAMELESS, Kind, read_numbers
from ..source import Text
from ..table import Table
from .directions import oriented
from .pace import check_count

_BANNER = re.compile(
    rb"(?i)\s*%+MatrixMarket\s+matrix\s+(coordinate|array(?!\s+pattern))"
    rb"\s+(pattern|real|double|(?:unsigned-)?integer|complex)"
    rb"\s+(general|symmetric|skew-symmetric|hermitian)\s"
)


def read(text: Text) -> Iterator[Graph]:
    if not (banner := _BANNER.match(text.data)):
        wanted = "%%MatrixMarket matrix coordinate real general"
        raise text.error(f"expected a line such as '{wanted}'", 1)
    layout, field, symmetry = (word.decode().lower() for word in banner.groups())
    ends, parts = 2 * (layout == "coordinate"), {"pattern": 0, "complex": 2}.get(field, 1)
    fortran = re.sub(rb"[dD](?<=[\d.].)(?=[-+]?\d)", b"e", text.data)  # it writes 0.5D+02
    rows = Table.of(replace(text, data=fortran))
    if not len(rows):
        raise text.error("expected the size of the matrix; is the file cut short?")
    size = rows.integers[rows.first[0] :][: rows.width[0]].tolist()
    shape = "'ROWS COLUMNS ENTRIES'" if ends else "'ROWS COLUMNS'"
    good = len(size) == 2 + bool(ends) and min(size) >= 0
    rows.expect(np.array([good]), f"the size {shape} on a line that is no comment")
    n, is_skew = size[0], symmetry == "skew-symmetric"
    if n != size[1]:
        raise rows.error(0, f"an adjacency matrix is square, not {n} by {size[1]}")
    rows = rows[1:]
    check_size(n, len(rows), text.name)
    cells = n * n if symmetry == "general" else n * (n + 1) // 2 - n * is_skew
    check_count(text, len(rows), size[2] if ends else cells, "Matrix Market entries")
    fits = (rows.width >= ends + parts) & (rows.width == rows.width[:1].max(initial=0))
    rows.expect(fits & (bool(ends) | (rows.width == parts)), f"{ends + parts} numbers for {field}")
    if (rows.width > ends + parts).any():
        text.note(f"a {field} entry has {ends + parts} numbers, so the further ones are ignored")
    if ends:
        tails, heads = (rows.vertices(rows.first + i, n, 1) for i in (0, 1))
    else:  # column by column
        heads, tails = np.triu_indices(n, -n if symmetry == "general" else int(is_skew))
    columns = [_numbers(rows, ends + i) for i in range(parts)] or [np.ones(len(rows), np.int8)]
    tails, heads, values = (each[np.any(columns, axis=0)] for each in (tails, heads, columns[0]))
    if symmetry != "general":
        tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
        values = np.concatenate((values, -values if is_skew else values))
    data = EdgeData(tails, heads, dict.fromkeys(NAMELESS, Values(values))) if parts == 1 else None
    yield oriented(text, tails, heads, range(1, n + 1), edge_data=data)


def _numbers(rows: Table, column: int) -> Array:
    whole = rows.integers[rows.first + column]
    if ((whole >= 0) & (whole < 10**18)).all():
        return np.asarray(whole)
    which, texts = rows.texts(rows.first + column)
    if rows.text.decimal != ",":
        with suppress(ValueError):  # nearly always, and much quicker
            if np.isfinite(plain := np.array(list(map(float, texts)))).all():
                return np.asarray(plain[which])
    kind = Kind(signed=True, infinite=True)
    which, values = read_numbers(rows, column, "an entry", kind, rows.text.decimal)
    rows.expect(np.array([value is not None for value in values])[which], "a number")
    return np.asarray(np.array([float(str(value)) for value in values])[which])
