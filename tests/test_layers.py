"""Imports point one way, and the folders are those of the architecture."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import domsolve
from domsolve.backends import BACKENDS

PACKAGE = Path(domsolve.__file__).parent
NOUNS = ["variants", "graph", "problem", "result"]
ENGINES = ["model", "engine", "native", "backends"]
STAGES = ["families", "formats", "checking", *ENGINES, "long_runs", "proofs", "dispatch", "listing"]
BASICS = ["errors", "hints", "runtime", "support"]
LAYERS = [*BASICS, *NOUNS, *STAGES, "output", "cli", "__init__", "__main__"]
MODULES = {str(path.relative_to(PACKAGE)): path for path in sorted(PACKAGE.rglob("*.py"))}


def stems(folder):
    return {path.stem for path in folder.glob("*.py")} - {"__init__"}


def layer(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports(path):
    """What a module imports from the package, as the parts of each name after `domsolve`."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package).split(".")
            for alias in node.names if source[0] == "domsolve" else ():
                if alias.name != "__version__":
                    yield [*source[1:], alias.name]


@pytest.mark.parametrize("path", MODULES.values(), ids=MODULES)
def test_no_module_imports_a_later_stage(path):
    own = LAYERS.index(layer(path))
    assert [name for name in imports(path) if LAYERS.index(name[0]) > own] == []


def test_the_checker_and_the_engines_share_no_code():
    engines = [path for path in MODULES.values() if layer(path) in ENGINES]
    assert [path for path in engines for name in imports(path) if name[0] == "checking"] == []


def test_each_native_folder_is_an_engine():
    assert stems(PACKAGE / "native") == set()
    homes = {address.split(".")[2] for address in BACKENDS.values() if ".native." in address}
    assert homes == {path.parent.name for path in PACKAGE.glob("native/*/__init__.py")}


def test_the_tests_mirror_the_package():
    folders = {path.parent.name for path in Path(__file__).parent.glob("*/test_*.py")}
    assert folders <= set(LAYERS)
