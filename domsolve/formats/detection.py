"""Tell the formats apart by their content."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..graph.columns import usual_ends
from .edges.preamble import KONECT
from .graphs import (
    adjacency,
    dot,
    epanet,
    graph6,
    literals,
    matpower,
    matrix,
    metis,
    neighbours,
    orlib,
    pajek,
    sif,
    tuples,
)
from .source import CHUNK, Text

_XML = rb"(?s)\A(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[[^\]]*\]\s*)?>)*+<(?:\w+:)?"
_SIGNATURES = {
    "mtx": rb"(?i)\A\s*%+MatrixMarket",
    "graphml": _XML + rb"graphml\b",
    "gexf": _XML + rb"gexf\b",
    "json": literals.SIGNATURE,
    "dot": dot.SIGNATURE,
    "konect": KONECT.encode(),
    "adjlist": neighbours.NETWORKX,
    "pajek": pajek.SIGNATURE,
    "matpower": matpower.SIGNATURE,
    "epanet": epanet.SIGNATURE,
    "pace": rb'(?im)^[ \t"]*p[\s,;"]+(ds|tw|td|hs|sp|edges?|col|[a-z]+(?=([ \t]+\d+){2}))\b[\s,;"]',
    "gml": rb"(?m)^[ \t]*graph\s*\[",
    "tparse": rb"\A(\s|#.*)*+\d\s*\([\d\s()]*+(#|\Z)",
}
_SHARED_SUFFIXES = ("sif", "edges", "metis")  # files of other formats have them too
_NOT_READ = {
    "a drawing": "(?m)^[ \\t]*(╙|╟|├|└)─".encode(),
    "a web page": rb"(?i)\A\s*<(!DOCTYPE html|html\b)",
    "XML that is neither GraphML nor GEXF": rb"\A\s*<(\?xml|!--|[\w:]+\s+[\w:]+=)",
    "a pointer of Git LFS in place of the file": rb"\Aversion https://git-lfs",
    "UCINET's DL": rb"(?i)\A\s*dl[\s,]+(n|nr|nm|format)\b",
    "a TSPLIB instance": rb"(?m)^DIMENSION\s*:\s*\d+\s*$",
    "a SteinLib instance": rb"(?im)^SECTION Graph\s+Nodes \d",
    "a LEDA graph": rb"(?m)^LEDA\.GRAPH",
    "an LGL graph": rb"\A((# \S+\n)++([^#\s]\S*( \d+\.\d+)?\n)++){3}",
    "a Tulip graph": rb"\A\s*\(tlp\b",
    "a GDF graph": rb"(?i)\A\s*nodedef>",
    "a TNTP network": rb"(?m)^<NUMBER OF (ZONES|NODES)>",
    "a PSS/E case": rb"(?i)END OF BUS DATA",
    "a case in the IEEE common data format": rb"(?m)^BUS DATA FOLLOWS",
    "a Ligra graph": rb"\A(Weighted)?AdjacencyGraph\n",
    "a tree decomposition": rb"(?m)^s td \d+ \d+ \d+",
    "the Trivial Graph Format": rb"\A(\d+ [^\d\s].*\n)++#[ \t]*\n\d+ \d",
}


def detect(text: Text, by_suffix: Mapping[str, str]) -> str:
    """A signature decides, then the file's suffix, then the shape of the first lines."""
    start = text.data[:CHUNK]
    for name, signature in _SIGNATURES.items():
        if re.search(signature, start):
            return name
    for looks, signature in _NOT_READ.items():
        if re.search(signature, start[: CHUNK // 8]):
            raise text.error(f"it looks like {looks}, which domsolve does not read")
    suffixes = Path(text.name.lower()).suffixes[-2:]
    if ".lgl" in suffixes:  # its lines that start with # are no comments
        raise text.error("it looks like an LGL graph, which domsolve does not read")
    hint = next((by_suffix[suffix] for suffix in suffixes if suffix in by_suffix), None)
    if hint and hint not in _SHARED_SUFFIXES:
        return hint
    first = Sample.of(text)
    if tuples.looks_like(first.lines) and not _may_be_matrix(first.words):
        return "tuples"
    if text.columns:
        return "edges"
    return (hint != "edges" and _by_shape(text, first)) or _by_columns(first, hint)


class Sample(NamedTuple):
    """The first lines, split in three ways."""

    lines: list[str]
    words: list[list[str]]  # at any separator
    cells: list[list[str]]  # at any but spaces
    fields: list[list[str]]  # the cells if each line has some, else at spaces
    has_usual_header: bool

    @classmethod
    def of(cls, text: Text) -> "Sample":
        lines = text.sample()
        words = [row for line in lines if (row := re.findall(r'[^\s,;|"\[\]]+', line))]
        cells = [
            re.split(r"(?<! )\s*[,;|\t]\s*", line.strip(",;|").replace('"', "")) for line in lines
        ]
        are_delimited = all(len(row) > 1 or " " not in row[0] for row in cells)
        fields = cells if are_delimited else [line.split() for line in lines]
        commented = [re.split(r"[,;\t]", line.lstrip("#% ")) for line in text.preamble()[-1:]]
        return cls(lines, words, cells, fields, any(map(usual_ends, fields[:2] + commented)))


def _is_two_by_two(rows: list[list[str]]) -> bool:
    return len(rows) == 2 and all(len(row) == 2 and set(row) <= {"0", "1"} for row in rows)


def _may_be_matrix(rows: list[list[str]]) -> bool:
    return _is_two_by_two(rows) or (bool(rows) and len(rows[-1]) > 2 and matrix.looks_like(rows))


def _by_shape(text: Text, first: Sample) -> str | None:
    lines, rows = first.lines, first.words
    if graph6.looks_like(lines):
        return "graph6"
    if _is_two_by_two(rows):
        raise text.error(
            "is this an adjacency matrix or an edge list? Say --format matrix or --format edges"
        )
    are_lists = neighbours.look_like_lists(text, first.fields)
    titled = len(rows) > 2 and not rows[0][0].isdigit()
    if adjacency.looks_like(rows) or (titled and adjacency.looks_like(rows[1:])):
        if not are_lists or adjacency.is_whole(rows):
            return "adjacency"
    if matrix.is_named(first.cells) or matrix.is_named(rows):
        return "matrix"
    is_table = first.has_usual_header or text.ignore_extra_columns or text.length
    if not is_table and not (are_lists and len(set(map(len, rows))) > 1):
        if matrix.looks_like(rows) or matrix.looks_like(first.cells):
            return "matrix"
    if metis.looks_like(text, rows):
        return "metis"
    if are_lists:
        return "adjlist"
    if orlib.looks_like_scp(text, rows):
        return "scp"
    if text.header is not False and orlib.looks_like_pmed(text, rows):
        return "pmed"
    if neighbours.have_colons(lines):
        return "neighbours"
    marked = bool(lines) and all(re.match(r"[ce]\s", line) for line in lines)
    return "dimacs" if marked and re.fullmatch(r"e\s+\d+\s+\d+", lines[-1]) else None


def _by_columns(first: Sample, hint: str | None) -> str:
    widths = set(map(len, first.fields))
    if hint == "metis" and len(widths) > 2 and "".join(first.words[0]).isdigit():
        return "metis"  # a broken one, whose reader will say what is wrong
    if hint == "sif" and max(widths, default=0) > 2 and not usual_ends(first.fields[0]):
        return "sif"
    has_tabs = any("\t" in line for line in first.lines)
    rows = [line.split("\t") for line in first.lines] if has_tabs else first.fields
    return "sif" if not first.has_usual_header and sif.looks_like(rows) else "edges"


def is_graph6_stream(start: bytes, declared: bool, piped: bool) -> bool:
    """Whether input that starts so can be taken a line at a time, without waiting for its end."""
    text = start.decode("latin-1")
    first = text.partition("\n")[0].strip()
    if not graph6.is_whole(first):
        return False
    all_seen = not piped and len(start) < CHUNK
    likely = graph6.looks_like(text.split()[:-1] or [first]) and not (all_seen and " " in text)
    return declared or likely
