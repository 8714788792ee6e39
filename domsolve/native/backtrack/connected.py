"""How the tree of a connected cover is searched."""

import copy
from dataclasses import replace

from ...engine.tree import Explorer
from ...model.connected.separator import connectivity
from ...model.cover import Cover
from ...model.hidden_rows import with_more_rows
from ...model.symmetry.groups import CoverSymmetry, Group
from ...support.sparse import Array, Csr
from .explorers import DenseExplorer, WeightedExplorer
from .kernels.components import new_components
from .kernels.prices import LONGEST_COLUMN

MOST_COLUMNS = 12_000  # for a matrix of neighbours


class DenseConnected(DenseExplorer):
    def __init__(self, cover: Cover, limit: int, listing: bool) -> None:
        super().__init__(_with_spare_rows(cover, limit), limit, listing)
        self.components = new_components(connectivity(cover).graph, cover.rows)

    @staticmethod
    def fits(cover: Cover, limit: int) -> bool:
        if not len(cover.rows) or not DenseExplorer.fits(cover, limit):
            return False
        roomy = _with_spare_rows(cover, limit)
        longest = cover.columns.lengths.max(initial=0) + len(roomy.rows) - len(cover.rows)
        return longest <= LONGEST_COLUMN and DenseExplorer.fits(roomy, limit)


def _with_spare_rows(cover: Cover, limit: int) -> Cover:
    """An empty row for each component that there can be, and one more."""
    spare = max(min(limit, cover.ceiling), 0) // cover.unit + 1
    return with_more_rows(cover, Csr.empty(spare, len(cover)))


class WeightedConnected(WeightedExplorer):
    def __init__(self, cover: Cover, limit: int, listing: bool) -> None:
        super().__init__(cover, limit, listing)
        self.components = new_components(connectivity(cover).graph, cover.rows)


class ConnectedSymmetry(CoverSymmetry):
    """Symmetries must also keep the graph, where the picked columns still matter."""

    def __init__(self, cover: Cover) -> None:
        self.plain = CoverSymmetry(replace(cover, conflicts=connectivity(cover).graph))
        self.plain.cover = cover  # the arcs between columns are no conflicts

    def group(self, picked: Array, free: Array) -> Group:
        marked, present = copy.copy(self.plain), free.copy()
        marked.kinds, present[picked] = marked.kinds.copy(), True
        marked.kinds[picked] = marked.kinds.max() + 1
        return marked.group(picked, present)


def connected_explorer(cover: Cover, limit: int, listing: bool) -> Explorer | None:
    """One that prunes by connectivity at every node, if the cover suits either kernel."""
    if len(cover) > MOST_COLUMNS:
        return None
    if DenseConnected.fits(cover, limit):
        return DenseConnected(cover, max(limit, 0), listing)
    return (
        WeightedConnected(cover, limit, listing) if WeightedConnected.fits(cover, limit) else None
    )
