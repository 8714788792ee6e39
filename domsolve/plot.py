"""Pictures of solutions, with matplotlib."""

import io
import math
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError
from .formats.labels import printable
from .graph import Board, Graph
from .result import Result
from .sparse import Array

CHOSEN, PLAIN, DARK, EDGE, INK = "#d1495b", "#f1ede4", "#cfc6b4", "#a9b1ba", "#22262b"
PIECES = {"Q": "♛", "R": "♜", "B": "♝", "K": "♚", "N": "♞"}
MOST_DRAWN, MOST_LABELLED = 450, 60


def check_target(path: Path) -> None:
    """Before the solve, so that its work isn't lost."""
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path}: a plot is a .png or an .svg file")
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"{path}: there is no folder to write it in")
    if not find_spec("matplotlib"):
        raise InputError("--plot needs matplotlib: install domsolve with its `plot` extra")


def draw(graph: Graph, result: Result, title: str, path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    given = result.labels or dict.fromkeys(result.vertices, 1)
    labels = np.zeros(len(graph), np.int64)
    labels[graph.locate(given, "the solution")] = list(given.values())
    palette = matplotlib.colormaps["tab20" if labels.max(initial=0) > 9 else "tab10"].colors  # type: ignore[attr-defined]
    is_set = result.labels is None
    colours = [
        (CHOSEN if label else PLAIN) if is_set else palette[label % len(palette)]
        for label in range(labels.max(initial=0) + 1)
    ]
    with matplotlib.rc_context(
        {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}
    ):
        figure = Figure(figsize=(6, 6.2), layout="constrained")
        axes = figure.add_subplot(aspect="equal")
        axes.set_axis_off()
        if graph.board and len(graph) <= 40_000:
            _draw_board(axes, graph.board, labels, colours, is_set)
        elif len(graph):
            title += _draw_graph(axes, graph, labels, colours)
        if not is_set:
            marks = [
                axes.scatter([], [], color=colour, label=str(i))
                for i, colour in enumerate(colours[:20])
            ]
            figure.legend(
                handles=marks, loc="outside lower center", ncols=10, frameon=False, handletextpad=0
            )
        axes.set_title(printable(title).replace("\\n", "\n"), color=INK, fontsize=11)
        image = io.BytesIO()
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=120)
    path.write_bytes(image.getvalue())


def _draw_board(axes: Any, board: Board, labels: Array, colours: list[Any], is_set: bool) -> None:
    from matplotlib.collections import PolyCollection

    x, y = board.column.astype(float), -board.row.astype(float)
    angles, radius, shade = (
        np.arange(4) / 4 + 1 / 8,
        math.sqrt(1 / 2),
        (board.row + board.column) % 2,
    )
    if board.triangular:
        x, y = x + y / 2, y * math.sqrt(3) / 2
        angles, radius, shade = (
            np.arange(6) / 6 + 1 / 12,
            math.sqrt(1 / 3),
            (board.row + board.column) % 3 == 0,
        )
    corners = radius * np.column_stack((np.cos(2 * np.pi * angles), np.sin(2 * np.pi * angles)))
    faces = [
        colours[label] if label or not is_set else (PLAIN, DARK)[int(dark)]
        for label, dark in zip(labels, shade, strict=True)
    ]
    side = max(np.ptp(x), np.ptp(y)) + 1
    cells = np.column_stack((x, y))[:, None] + corners
    axes.add_collection(
        PolyCollection(list(cells), facecolors=faces, edgecolors="white", linewidths=6 / side)
    )
    axes.autoscale_view()
    for v in np.flatnonzero(labels) if is_set and board.piece in PIECES and side <= 60 else ():
        axes.text(
            x[v],
            y[v],
            PIECES[board.piece],
            ha="center",
            va="center_baseline",
            size=290 / side,
            color="white",
        )


def _draw_graph(axes: Any, graph: Graph, labels: Array, colours: list[Any]) -> str:
    """A large graph is shown by the part around one chosen vertex. Returns a remark for the title."""
    import networkx
    from matplotlib.collections import LineCollection

    shown = dict.fromkeys(
        range(len(graph))
        if len(graph) <= MOST_DRAWN
        else [int((graph.neighbours.lengths * (labels > 0)).argmax())]
    )
    for v in (queue := list(shown)):
        fresh = [u for u in graph.neighbours[v][:MOST_DRAWN].tolist() if u not in shown][
            : MOST_DRAWN - len(shown)
        ]
        shown.update(dict.fromkeys(fresh))
        queue += fresh
    arcs = [
        (v, u)
        for v in shown
        for u in graph.successors[v].tolist()
        if u in shown and (graph.directed or v < u)
    ]
    part = networkx.empty_graph(list(shown))
    part.add_edges_from(arcs)
    places = (
        networkx.kamada_kawai_layout(part)
        if networkx.is_connected(part)
        else networkx.spring_layout(part, seed=0)
    )
    size, small = min(9000 / len(shown), 520), len(shown) <= MOST_LABELLED
    if graph.directed and small:
        arrow = {"arrowstyle": "-|>", "color": EDGE, "shrinkA": 0, "shrinkB": math.sqrt(size) / 2}
        for v, u in arcs:
            axes.annotate("", places[u], places[v], arrowprops=arrow, zorder=1)
    else:
        axes.add_collection(
            LineCollection(
                [(places[v], places[u]) for v, u in arcs], colors=EDGE, linewidths=0.8, zorder=1
            )
        )
    axes.scatter(
        *np.array([places[v] for v in shown]).T,
        s=size,
        c=[colours[labels[v]] for v in shown],
        edgecolors=INK,
        linewidths=0.5,
        zorder=2,
    )
    axes.margins(0.08)
    for v in shown if small else ():
        text = printable(str(graph.labels[v]))[:24]
        below = -math.sqrt(size) / 2 - 6 if len(text) > 3 else 0
        axes.annotate(
            text,
            places[v],
            (0, below),
            textcoords="offset points",
            ha="center",
            va="center",
            size=8,
            color=INK,
        )
    return (
        ""
        if len(shown) == len(graph)
        else f"\n{len(shown)} of its {len(graph):,} vertices, around one that is chosen"
    )
