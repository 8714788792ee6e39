"""Digests of the source files that go into a kernel.

numba's own cache looks only at the date of a kernel's file, so it misses a change to a step that
the kernel imports.
"""

import hashlib
import re
import sys
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^ *from (\.[.\w]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


@cache
def read_source(module: str) -> tuple[str, tuple[str, ...]]:
    """A module's digest and the modules that it may import, as they were when it was loaded."""
    try:
        text = PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py").read_bytes()
    except OSError:  # a package, or a name within a module
        return "", ()
    imported = []
    for source, names in _IMPORT.findall(text):
        name = resolve_name(source.decode(), module.rpartition(".")[0])
        inner = [f"{name}.{word}" for word in re.findall(r"\w+", names.decode())]
        imported += inner if hasattr(sys.modules.get(name), "__path__") else [name]
    others = [name for name in imported if not name.startswith(f"{__package__}.")]
    return hashlib.sha256(text).hexdigest(), tuple(others)


@cache
def sources_digest(module: str) -> str:
    """Of a module and of all that it imports from this package, however indirectly."""
    modules = [module]
    for name in modules:
        modules += [other for other in dict.fromkeys(read_source(name)[1]) if other not in modules]
    return digest(*(read_source(name)[0] for name in modules))
