"""A scene, drawn with matplotlib."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...errors import InputError
from ...formats.labels import printable
from .scene import EDGE, INK, WHITE, WIDTH, Scene, unit_of

PIECES = {"Q": "♛", "R": "♜", "B": "♝", "K": "♚", "N": "♞"}
MOST_ARROWS = 1000
_AS_WRITTEN: dict[str, Any] = {"parse_math": False, "usetex": False}
_BACKING = {"boxstyle": "round,pad=0.08", "fc": WHITE, "ec": "none", "alpha": 0.75}


class Picture(Figure):
    """A notebook shows a plain Figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=90)
        return image.getvalue()


def draw(scene: Scene, axes: Axes | None = None) -> Figure:
    zoom = 1.0
    if axes is None:
        axes = Picture(figsize=_inches(scene), layout="constrained").add_subplot()
    elif not isinstance(axes, Axes):
        raise InputError(f"ax: expected one matplotlib Axes, not {type(axes).__name__}")
    else:
        room = np.array(axes.bbox.size) * 72 / axes.figure.dpi
        zoom = min(1.5, *(0.9 * room / np.maximum(_extent(scene), 1)))
        zoom = zoom if scene.cell is not None else max(zoom, 0.65)  # names stay legible
    if not axes.has_data():  # otherwise it is a map, and stays as its owner has set it
        axes.set_axis_off()
        axes.set_aspect(scene.aspect)
        axes.margins(0.005)
        if scene.cell is None and len(scene.points):  # room for the outermost vertices
            rim = np.array([1, 1 / scene.aspect]) * 22 / unit_of(scene.points, scene.aspect)
            axes.update_datalim([scene.points.min(axis=0) - rim, scene.points.max(axis=0) + rim])
    if scene.cell is None:
        _draw_graph(axes, scene, zoom)
    else:
        cells, line = list(scene.points[:, None] + scene.cell), zoom * scene.diameters[0] / 60
        axes.add_collection(PolyCollection(cells, fc=scene.colours, ec=WHITE, lw=line))
    axes.autoscale_view()
    for at, text, size, colour, (dx, dy), is_piece in scene.captions:
        axes.annotate(
            PIECES[text] if is_piece else text,
            scene.points[at],
            (dx * zoom, dy * zoom),
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            size=size * zoom,
            color=colour,
            zorder=4,
            family="DejaVu Sans" if is_piece else None,
            bbox=_BACKING if dx or dy else None,
            **_AS_WRITTEN,
        )
    if scene.legend:
        _add_legend(axes, scene.legend)
    title = "\n".join(map(printable, scene.title.split("\n")))
    axes.set_title(title, color=INK, fontsize=11 * min(max(zoom, 0.7), 1), wrap=True, **_AS_WRITTEN)
    figure: Any = axes.figure
    return figure.figure  # the whole figure, if the axes are in a subfigure


def _extent(scene: Scene) -> Any:
    """The width and the height, in points."""
    if not len(scene.points):
        return np.zeros(2)
    spans = np.ptp(scene.points, axis=0) + (scene.cell is not None)
    spans *= [1, scene.aspect]
    return WIDTH * spans / (spans.max() or 1)


def _inches(scene: Scene) -> tuple[float, float]:
    width, height = _extent(scene) / WIDTH
    lines = scene.title.count("\n") + (len(scene.legend) + 9) // 10
    return max(6 * width, 5), 5.4 * height + 1 + 0.25 * lines


def _draw_graph(axes: Axes, scene: Scene, zoom: float) -> None:
    diameters, lines = scene.diameters * zoom, scene.points[scene.edges]
    if scene.directed and len(lines) <= MOST_ARROWS:
        for (tail, head), diameter in zip(lines, diameters[scene.edges[:, 1]], strict=True):
            arrow = {"arrowstyle": "-|>", "color": EDGE, "shrinkA": 0, "shrinkB": diameter / 2}
            axes.annotate("", head, tail, arrowprops=arrow, zorder=1)
    else:
        width = float(np.clip(30 / np.sqrt(len(lines) + 1), 0.25, 0.9))
        axes.add_collection(LineCollection(list(lines), colors=EDGE, linewidths=width, zorder=1))
    order = np.argsort(diameters, kind="stable")  # the chosen ones on top
    axes.scatter(
        scene.points[order, 0],
        scene.points[order, 1],
        s=diameters[order] ** 2,
        c=[scene.colours[v] for v in order],
        edgecolors=INK,
        linewidths=np.minimum(diameters[order] / 16, 0.5).tolist(),
        zorder=3,
        clip_on=False,
    )


def _add_legend(axes: Axes, colours: dict[str, str]) -> None:
    dot: dict[str, Any] = {"marker": "o", "ls": "", "ms": 8, "mec": INK, "mew": 0.5}
    legend = axes.legend(
        [Line2D([], [], mfc=colour, **dot) for colour in colours.values()],
        list(map(printable, colours)),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=10,
        frameon=False,
        handletextpad=0,
        columnspacing=0.6,
        fontsize=9,
    )
    for text in legend.get_texts():
        text.set(**_AS_WRITTEN)
