"""What a picture holds. Places are in the graph's own coordinates, and sizes in points."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...checking.definitions import Checker, verify
from ...checking.distances import Ruler
from ...formats.labels import printable
from ...graph import Board, Graph
from ...problem import Problem
from ...result import Result, in_order
from ...support.sparse import Array
from ..wording import verdict
from .places import Places, edges_among, given_places, laid_out, own_places

CHOSEN, PLAIN, DARK, EDGE, INK = "#d1495b", "#f1ede4", "#cfc6b4", "#a9b1ba", "#22262b"
WHITE, MISSED = "#ffffff", "#5c7185"
RISING = ("#edae49", CHOSEN, "#5b2a86")  # for up to three labels above the least
CLASSES = (CHOSEN, "#2e86ab", "#edae49", "#4c956c", "#5b2a86", "#8fd0e8", "#8c5e3c", "#f4a6c0")
WIDTH = 380  # points, along the longer side
MOST_NAMED, MOST_CHOSEN_NAMED, MOST_IN_LEGEND = 60, 300, 20
MOST_CELLS, MOST_EDGES, WIDEST_MARKED = 40_000, 200_000, 60
MOST_EDGES_EACH = 5


class Caption(NamedTuple):
    at: int  # which of the points
    text: str
    size: float
    colour: str
    offset: tuple[float, float] = (0, 0)
    is_piece: bool = False


class Scene(NamedTuple):
    title: str
    points: Array
    aspect: float
    colours: list[str]  # for each point
    diameters: Array  # likewise
    cell: Array | None  # on a board, the corners of a cell around (0, 0)
    edges: Array
    directed: bool
    captions: list[Caption]
    legend: dict[str, str]  # a colour for each label


class Marks(NamedTuple):
    """What a solution says of each vertex."""

    chosen: Array
    colours: list[str]
    labels: list[str] | None  # None for a set
    legend: dict[str, str]


def scene_of(problem: Problem, result: Any, positions: Any = None) -> Scene:
    graph = problem.graph
    name = "connected " * problem.connected + problem.variant
    if isinstance(result, Result):
        title = f"{name}: {verdict(result)}"
        result = result.vertices if result.labels is None else result.labels
    elif result is None:
        title, result = repr(graph).removeprefix("<Graph: ").removesuffix(">"), ()
    else:
        if not isinstance(result, Mapping):
            result = graph.name(graph.locate(result, "the solution"))  # an iterator, read once
        title = f"{name}: {verify(problem, result)}"
    marks = _marks(problem, result)
    if positions is not None:
        return _graph(title, problem, given_places(graph, positions), marks)
    if graph.board and len(graph) <= MOST_CELLS:
        return _board(title, graph.board, marks)
    return _graph(title, problem, own_places(graph) or laid_out(graph, marks.chosen), marks)


def unit_of(points: Array, aspect: float) -> float:
    """How many points long a unit of x is."""
    spans = np.ptp(points, axis=0) * [1, aspect] if len(points) else [0]
    return float(WIDTH / (max(spans) or 1))


def _marks(problem: Problem, solution: Any) -> Marks:
    graph, kind = problem.graph, problem.kind
    where, chosen = graph.locate(solution, "the solution"), np.zeros(len(graph), np.bool_)
    if not isinstance(solution, Mapping):
        chosen[where] = True
        return _marks_of_a_set(problem, chosen)
    if not kind.is_labelled and all(label in (0, 1) for label in solution.values()):
        return _marks(problem, [vertex for vertex, label in solution.items() if label])
    labels = [solution.get(v, "" if kind.is_partition else 0) for v in graph.labels]
    if kind.is_partition:
        known, palette = in_order(set(solution.values())), [*CLASSES]
    else:
        known = in_order({*kind.labels, *labels})
        chosen[:] = [label in known[1:] for label in labels]
        palette = [PLAIN, *{2: [CHOSEN], 3: RISING, 4: RISING}.get(len(known), CLASSES)]
    palette += map(_further_colour, range(len(known) - len(palette)))
    colour_of = dict(zip(known, palette, strict=False))
    legend = {str(label): colour_of[label] for label in known[:MOST_IN_LEGEND]}
    return Marks(chosen, [colour_of.get(v, WHITE) for v in labels], [*map(str, labels)], legend)


def _marks_of_a_set(problem: Problem, chosen: Array) -> Marks:
    missed = np.zeros_like(chosen)
    if problem.is_partial and chosen.any():
        checker = Checker(problem)
        missed = checker.lacking(chosen, checker.needed_counts(chosen)) & ~chosen
    colours = np.select([chosen, missed], [CHOSEN, MISSED], PLAIN).tolist()
    legend = {"chosen": CHOSEN, "not dominated": MISSED} if missed.any() else {}
    return Marks(chosen, colours, None, legend)


def _further_colour(number: int) -> str:
    """Hues a golden angle apart."""
    waves = np.cos(2.39996 * number + np.array([0, 2, 4]) * math.pi / 3)
    return "#" + bytes((130 + 25 * (number % 3) + 70 * waves).astype(np.uint8)).hex()


def _ink_on(colour: str) -> str:
    return INK if np.dot(list(bytes.fromhex(colour[1:])), [0.3, 0.59, 0.11]) > 140 else WHITE


def _board(title: str, board: Board, marks: Marks) -> Scene:
    x, y = board.column.astype(float), -board.row.astype(float)
    angles, radius = np.arange(4) / 4 + 1 / 8, math.sqrt(1 / 2)
    dark = (board.row + board.column) % 2 == 1
    if board.triangular:
        x, y = x + y / 2, y * math.sqrt(3) / 2
        angles, radius = np.arange(6) / 6 + 1 / 12, math.sqrt(1 / 3)
        dark = (board.row + board.column) % 3 == 0
    cell = radius * np.column_stack((np.cos(2 * np.pi * angles), np.sin(2 * np.pi * angles)))
    colours = [DARK if d and c == PLAIN else c for c, d in zip(marks.colours, dark, strict=True)]
    side, captions = max(np.ptp(x), np.ptp(y)) + 1, []
    size = WIDTH / side
    for v, colour in enumerate(colours if side <= WIDEST_MARKED else ()):
        if marks.labels is not None and marks.colours[v] != PLAIN:
            captions.append(Caption(v, marks.labels[v], size * 0.4, _ink_on(colour)))
        elif marks.chosen[v] and board.piece != "X":
            captions.append(Caption(v, board.piece, size * 0.75, WHITE, is_piece=True))
        elif marks.chosen[v] and size > 16:
            captions.append(Caption(v, str(v), size * 0.35, WHITE))
    points, sizes, edges = np.column_stack((x, y)), np.full(len(x), size), np.zeros((0, 2), int)
    return Scene(title, points, 1, colours, sizes, cell, edges, False, captions, marks.legend)


def _graph(title: str, problem: Problem, places: Places, marks: Marks) -> Scene:
    graph, (shown, points, aspect, remark) = problem.graph, places
    chosen, colours = marks.chosen[shown], [marks.colours[v] for v in shown]
    edges, remarks = edges_among(graph, shown), [remark]
    if problem.lengths and chosen.any() and len(edges) > MOST_EDGES_EACH * len(shown):
        edges = _trips(problem, marks, shown)  # a table of distances would hide all else
        remarks.append("lines show who serves whom")
    elif len(edges) > MOST_EDGES:
        edges, remarks = edges[:0], [remark, f"its {len(edges):,} edges are left out"]
    on_paper = points * [1, aspect] * unit_of(points, aspect)
    usual = float(np.clip(0.7 * _spacing(on_paper), 1.5, min(23, 95 / (len(shown) or 1) ** 0.5)))
    is_small = len(shown) <= MOST_NAMED
    large = np.clip(85 / math.sqrt(chosen.sum() or 1), usual, max(usual, min(2.2 * usual, 16), 5))
    diameters = np.where(chosen, large, usual)
    wanted = np.flatnonzero(chosen).tolist() if chosen.sum() <= MOST_CHOSEN_NAMED else []
    wanted += np.flatnonzero(~chosen).tolist() if is_small else []
    names = {at: _short(graph.labels[shown[at]]) for at in wanted}
    captions = _captions(names, on_paper, diameters, colours, 8 if is_small else 6.5)
    if 0 < (named := sum(chosen[caption.at] for caption in captions)) < chosen.sum():
        remarks.append(f"names fit for {named} of the {chosen.sum()} chosen vertices in view")
    title = "\n".join(filter(None, [title, *remarks]))
    return Scene(
        title,
        points,
        aspect,
        colours,
        diameters,
        None,
        edges,
        graph.directed,
        captions,
        marks.legend,
    )


def _trips(problem: Problem, marks: Marks, shown: Array) -> Array:
    """As edges, from its nearest chosen vertex to each target that is dominated."""
    ruler = Ruler(problem)
    found = ruler.nearest(ruler.start(marks.chosen), 1)
    served = np.flatnonzero(problem.targeted & ~marks.chosen & (found.distance <= ruler.radii))
    served = served[found.source[served] >= 0]
    trips = Graph.from_indices(found.source[served], served, problem.graph.labels, True)
    return edges_among(trips, shown)


def _spacing(points: Array) -> float:
    """The usual distance from a point to the next."""
    from scipy.spatial import KDTree

    distinct = np.unique(points, axis=0)
    if len(distinct) < 2:
        return WIDTH
    return float(np.median(KDTree(distinct).query(distinct, [2])[0]))


def _short(label: Any) -> str:
    text = printable(str(label))
    return text if len(text) <= 24 else text[:21] + "..."


def _captions(
    names: dict[int, str], points: Array, diameters: Array, colours: list[str], size: float
) -> list[Caption]:
    """Inside the vertices if all fit. Else each goes where it hides least, and no other name."""
    halves = {at: np.array([0.32 * len(name), 0.5]) * size for at, name in names.items()}
    near = points[list(names)]
    gaps = np.hypot(*(near[:, None] - near).T) + WIDTH * np.eye(len(near))
    if all(2 * halves[at][0] <= diameters[at] for at in names) and (gaps > size).all():
        return [Caption(at, name, size, _ink_on(colours[at])) for at, name in names.items()]
    sides = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    captions, boxes = [], np.zeros((0, 4))
    for at, name in names.items():
        offsets = sides * (halves[at] + 1 + diameters[at] / 2 / np.hypot(*sides.T)[:, None])
        centres = (points[at] + offsets)[:, None]
        clashes = (
            (np.abs(centres - boxes[:, :2]) < halves[at] + boxes[:, 2:] + [2, 0]).all(2).any(1)
        )
        hidden = (np.abs(centres - points) < halves[at] + diameters[:, None] / 2).all(2)
        if not clashes.all():
            side = np.where(clashes, np.inf, hidden @ diameters**2).argmin()
            captions.append(Caption(at, name, size, INK, tuple(offsets[side])))
            boxes = np.vstack((boxes, [*centres[side, 0], *halves[at]]))
    return captions
