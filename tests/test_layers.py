"""Imports point one way."""

import ast
from pathlib import Path

import pytest

import domsolve

PACKAGE = Path(domsolve.__file__).parent
LAYERS = [
    "native",
    "core",
    "families",
    "formats",
    "model",
    "backends",
    "dispatch",
    "listing",
    "cli",
]
ABOVE_THE_CORE = {
    "export": "cli",
    "plot": "cli",
    "warm_up": "cli",
    "__init__": "cli",
    "__main__": "cli",
}


def layer(name):
    return LAYERS.index(name if name in LAYERS else ABOVE_THE_CORE.get(name, "core"))


def imports(path):
    parts = path.relative_to(PACKAGE).parts
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level == len(parts):
            yield from [node.module] if node.module else [alias.name for alias in node.names]


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE))
)
def test_no_module_imports_a_later_stage(path):
    own = layer(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    assert [name for name in imports(path) if layer(name.split(".")[0]) > own] == []


def test_the_checker_shares_no_kernel_with_the_engines():
    users = {path.name for path in PACKAGE.rglob("*.py") if "native.checks" in imports(path)}
    assert users == {"checker.py"}
    assert {name for name in imports(PACKAGE / "checker.py") if "native" in name} == {
        "native.checks"
    }
