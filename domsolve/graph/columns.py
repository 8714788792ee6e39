"""What the names of an edge table's columns say, in a file or a data frame."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ..errors import InputError, unknown

# The two ends have names that differ in one word, the mark. The likelier marks come first.
_DIRECTIONS = re.findall(
    r"(\w+)/(\w+)",
    "source/target from/to src/dst src/dest src/tgt src/trg tail/head origin/destination"
    " source/destination origin/dest orig/dest source/sink parent/child sender/receiver"
    " sender/recipient upstream/downstream init/term fr/to von/nach origen/destino start/end"
    " begin/end",
)
_LETTERS = [("u", "v"), ("i", "j")]
_SUFFIXES = re.findall(r"(\w+)/(\w+)", "f/t s/t 0/1 1/2 a/b one/two first/second left/right hv/lv")
_NEXT_IN_SERIES = {"1": "2", "2": "3", "b": "c"}
_MARKS = _DIRECTIONS + _LETTERS + _SUFFIXES
# The names of a vertex's two coordinates. All but the last pair are in degrees.
AXES = (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"), ("x", "y"))


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_FILLERS = _set("node nodes vertex id ids name number no nr num idx index v")
_VERTICES = _set(
    "bus interactor protein prot gene junction station substation stop point endpoint end site"
    " user person actor author character city airport participant entity partner terminal"
)
_ASIDES = _set(  # they describe an end, but do not name it
    "alt alias aliases synonyms organism taxid tax species role type kind label class group sign"
    " database db color colour port"
)
_MEASURES = _set(
    "weight weights length len distance dist cost km m mi miles metres meters time timestamp date"
    " year valid duration minutes seconds capacity rating score value count amount flow speed"
    " lat lon lng long latitude longitude x y z r w kv mw voltage resistance reactance diameter"
)
_ROW_NUMBERS = _set("id ids uid fid index idx no nr num number row name key objectid")
_EDGES = _set("edge line link branch arc pipe road segment interaction unnamed")

_EITHER = "|".join(sorted({mark for pair in _MARKS for mark in pair}))
_GLUED = re.compile(
    rf"({_EITHER})?({'|'.join(sorted(_VERTICES - {'end'}))}|node|vertex|id|name)"
    rf"(id|name|number|no)?({_EITHER})?"
)


def words_of(name: str) -> list[str]:
    """FromNodeId, from_node_id and fromnodeid are the same three words."""
    found = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+", name[:100].replace("(s)", ""))
    words: list[str] = []
    for word in map(str.lower, found):
        glued = _GLUED.fullmatch(word)
        words += filter(None, glued.groups()) if glued else [word]
    return words


def usual_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of an edge's two ends, if they have one of the usual pairs of names."""
    doubts = _named_pairs(names)
    is_open = not doubts or (min(doubts.values()) == 2 and len(doubts) > 1)
    return None if is_open else next(iter(doubts))


def _named_pairs(names: Sequence[str]) -> dict[tuple[int, int], int]:
    """The likeliest first, each with the doubt that its names leave, from 0 to 2."""
    marked: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    words = [words_of(name) for name in names[:200]]
    for column, parts in enumerate(words):
        for i, mark in enumerate(parts):
            stem = tuple(word for word in parts[:i] + parts[i + 1 :] if word not in _FILLERS)
            marked[stem].setdefault(mark, column)
    found = []
    for stem, columns in marked.items():
        if set(stem) & (_ASIDES | _MEASURES) or any(map(str.isdigit, stem)):
            continue
        doubt = 0 if len(stem) <= 1 and set(stem) <= _VERTICES else 1 if _VERTICES & {*stem} else 2
        for rank, pair in enumerate(_MARKS):
            if not set(pair) <= set(columns):
                continue
            one, other = columns[pair[0]], columns[pair[1]]
            bare = len(words[one]) == 1
            if one == other or (doubt == 2 and pair not in _DIRECTIONS and "id" not in words[one]):
                continue
            if pair in _SUFFIXES and (bare or _NEXT_IN_SERIES.get(pair[1]) in columns):
                continue
            may_be_times = bare and pair[1] == "end"
            found.append((doubt + may_be_times, rank, "id" not in words[one], one, other))
    doubts: dict[tuple[int, int], int] = {}
    for doubt, _, _, one, other in sorted(found):
        doubts.setdefault((one, other), doubt)
    return doubts


