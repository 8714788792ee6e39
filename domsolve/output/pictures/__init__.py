"""Pictures of solutions. A `Scene` says what goes where, and matplotlib or TikZ then draws it."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import InputError
from ...hints import PerVertexPlace
from ...problem import Problem, ProblemLike, as_problem
from ...result import Result, SolutionLike
from ...runtime.files import replacing
from .scene import scene_of
from .tikz import as_document, as_tikz

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

IMAGES = (".png", ".svg", ".pdf")
TEXTS = {".tikz": as_tikz, ".tex": as_document}
_NEEDS_MATPLOTLIB = "needs matplotlib: install domsolve with its `plot` extra"


def plot(
    problem: ProblemLike,
    result: SolutionLike | None = None,
    *,
    positions: PerVertexPlace | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw a solution on its graph, with matplotlib.

    Chosen vertices are red, and a labelling has a colour for each label. Targets that `coverage`
    or a `share` leaves out are dark. Up to 60 vertices are all named. In a larger graph the chosen
    ones are, if there are at most 300, as far as there is room.

    A board such as `queen:8` is drawn as a board. Other vertices stand at their coordinates, if
    they have some: the node attribute `pos`, or `x` and `y`, or `lon` and `lat`, or those in the
    file that the graph came from. Without coordinates the layout is automatic, and of a large
    graph it shows 450 vertices around a chosen one. With a `length` and over 5 edges to a vertex,
    as in a table of distances, the lines show only who serves whom.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        result: A `Result`, a set of vertices, or a mapping from vertices to labels. The title
            gives its value, or says why it is not a solution. By default only the graph is drawn.
        positions: An (x, y) for each vertex: a mapping such as a networkx layout, a sequence in
            the graph's order, or the name of a node attribute.
        ax: The axes to draw on, such as those of a map. By default there is a new figure.

    Returns:
        The figure. A notebook shows it, and `savefig` writes it to a file. pyplot does not know of
            a new figure, so for a window pass `ax=plt.gca()` and call `plt.show()`.

    Raises:
        InputError: If a vertex is not in the graph, or `positions` leaves one out.
        ImportError: If matplotlib, which comes with the extra `plot`, is not installed.

    Examples:
        >>> import domsolve as ds
        >>> queens = ds.load("queen:8")
        >>> figure = ds.plot(queens, ds.solve(queens))
        >>> figure.axes[0].get_title()
        'dominating: 5 (proven optimal)'
        >>> figure.savefig("queens.pdf")  # doctest: +SKIP
    """
    if not find_spec("matplotlib"):
        raise ImportError(f"plot {_NEEDS_MATPLOTLIB}", name="matplotlib")
    from .figure import draw

    return draw(scene_of(as_problem(problem), result, positions), ax)


def check_target(path: Path) -> None:
    """Before the solve, so that its work isn't lost."""
    if path.suffix.lower() not in (*IMAGES, *TEXTS):
        raise InputError(f"{path}: a plot is a .png, .svg or .pdf file, or TikZ in .tikz or .tex")
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"{path}: there is no folder to write it in")
    if path.suffix.lower() in IMAGES and not find_spec("matplotlib"):
        raise InputError(f"--plot {_NEEDS_MATPLOTLIB}")


def save(problem: Problem, result: Result, name: str, path: Path) -> None:
    """In the format that the suffix names. `name` is the graph's, for the title."""
    scene, suffix = scene_of(problem, result), path.suffix.lower()
    scene = scene._replace(title=f"{name}, {scene.title}")
    with replacing(path) as file:
        if suffix in TEXTS:
            file.write(TEXTS[suffix](scene).encode())
            return
        import matplotlib

        from .figure import draw

        with matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}):  # text stays text
            draw(scene).savefig(file, format=suffix[1:], dpi=120)
