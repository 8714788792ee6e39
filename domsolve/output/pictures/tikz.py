"""A scene as TikZ, for a paper. It needs no TikZ library, and leaves the caption to the author."""

from collections.abc import Iterator

import numpy as np

from ...formats.labels import printable
from .scene import EDGE, INK, WHITE, WIDTH, Scene, unit_of

SCALE = 0.8  # so that the picture fits the text of an article
_ESCAPES = {
    **{ord(mark): f"\\{mark}" for mark in "#$%&_{}"},
    **{
        ord(mark): f"\\text{name}{{}}"
        for mark, name in zip(
            "\\^~<>|",
            ("backslash", "asciicircum", "asciitilde", "less", "greater", "bar"),
            strict=True,
        )
    },
}


def as_document(scene: Scene) -> str:
    return (
        "\\documentclass[tikz,border=4pt]{standalone}\n"
        f"\\begin{{document}}\n{as_tikz(scene)}\\end{{document}}\n"
    )


def as_tikz(scene: Scene) -> str:
    used = [EDGE, INK, WHITE, *scene.colours, *scene.legend.values()]
    names = {colour: f"ds{number}" for number, colour in enumerate(dict.fromkeys(used))}
    lines = [
        *(f"% {printable(line)}" for line in scene.title.split("\n")),
        f"\\begin{{tikzpicture}}[x=1pt, y=1pt, scale={SCALE}, transform shape, inner sep=0pt]",
        *(f"\\definecolor{{{name}}}{{HTML}}{{{c[1:].upper()}}}" for c, name in names.items()),
        *_commands(scene, names),
        "\\end{tikzpicture}",
    ]
    return "\n".join(lines) + "\n"


def _commands(scene: Scene, colours: dict[str, str]) -> Iterator[str]:
    if not len(scene.points):
        return
    unit = unit_of(scene.points, scene.aspect) if scene.cell is None else scene.diameters[0]
    points = (scene.points - scene.points.min(axis=0)) * [unit, unit * scene.aspect]
    for v, (x, y) in enumerate(points):
        yield f"\\coordinate (v{v}) at ({x:.2f}, {y:.2f});"
    for tail, head in scene.edges:
        arrow = f", -latex, shorten >={SCALE * scene.diameters[head] / 2:.1f}pt" * scene.directed
        yield f"\\draw[{colours[EDGE]}{arrow}] (v{tail}) -- (v{head});"
    for v in np.argsort(scene.diameters, kind="stable"):
        if scene.cell is None:
            rim, shape = INK, f"circle[radius={scene.diameters[v] / 2:.2f}]"
        else:
            corners = (f"+({x:.2f}, {y:.2f})" for x, y in scene.cell * unit)
            rim, shape = WHITE, " -- ".join([*corners, "cycle"])
        yield f"\\path[draw={colours[rim]}, fill={colours[scene.colours[v]]}] (v{v}) {shape};"
    for at, text, size, colour, (dx, dy), is_piece in scene.captions:
        place = f"[shift={{({dx:.1f}, {dy:.1f})}}]" * bool(dx or dy)
        style = f"{colours[colour]}, scale={size / (13 if is_piece else 10):.2f}"
        yield f"\\node[{style}] at ({place}v{at}) {{{_escaped(text)}}};"
    step = max(WIDTH / 10, 20 + 6 * max(map(len, scene.legend), default=0))
    below = scene.diameters.max() / 2 + 22
    for number, (label, colour) in enumerate(scene.legend.items()):
        x, y = number % 10 * step, -below - number // 10 * 14
        yield (
            f"\\path[draw={colours[INK]}, fill={colours[colour]}] ({x:.0f}, {y:.0f})"
            f" circle[radius=4] node[right=7pt] {{{_escaped(label)}}};"
        )


def _escaped(text: str) -> str:
    return printable(text).translate(_ESCAPES)