def rival_ends(names: Sequence[str], cells: Sequence[Any]) -> list[tuple[int, int]]:
    """Other pairs that give another graph than the usual ends, and have as good a claim.

    Either their names are as good, or the usual pair may only describe them, as zones do stops.
    """

    def rows(pair: tuple[int, int]) -> list[tuple[str, str]]:
        return [(str(a), str(b)) for a, b in zip(cells[pair[0]], cells[pair[1]], strict=False)]

    def is_rival(pair: tuple[int, int]) -> bool:
        both = list(zip(ours, rows(pair), strict=False))
        twins = {twin for a, b in both for twin in zip(a, b, strict=True)}
        usual, other = len({a for a, _ in twins}), len({b for _, b in twins})
        if len(twins) == usual == other or all(set(a) == set(b) for a, b in both):
            return False
        if doubts.get(pair) == doubts[ends]:
            return True
        tails, heads = ({row[i] for _, row in both} - {"", "nan"} for i in (0, 1))
        is_linked = pair in doubts or not tails.isdisjoint(heads)
        is_coarser = len(twins) == other < 2 * len(both) and not is_bare
        return is_linked and other > usual and (doubts[ends] > 0 or is_coarser)

    doubts = {pair: doubt for pair, doubt in _named_pairs(names).items() if max(pair) < len(cells)}
    if not doubts:
        return []
    ends = next(iter(doubts))
    ours, is_bare = rows(ends), len(set(words_of(names[ends[0]])) - _FILLERS) < 2
    free = [i for i, name in enumerate(names[: len(cells)]) if name and not is_measure(name)]
    pairs = dict.fromkeys([*doubts, *((i, i + 1) for i in free if i + 1 in free)])
    return [pair for pair in pairs if set(pair).isdisjoint(ends) and is_rival(pair)]


def may_cite_source(names: Sequence[str], ends: tuple[int, int], cells: Sequence[Any]) -> bool:
    """Whether `source` may say where a row comes from, as in `regulator, target, source`.

    It then shares no value with `target`, and another column could be the first end.
    """
    source, target = ends
    if names[source].strip("#% ").lower() != "source" or max(ends) >= len(cells):
        return False
    targets = set(map(str, cells[target]))
    return targets.isdisjoint(map(str, cells[source])) and any(
        column < target < source
        or any(cell in targets and not cell.isdigit() for cell in map(str, values))
        for column, (name, values) in enumerate(zip(names, cells, strict=False))
        if column not in ends and not numbers_rows(name) and not is_measure(name)
    )


def is_measure(name: str) -> bool:
    """Whether a column of this name describes the edge."""
    words = set(words_of(name))
    return bool(words & (_MEASURES | _ASIDES)) and not words & _VERTICES


def describe_vertices(names: Sequence[str]) -> bool:
    """Whether two columns of these names hold a vertex and a fact about it."""
    is_vertex = names[0].lower() in ("vertex", "node", "bus") or numbers_rows(names[0])
    return is_vertex and (is_measure(names[1]) or names[1].lower() in ("name", "degree", "radius"))


def numbers_edges(name: str) -> bool:
    """Whether a column of this name, or of none, can only be the edges' own ids."""
    words = set(words_of(name))
    return not words or words == {"index"} or bool(words & _EDGES)


def numbers_rows(name: str) -> bool:
    """Or those of the vertices: `id, parent` is a list of edges too."""
    return numbers_edges(name) or set(words_of(name)) <= _ROW_NUMBERS


def two_columns(given: Any) -> tuple[Any, Any]:
    """The option `columns`, which is a pair or the text `A,B`."""
    if isinstance(given, str):
        given = [part.strip() for part in given.split(",")]
    pair = tuple(given) if isinstance(given, Iterable) else (given,)
    if len(pair) != 2 or not all(isinstance(part, str | int) for part in pair):
        shown = ",".join(map(str, pair))
        raise InputError(f"columns: expected two names or positions, such as 2,3, not {shown!r}")
    return pair[0], pair[1]


def column_named(wanted: Any, names: Sequence[str]) -> int | None:
    """An exact match first, then one in any case and without a `#`."""
    for form in (str, lambda name: str(name).strip("#% ").casefold()):
        if form(wanted) in (formed := list(map(form, names))):
            return formed.index(form(wanted))
    return None


def chosen_ends(given: tuple[Any, Any], names: Sequence[str], width: int) -> tuple[int, int]:
    """Digits are positions, from 1, unless both columns have such names."""
    named = [column_named(part, names) if isinstance(part, str) else None for part in given]
    ends = []
    for part, column in zip(given, named, strict=True):
        if None in named and re.fullmatch(r"-?[0-9]{1,9}", str(part)):
            if not 0 <= (column := int(part) - 1) < width:
                raise InputError(f"columns: {part} is not a position; they run from 1 to {width}")
        elif column is None:
            raise InputError(f"columns: {unknown('column', part, filter(None, names))}")
        ends.append(column)
    if ends[0] == ends[1]:
        raise InputError("columns: an edge's two ends need two different columns")
    return ends[0], ends[1]
