"""EPANET's water networks. Pipes have their lengths, and pumps and valves the length 0."""

import re
from collections.abc import Container, Iterator
from dataclasses import replace

from ...graph import Graph
from ..numbers import is_number
from ..source import Text
from .directions import as_declared, from_names

SIGNATURE = rb'(?im)^[ \t"]*\[(JUNCTION|RESERVOIR|TANK|PIPE)S?\]'
_NODES, _LINKS = ("junctions", "reservoirs", "tanks"), ("pipes", "pumps", "valves")
_OTHERS = """title controls rules demands sources emitters leakage patterns curves quality status
roughness energy reactions mixing report times options coordinates vertices labels backdrop tags
end"""
_SECTIONS = {name.rstrip("s"): name for name in (*_NODES, *_LINKS, *_OTHERS.split())}


def read(text: Text) -> Iterator[Graph]:
    kinds: dict[str, str] = {}
    places: dict[str, dict[str, str]] = {}
    unread: list[tuple[str, int, list[str]]] = []
    edges, lines, section = [], [], ""
    for number, line in enumerate(text.data.decode().split("\n"), 1):
        if not (
            fields := [a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line.partition(";")[0])]
        ):
            continue
        if fields[0].startswith("["):
            section = " ".join(fields)[1:].partition("]")[0].strip(" ,").lower()
            if (section := _SECTIONS.get(section.rstrip("s"), section)) == "end":
                break
            if section == "conduits":
                raise text.error("[CONDUITS] belongs to SWMM, not to EPANET", number)
        elif section in _NODES:
            if fields[0] in kinds:
                raise text.error(f"node {fields[0][:40]!r} comes twice", number)
            if fields[1:] and not is_number(fields[1]):
                found = line.strip()[:40]
                raise text.error(f"expected a node and its height, found {found!r}", number)
            kinds[fields[0]] = section
        elif section == "coordinates":
            places[fields[0]] = dict(zip("xy", fields[1:], strict=False))
        elif section in _LINKS:
            if len(fields) < 3:
                raise text.error(
                    f"expected an id and two nodes, found {line.strip()[:40]!r}", number
                )
            length = "".join(fields[3:4]) or None if section == "pipes" else 0
            edges.append((fields[1], fields[2], {"length": length}))
            lines.append(number)
        elif section not in _SECTIONS.values():
            unread.append((section, number, fields))
    _check_unread(text, unread, kinds)
    for (tail, head, _), number in zip(edges, lines, strict=True):
        if (node := head if tail in kinds else tail) not in kinds:
            raise text.error(f"node {node[:40]!r} is no junction, reservoir or tank", number)
    if not edges:
        raise text.error("expected [PIPES] between the nodes; is the file cut short?")
    graph = from_names({node: places.get(node, {}) for node in kinds}, edges, False)
    if lone := kinds.keys() - {end for edge in edges for end in edge[:2]}:
        text.note(f"nodes on no link, such as {min(lone)[:40]!r}, are vertices too ({len(lone)})")
    labelled = list(zip(graph.labels, kinds.values(), strict=True))
    sets = {name: [label for label, kind in labelled if kind == name] for name in _NODES}
    yield as_declared(text, replace(graph, sets=sets))


def _check_unread(
    text: Text, rows: list[tuple[str, int, list[str]]], nodes: Container[str]
) -> None:
    """Other programs add sections of their own. None may hold a link."""
    for section, number, fields in rows:
        if len(fields) > 2 and fields[1] != fields[2] and all(v in nodes for v in fields[1:3]):
            where = (
                f"[{section[:30].upper()}] is no section of EPANET's"
                if section
                else "it is in no section"
            )
            raise text.error(
                f"this looks like a link, but {where}; put it under [PIPES], [PUMPS] or [VALVES]",
                number,
            )
    if names := dict.fromkeys(f"[{section[:30].upper()}]" for section, _, _ in rows if section):
        text.note(f"left out, as no sections of EPANET's: {', '.join(names)}")
