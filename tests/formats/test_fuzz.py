"""Damaged files: each reader gives a result or an InputError, within a time and a memory cap.

A longer run: `EXAMPLES=2000 SEED=7 pytest tests/formats/test_fuzz.py`.
"""

import contextlib
import os
import random
import re
import signal
import sys
from pathlib import Path

import psutil
import pytest
from hypothesis import settings
from reading import load

import domsolve as ds
from domsolve.formats import FORMATS
from domsolve.formats.decomposition import read_decomposition
from domsolve.formats.solutions import read_solution
from domsolve.formats.source import read_text
from domsolve.formats.vertex_data import read_vertex_data

from .test_formats import PAW
from .test_graphs import FILES
from .test_nothing_skipped import READ

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's"),
]
SECONDS, BYTES = 5, 1 << 29
SAMPLES = Path(__file__).parents[1] / "samples"
PATH, QUEENS = ds.load("path:3"), ds.load("queen:5")
PIECES = [*"019 \n\t,;:\"'()[]{}<>*#%-+.=\\/&é²٣\f", "9" * 20, "9" * 5000, "1e999", "nan", "null"]
PIECES += ["from,to\n", "% bip\n", "\n\n", "99999", "...\n", "\\ud800", "[]", "{}", "true"]


def damaged(content, draw):
    for _ in range(draw.choice([1, 1, 2, 4])):
        parts = re.findall(draw.choice([rb"(?s).", rb"\w+|\W", rb".*\n|.+"]), content) or [b""]
        at, other = draw.randrange(len(parts)), draw.randrange(len(parts))
        piece = draw.choice([draw.choice(PIECES).encode(), b"".join(parts[other:][:3]), b""])
        times = draw.choice([1] * 12 + [2, 1 + 20_000 // (len(piece) + 1)])
        parts[at : at + draw.choice([0, 0, 1, 1, 1, 3, 9999])] = [piece * times]
        content = b"".join(parts)
    return content


@contextlib.contextmanager
def capped():
    import resource

    def too_slow(*_):
        pytest.fail(f"it took over {SECONDS} s")

    limits = resource.getrlimit(resource.RLIMIT_AS)
    handler = signal.signal(signal.SIGVTALRM, too_slow)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + BYTES, limits[1]))
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        resource.setrlimit(resource.RLIMIT_AS, limits)
        signal.signal(signal.SIGVTALRM, handler)


def read_graph(path, draw):
    options = {"format": draw.choice(list(FORMATS)), "directed": draw.random() < 0.5}
    options |= {"header": draw.random() < 0.5, "ignore_extra_columns": True, "decimal": ","}
    graph = ds.load(path, **{key: value for key, value in options.items() if draw.random() < 0.15})
    assert len(graph.successors) == len(set(graph.labels))
    for name in list(graph.edge_data.columns if graph.edge_data else ())[:3]:
        assert len(graph.edge_lengths(name).units) == len(graph.successors.items)


def read_answer(path, draw):
    format = draw.choice([None, None, "json", "pace", "unidom", "list"])
    read_solution(read_text(path), PATH, draw.random() < 0.3, format)


# Each reader, with whole files to start from
READERS = {
    "formats": (read_graph, [*(row[1] for row in FILES), *PAW.values()]),
    "corners": (read_graph, [row[0] for row in READ]),
    "samples": (read_graph, [p.read_bytes() for p in sorted((SAMPLES / "inputs").glob("*.*"))]),
    "vertex data": (
        lambda path, _: read_vertex_data(read_text(path), PATH),
        [
            "vertex,weight,radius,propagating\n0,1.5,inf,yes\n",
            "vertex;demand;profit\n2;1;0,5\n",
        ],
    ),
    "solutions": (
        read_answer,
        ["2\n0\n2\n", "0=1 1=2\n", '{"vertices": [1], "labels": {"1": 2}}', "vertex,label\n1,2\n"],
    ),
    "decompositions": (
        lambda path, _: read_decomposition(path, PATH),
        ["s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n"],
    ),
    "certificates": (
        lambda path, _: ds.verify_certificate(QUEENS, path),
        [(SAMPLES / "certificate-1.vipr").read_bytes()],
    ),
}


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_gives_a_result_or_our_error(name, tmp_path):
    (read, wholes), path = READERS[name], tmp_path / "input"
    wholes = [whole if isinstance(whole, bytes) else whole.encode() for whole in wholes]
    draw = random.Random(os.environ.get("SEED", "1"))
    for whole in wholes:  # imports and compiling come before the caps
        path.write_bytes(whole)
        with contextlib.suppress(ds.InputError):
            read(path, draw)
    for _ in range(settings.default.max_examples * min(len(wholes), 4)):
        path.write_bytes(damaged(draw.choice(wholes), draw))  # the one that fails stays there
        try:
            with capped():
                read(path, draw)
        except ds.InputError as error:
            assert "\n" not in str(error)


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n" * 2100 + "1 2 3\n",
        "x y\n" + "1\n" * 2100 + "1 2 3\n",
        "a,b\n" + "9" * 50_000 + "x,c\n",
        "*Vertices 2\n1 a " + "9" * 50_000 + "\n*Edges\n",
    ],
    ids=range(4),
)
@pytest.mark.parametrize("format", [None, "edges"])
def test_what_longer_runs_have_found(content, format):
    load("1 2\na b\n")
    with capped(), contextlib.suppress(ds.InputError):
        assert len(load(content, format=format))
