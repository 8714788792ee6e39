"""What a variant is, the named ones, and those that users define."""

import os
import re
from typing import Any

from ..errors import InputError, look_up
from .definition import define_variant, read_variant
from .table import VARIANTS
from .variant import CountRule, Variant

__all__ = ["VARIANTS", "CountRule", "Variant", "define_variant", "variant_of"]

_OTHERWISE = {  # the nearest name of a variant would be that of another invariant
    "efficient": "the variant perfect-code",
    "double": "the variant tuple, with a demand of 2",
    "k-tuple": "the variant tuple, with a demand",
    "2": "a demand of 2",
    "k": "a demand",
    "distance": "a radius",
    "partial": "a share",
    "upper": "the options minimal and maximize",
    "connected": "the option connected",
}


def spelt_otherwise(given: Any) -> str | None:
    """How to ask for an invariant whose usual name is no variant's."""
    name = re.sub(r"[-_ ]dominati(on|ng)$", "", given.lower()) if isinstance(given, str) else ""
    return _OTHERWISE.get(name)


def variant_of(given: Any) -> Variant:
    """From a name, the path of a TOML file, or a Variant."""
    if isinstance(given, Variant):
        return given
    if isinstance(given, os.PathLike) or (
        isinstance(given, str) and given.lower().endswith(".toml")
    ):
        return read_variant(given)
    if (how := spelt_otherwise(given)) and given.lower() not in VARIANTS:
        raise InputError(f"unknown variant {given!r}; for that, use {how}")
    return look_up("variant", given, VARIANTS)._replace(name=given.lower())
