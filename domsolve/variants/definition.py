"""Variants stated as labels and rules, in Python or in a TOML file."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..runtime.files import note_input
from ..support.counts import Counts
from .variant import CountRule, Variant

MOST_LABELS = 256
LARGEST = {"label": 30_000, "amount": 1000, "cost": 10**9}
RULE_KEYS = ("label", "count", "allowed", "closed", "demand")
FILE_KEYS = ("name", "labels", "rules", "maximize", "definition")


def define_variant(
    name: str,
    labels: Mapping[int, int] | Iterable[int],
    rules: Iterable[Mapping[str, Any]],
    *,
    maximize: bool = False,
    definition: str = "",
) -> Variant:
    """Define a variant by its labels, and by rules on sums over each vertex's neighbours.

    A solution gives each vertex a label, and costs the sum of each vertex's weight times its
    label's cost. With just the labels 0 and 1, it is a set. A rule is a mapping with these keys:

    - `count`: a mapping from labels to what a neighbour with that label adds, from -1000 to 1000;
      or the labels that add 1.
    - `allowed`: the sums that are allowed, such as `2`, `"0,2..4"`, `"1.."` or `"..-1"`.
    - `label`: the label, or the labels, whose vertices the rule binds (default: all).
    - `closed`: whether the vertex's own label adds too (default: False).
    - `demand`: whether the allowed sums rise by one for each unit of the vertex's demand above 1
      (default: False).

    Args:
        name: What messages and results call it.
        labels: From 2 to 256 whole numbers, each of which costs itself, or a mapping from labels to
            whole costs. Some label must be positive, and some not.
        rules: The rules, all of which must hold.
        maximize: Whether the greatest value is best, unless the problem says otherwise.
        definition: A sentence about it.

    Returns:
        The variant, to give to `Problem`.

    Raises:
        InputError: If a label or a rule is malformed.

    Examples:
        In perfect Italian domination, the labels around a 0 add up to exactly 2.

        >>> import domsolve as ds
        >>> rule = {"label": 0, "count": {1: 1, 2: 2}, "allowed": "2"}
        >>> perfect_italian = ds.define_variant("perfect-italian", [0, 1, 2], [rule])
        >>> ds.solve(ds.Problem(ds.load("cycle:8"), perfect_italian)).value
        4
    """
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise InputError(f"name: expected a word, not {name!r}")
    if not isinstance(definition, str):
        raise InputError(f"definition: expected a sentence, not {definition!r}")
    costs = dict(sorted(_numbered(labels, "labels", "cost", None).items()))
    if not 2 <= len(costs) <= MOST_LABELS:
        raise InputError(f"labels: expected from 2 to {MOST_LABELS} of them, not {len(costs)}")
    if min(costs) > 0 or max(costs) <= 0:
        raise InputError(
            "labels: the set is the vertices with a positive label,"
            " so one label must be positive and one 0 or less"
        )
    if isinstance(rules, str | Mapping) or not isinstance(rules, Iterable):
        raise InputError("rules: expected a list of rules, each a [[rules]] table in TOML")
    stated = [_rule(rule, f"rule {i}", tuple(costs)) for i, rule in enumerate(rules, 1)]
    return Variant(
        definition,
        maximize=_flag(maximize, "maximize"),
        shape="rules",
        labels=tuple(costs),
        costs=tuple(costs.values()),
        rules=tuple(stated),
        name=name,
    )


def read_variant(path: str | os.PathLike[str]) -> Variant:
    import tomllib

    try:
        with Path(path).open(encoding="utf-8-sig") as file:
            note_input(file)
            given = tomllib.loads(file.read())
        _check_keys(given, FILE_KEYS, ("labels", "rules"))
        return define_variant(**{"name": Path(path).stem, **given})
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (UnicodeDecodeError, RecursionError):
        raise InputError(f"{path}: expected a TOML file, in UTF-8") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _check_keys(given: Mapping[str, Any], known: Sequence[str], needed: Sequence[str]) -> None:
    for key in given:
        if key not in known:
            raise unknown("key", key, known)
    for key in needed:
        if key not in given:
            raise InputError(f"the key {key!r} is missing")


def _rule(given: Any, where: str, labels: tuple[int, ...]) -> CountRule:
    try:
        if not isinstance(given, Mapping):
            raise InputError(f"expected a table with the keys count and allowed, not {given!r}")
        if misplaced := [key for key in given if key in FILE_KEYS and key != "labels"]:
            raise InputError(f"{misplaced[0]} belongs to the variant: put it above the rules")
        _check_keys(given, RULE_KEYS, ("count", "allowed"))
        if isinstance(given.get("label"), Mapping):
            raise InputError("label: expected a label or a list of them")
        bound = _numbered(given.get("label", labels), "label", "amount", 1)
        amounts = _numbered(given["count"], "count", "amount", 1)
        for key, named in (("label", bound), ("count", amounts)):
            if strangers := [label for label in named if label not in labels]:
                listed = ", ".join(map(str, labels))
                raise InputError(f"{key}: {strangers[0]} is not one of the labels {listed}")
            if not any(named.values()):
                raise InputError(f"{key}: expected at least one label that counts")
        if not (allowed := Counts.parse(given["allowed"], "allowed", signed=True)).intervals:
            raise InputError("allowed: expected at least one sum")
        return CountRule(
            tuple(bound),
            tuple(amounts.get(label, 0) for label in labels),
            allowed,
            _flag(given.get("closed", False), "closed"),
            _flag(given.get("demand", False), "demand"),
        )
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _numbered(given: Any, key: str, what: str, default: int | None) -> dict[int, int]:
    """A number for each label. One label, or a list, gets `default`, or else the labels' own."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    numbers: dict[int, int] = {}
    for item in given:
        label = _whole(item, key, "label")
        if label in numbers:
            raise InputError(f"{key}: the label {label} comes twice")
        implied = label if default is None else default
        numbers[label] = _whole(given[item], key, what) if isinstance(given, Mapping) else implied
    return numbers


def _whole(given: Any, key: str, what: str) -> int:
    if isinstance(given, str) and re.fullmatch("-?[0-9]{1,18}", given):  # TOML's keys are text
        given = int(given)
    if isinstance(given, bool) or not isinstance(given, Integral):
        raise InputError(f"{key}: each {what} must be a whole number, not {given!r}")
    if abs(int(given)) > LARGEST[what]:
        raise InputError(f"{key}: the {what} {given} is beyond ±{LARGEST[what]:,}")
    return int(given)


def _flag(given: Any, key: str) -> bool:
    if not isinstance(given, bool):
        raise InputError(f"{key}: expected true or false, not {given!r}")
    return given
