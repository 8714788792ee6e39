"""Problems drawn from a seed: every variant and option, on every kind of graph and cover.

`draw(seed, number)` gives one problem, whatever else is drawn. Its name is known at once, and
`build()` makes the rest:

    draw(1, 7).build().problem()
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import networks
from .greedy import covering
from .networks import Network, Rng
from .question import Question

COMMON, OTHER, PARTIAL = GROUPS = "common variants", "other variants", "coverage and shares"
LIMITS = [1] * 14 + [2] * 4 + [3, 5]  # seconds; a huge problem gets 5 or 10
LARGE, HUGE = 0.10, 0.03  # the shares of the problems beyond their kind's usual sizes


class Kind(NamedTuple):
    make: Callable[[int, Rng], Network]
    usual: tuple[int, int]  # the range of vertices in which somebody is likely to have a proof
    most: int


KINDS = {
    **{
        name: Kind(partial(networks.family, name), (50, usual), most)
        for name, usual, most in [
            ("queen", 120, 1000),
            ("knight", 150, 20_000),
            ("king", 250, 20_000),
            ("grid", 200, 10**6),
            ("torus", 120, 20_000),
            ("trigrid", 150, 20_000),
        ]
    },
    "dense": Kind(networks.dense, (50, 120), 1000),
    "sparse": Kind(networks.sparse, (50, 250), 10**6),
    "regular": Kind(networks.regular, (50, 120), 20_000),
    "geometric": Kind(networks.geometric, (80, 1000), 10**6),
    "scale-free": Kind(networks.scale_free, (80, 2000), 10**6),
    "small-world": Kind(networks.small_world, (50, 250), 20_000),
    "road": Kind(networks.road, (100, 3000), 300_000),
    "town": Kind(networks.town, (200, 3000), 200_000),
    "crews": Kind(networks.crews, (2000, 10_000), 200_000),
}
# Real networks, of which a piece is cut: the file, its vertices, and a kind to stand in.
FILES = {
    "power-grid": ("grids/case1354pegase.m.xz", 1354, "road"),
    "proteins": ("proteins.sif.xz", 13_460, "scale-free"),
    "streets": ("siting/philadelphia.csv.xz", 11_864, "road"),
}
GRAPHS = "queen knight king grid torus trigrid power-grid proteins streets " + 2 * (
    "dense sparse regular geometric scale-free small-world road "
)
PLACES = "town town town road streets geometric scale-free sparse grid"


class Row(NamedTuple):
    """A variant, as the summary counts them."""

    group: str
    variant: str
    words: str = ""  # the options that it always has, from OPTIONS
    extras: str = ""  # those of which it has one, half the time
    turns: int = 1  # how often it comes up
    ease: float = 1  # how far into a kind's usual sizes it goes
    most: int = 10**6  # vertices
    kinds: str = GRAPHS


_ANY = "weights radius subsets fixed ties"
_other = partial(Row, OTHER, extras="weights", turns=2, ease=0.5, most=50_000)
_rare = partial(Row, OTHER, ease=0.3, most=20_000)
ROWS = {
    "dominating": Row(COMMON, "dominating", "", "subsets fixed ties", 3),
    "weighted": Row(COMMON, "dominating", "weights", "at-most at-least subsets ties", 3),
    "distance": Row(COMMON, "dominating", "radius", "weights outside", 2, most=50_000),
    "length": Row(COMMON, "dominating", "length", "weights", most=12_000, kinds="road streets"),
    "set-cover": Row(COMMON, "dominating", turns=3, kinds="crews crews town"),
    "2-domination": Row(COMMON, "dominating", "twice", _ANY, ease=0.7),
    "demands": Row(COMMON, "dominating", "demands", _ANY, ease=0.7),
    "2-tuple": Row(COMMON, "tuple", "twice", "weights radius", ease=0.7),
    "total": Row(COMMON, "total", "", _ANY, 2),
    "independent": Row(COMMON, "independent", "", "weights", 2),
    "roman": Row(COMMON, "roman", "", "weights radius", 2, 0.8),
    "2-packing": Row(COMMON, "2-packing", "", "weights"),
    "upper": Row(COMMON, "dominating", "upper", ease=0.15, most=20_000),
    "connected": Row(COMMON, "dominating", "connected", turns=2, ease=0.3, most=50_000),
    "power": Row(COMMON, "power", "", "weights zero-injection", 2, most=100_000),
    "zero-forcing": Row(COMMON, "zero-forcing", ease=0.05, most=5000),
    **{name: _other(name) for name in ("italian", "double-roman", "total-roman")},
    **{name: _other(name) for name in ("signed", "restrained", "perfect")},
    "rainbow": _other("rainbow", extras="weights thrice"),
    "paired": _other("paired", most=5000),
    "locating": _other("locating", most=3000),
    "domatic": _other("domatic", extras="", ease=0.3, most=5000),
    **{name: _rare(name) for name in ("perfect-code", "total-perfect", "weakly-perfect")},
    **{name: _rare(name) for name in ("independent-set", "total-nearly-perfect")},
    **{name: _rare(name) for name in ("efficiency", "redundance")},
    "nearly-perfect": _rare("nearly-perfect", "a-tenth"),
    "identifying": _rare("identifying", most=3000),
    "irredundant": _rare("irredundant", ease=0.05, most=2000),
    "perfect-matchings": _rare("perfect-matchings", most=200, kinds="regular"),
    "coverage": Row(PARTIAL, "coverage", "sites", "profits radius", 6, kinds=PLACES),
    "budget": Row(PARTIAL, "coverage", "weights budget", "profits radius", 4, kinds=PLACES),
    "share": Row(PARTIAL, "dominating", "share", "profits weights", 5, 0.6, kinds=PLACES),
}
DECK = [name for name, row in ROWS.items() for _ in range(row.turns)]


def _some(q: Question, rng: Rng, share: float) -> list[int]:
    return sorted(rng.choice(len(q), math.ceil(share * len(q)), replace=False).tolist())


def _greedy_size(q: Question) -> int:
    """Of a set that ignores the weights, and so is smaller than the lightest is likely to be."""
    return len(covering(Question(q.graph)) or ())


def _subsets(q: Question, rng: Rng) -> dict[str, Any]:
    """Every target has a candidate next to it."""
    candidates = _some(q, rng, 0.7)
    beside = np.intersect1d(q.graph.successors.take(np.array(candidates)).items, _some(q, rng, 0.7))
    return {"candidates": candidates, "targets": beside.tolist()}


def _fixed(q: Question, rng: Rng) -> dict[str, Any]:
    """No neighbour of a leaf is excluded, so the problem is seldom infeasible."""
    some, lists = rng.permutation(_some(q, rng, 0.06)), q.graph.successors
    beside_leaf = lists.count(lists.lengths == 1) > 0
    return {
        "require": some[::2].tolist(),
        "exclude": [int(v) for v in some[1::2] if not beside_leaf[v]],
    }


def _length(q: Question, rng: Rng) -> dict[str, Any]:
    lengths = q.graph.edge_lengths("length")
    mean = float(lengths.units.mean() * lengths.unit)
    return {"length": "length", "radius": int(mean * rng.uniform(2, 6))}


def _sites(q: Question, rng: Rng) -> int:
    """Enough to reach a good part of the targets, but not all."""
    reach = np.mean(q.graph.successors.lengths[q.candidates] + 1) ** q.options.get("radius", 1)
    return int(np.clip(len(q.targets) / reach * rng.uniform(0.1, 0.6), 3, rng.choice([20, 1000])))


OPTIONS: dict[str, Callable[[Question, Rng], dict[str, Any]]] = {
    "weights": lambda q, rng: {"weight": rng.integers(20, 71, len(q)).tolist()},
    "profits": lambda q, rng: {"profit": np.ceil(rng.lognormal(3, 1, len(q))).astype(int).tolist()},
    "radius": lambda q, rng: {"radius": 2},
    "length": _length,
    "outside": lambda q, rng: {"outside": dict.fromkeys(_some(q, rng, 0.01), 0)},
    "twice": lambda q, rng: {"demand": 2},
    "thrice": lambda q, rng: {"demand": 3},
    "demands": lambda q, rng: {"demand": rng.integers(1, 4, len(q)).tolist()},
    "subsets": _subsets,
    "fixed": _fixed,
    "ties": lambda q, rng: {"tied": rng.choice(len(q), (len(q) // 10, 2), replace=False).tolist()},
    "at-most": lambda q, rng: {"max_size": _greedy_size(q)},
    "at-least": lambda q, rng: {"min_size": min(_greedy_size(q) * 3 // 2, len(q))},
    "a-tenth": lambda q, rng: {"min_size": len(q) // 10},
    "upper": lambda q, rng: {"minimal": True, "maximize": True},
    "connected": lambda q, rng: {"connected": True},
    "zero-injection": lambda q, rng: {"propagating": _some(q, rng, 0.4)},
    "sites": lambda q, rng: {"max_size": _sites(q, rng)},
    "budget": lambda q, rng: {"budget": 40 * _sites(q, rng)},
    "share": lambda q, rng: {"share": float(rng.choice([0.5, 0.8, 0.9, 0.95]))},
}


class Case(NamedTuple):
    name: str  # such as "7 roman+weights road:420"
    row: str  # of ROWS
    limit: float
    build: Callable[[], Question]


def draw(seed: int, number: int, data: Path | None = None) -> Case:
    """The variants are dealt from a shuffled deck, so that a run of 200 has each of them."""
    deal, place = divmod(number, len(DECK))
    name = str(np.random.default_rng([seed, 0, deal]).permutation(DECK)[place])
    row, rng = ROWS[name], np.random.default_rng([seed, 1, number])
    kind = str(rng.choice(row.kinds.split()))
    if kind in FILES and data:
        file, vertices, _ = FILES[kind]
        source = Kind(partial(_piece, data / file), (80, 1500), vertices)
    else:
        kind = FILES[kind][2] if kind in FILES else kind
        source = KINDS[kind]
    extras = row.extras.split() if rng.random() < 0.5 else []
    extra = [str(rng.choice(extras))] if extras else []
    if kind == "town":  # its reach is in its arcs
        extra = [word for word in extra if word != "radius"]
    words = extra + row.words.split() if extra == ["radius"] else row.words.split() + extra
    hubs = "radius" in words and kind in ("scale-free", "proteins", "dense", "queen")
    most = min(row.most, source.most, 3000 if hubs else 10**6)
    (low, high), size, limit = source.usual, rng.random(), int(rng.choice(LIMITS))
    if size < 3 * HUGE and most >= 10**5:  # about a third of the draws can be huge
        low, high, limit = most // 10, most, int(rng.choice([5, 10]))
    elif size > 1 - LARGE:
        low, high = min(high, most), min(most, 30_000)
    else:
        high = int(low * (high / low) ** row.ease)
    n = int(float(f"{low * (high / low) ** rng.random():.2g}"))

    def build() -> Question:
        rng = np.random.default_rng([seed, 2, number])
        return asked(source.make(n, rng), row.variant, words, rng)

    return Case(f"{number} {'+'.join([name, *extra])} {kind}:{n}", name, limit, build)


def _piece(path: Path, n: int, rng: Rng) -> Network:
    return networks.read(path).piece(rng, n)


def asked(network: Network, variant: str, words: list[str], rng: Rng, **given: Any) -> Question:
    """A variant on the renumbered network, with options drawn from OPTIONS and others given."""
    network = network.piece(rng) if "connected" in words else network
    graph, options = network.renumbered(rng, "length" in words or "length" in given)
    for word in words:
        options |= OPTIONS[word](Question(graph, variant, options), rng)
    return Question(graph, variant, options | given)


def named(seed: int, data: Path) -> Iterator[Case]:
    """The real cases, with 10 s each. The seed only renumbers them."""

    def case(place: str, row: str, network: Callable[[], Network], **given: Any) -> Case:
        def build() -> Question:
            return asked(network(), ROWS[row].variant, [], np.random.default_rng(seed), **given)

        return Case(f"{row} {place}", row, 10, build)

    for metres, sites in (100, 10), (100, 20), (300, 20), (500, 20):
        york = partial(networks.york, data, metres)
        yield case(f"york:{metres}m,{sites}", "coverage", york, max_size=sites)
    streets = partial(networks.read, data / FILES["streets"][0])
    yield case("philadelphia:400,20", "coverage", streets, length="length", radius=400, max_size=20)
    for path in sorted((data / "covers").iterdir()):
        yield case(path.name.partition(".")[0], "set-cover", partial(networks.read, path))
    roads = partial(networks.read, data / "pace-exact" / "exact_017.gr.xz")
    for name, row in ROWS.items():
        if row.group == OTHER and row.turns > 1:  # not the rare ones
            yield case("exact_017", name, roads)
