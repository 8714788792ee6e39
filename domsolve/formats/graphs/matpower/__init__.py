"""MATPOWER cases, of version 1 or 2: the buses, and the branches that are in service."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ....graph import Graph
from ...source import Text
from ..directions import as_declared
from .case import SAVE, Case, Row

SIGNATURE = rb"(?im)^[ \t]*((\w+\.)?(bus|branch)\s*=\s*\[|function\s+mpc\s*=)"
# The columns, from 0
_TYPE, _PD, _QD, _R, _X = 1, 2, 3, 2, 3
_GEN_STATUS, _BRANCH_STATUS, _DCLINE_STATUS = 7, 10, 2
_CLOSED, _SWITCH_STATUS, _STORAGE_STATUS = 4, 6, -1
_GENERATING, _ISOLATED = (2, 3), 4
_NETWORK = {
    "bus": (0, _TYPE),
    "branch": (0, 1, _BRANCH_STATUS),
    "switch": (0, 1, _CLOSED, _SWITCH_STATUS),
}
# What else is read, and from which columns
_VALUES: dict[str, dict[str, tuple[int, ...]]] = {
    "r": {"branch": (_R,)},
    "x": {"branch": (_X,)},
    "load": {"bus": (_PD,)},
    "zero-injection": {
        "bus": (_PD, _QD),
        "gen": (0, _GEN_STATUS),
        "dcline": (0, 1, _DCLINE_STATUS),
        "storage": (0, 15, 16),
    },
}
_MORE_NETWORK = r"(?i)(bus|line|xfmr)3p|(line|branche|switche|breaker|trafo|transformer|xfmr)s?"
_HARMLESS = r"\w*cost|areas|(reserves|if|softlims)\..*|[ANHlu]|Cw|fparm|z[0lu]"


def read(text: Text) -> Iterator[Graph]:
    case = Case(text)
    _check_network(text, case)
    tables, branches = case.tables, case.tables["branch"]
    rows: dict[int, Row] = {}
    for row in tables["bus"]:
        if rows.setdefault(row.bus(0), row) is not row:
            raise text.error(f"bus {row.bus(0)} comes twice", row.line)
    live = {bus: row for bus, row in rows.items() if row.number(_TYPE) != _ISOLATED}
    known = _known_values(text, case)
    switches = tables.get("switch", [])
    lines = [(row, row.cells[_R:], row.number(_BRANCH_STATUS)) for row in branches]
    lines += [
        (row, ["0", "0"], row.number(_CLOSED) * row.number(_SWITCH_STATUS)) for row in switches
    ]
    edges = [
        (tail, head, {name: cell for name, cell in zip("rx", cells, strict=False) if name in known})
        for row, cells, status in lines
        for tail, head in [(row.bus(0, rows), row.bus(1, rows))]
        if status and tail in live and head in live
    ]
    links = [row for row in tables.get("dcline", ()) if row.number(_DCLINE_STATUS)]
    if "gen" in tables:
        injecting = {row.bus(0, rows) for row in tables["gen"] if row.number(_GEN_STATUS) > 0}
    else:
        injecting = {bus for bus, row in live.items() if row.number(_TYPE) in _GENERATING}
    stores = [row for row in tables.get("storage", ()) if row.number(_STORAGE_STATUS)]
    injecting |= {row.bus(0, rows) for row in stores + links} | {row.bus(1, rows) for row in links}
    injecting |= {bus for bus, row in live.items() if row.number(_PD, 0) or row.number(_QD, 0)}
    left_out = {
        "branches out of service": len(lines) - len(edges),
        "isolated buses": len(rows) - len(live),
        "DC lines": len(links),
    }
    told = [f"{what} ({n})" for what, n in left_out.items() if n]
    told += [f"the table {name[:30]}" for name in case.others if not re.fullmatch(_HARMLESS, name)]
    if told:
        text.note(f"left out: {', '.join(told)}")
    loads = {
        bus: {"load": row.number(_PD, 0)} if "load" in known else {} for bus, row in live.items()
    }
    graph = Graph.from_described(loads, edges, False)
    if "zero-injection" in known:
        graph = replace(graph, sets={"zero-injection": [b for b in live if b not in injecting]})
    yield as_declared(text, graph)


def _check_network(text: Text, case: Case) -> None:
    for name, columns in _NETWORK.items():
        if line := case.line_that_loses(name, *columns):
            raise text.error(f"the table {name} is computed by code; {SAVE}", line)
        if name not in case.tables and name != "switch":
            raise text.error(f"expected a table 'mpc.{name} = [ ... ];'")
    for name, line in case.others.items():
        if re.fullmatch(_MORE_NETWORK, name):
            raise text.error(f"the table {name} is not read; put its rows in bus or branch", line)


def _known_values(text: Text, case: Case) -> set[str]:
    """A value that code changes in a way that we don't follow is left out, so no answer uses it."""
    if case.followed:
        text.note(f"its tables are taken as its code changes them, from line {case.followed[0]}")
    lost = {
        name: line
        for name, sources in _VALUES.items()
        for table, columns in sources.items()
        if (line := case.line_that_loses(table, *columns))
    }
    if lost:
        names, first = " and ".join(lost), min(lost.values())
        text.note(f"{names} can't be used, as line {first} computes a table by code; {SAVE}")
    return _VALUES.keys() - lost
