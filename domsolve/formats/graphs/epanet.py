"""EPANET's water networks. Pipes have their lengths, and pumps and valves the length 0."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ...graph import Graph
from ..source import Text
from .directions import as_declared, from_names

SIGNATURE = rb'(?im)^[ \t"]*\[(JUNCTIONS|RESERVOIRS|TANKS|PIPES)\]'
_NODES, _LINKS = ("junctions", "reservoirs", "tanks"), ("pipes", "pumps", "valves")


def read(text: Text) -> Iterator[Graph]:
    kinds: dict[str, str] = {}
    places: dict[str, dict[str, str]] = {}
    edges, lines, section = [], [], ""
    for number, line in enumerate(text.data.decode().split("\n"), 1):
        if not (
            fields := [a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line.partition(";")[0])]
        ):
            continue
        if fields[0].startswith("["):
            if (section := fields[0].strip("[],").lower()) == "end":
                break
            if section == "conduits":
                raise text.error("[CONDUITS] belongs to SWMM, not to EPANET", number)
        elif section in _NODES:
            if fields[0] in kinds:
                raise text.error(f"node {fields[0][:40]!r} comes twice", number)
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
    for (tail, head, _), number in zip(edges, lines, strict=True):
        if (node := head if tail in kinds else tail) not in kinds:
            raise text.error(f"node {node[:40]!r} is no junction, reservoir or tank", number)
    if not edges:
        raise text.error("expected [PIPES] between the nodes; is the file cut short?")
    graph = from_names({node: places.get(node, {}) for node in kinds}, edges, False)
    labelled = list(zip(graph.labels, kinds.values(), strict=True))
    sets = {name: [label for label, kind in labelled if kind == name] for name in _NODES}
    yield as_declared(text, replace(graph, sets=sets))
