"""Every example in the docs runs, and the tables follow the code."""

import csv
import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import types
from importlib import import_module
from pathlib import Path

import pytest

import domsolve
from domsolve.backends import exact
from domsolve.dispatch.requested_backend import support
from domsolve.variants import VARIANTS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def pages_with(text):
    found = [page for page in PAGES if text in page.read_text()]
    return pytest.mark.parametrize("page", found, ids=lambda page: str(page.relative_to(ROOT)))


@pages_with(">>> ")
def test_python_examples(page, monkeypatch):
    module = types.ModuleType("page")
    monkeypatch.setitem(sys.modules, "page", module)
    test = doctest.DocTestParser().get_doctest(page.read_text(), {}, page.name, str(page), 0)
    test.globs = vars(module)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


@pages_with("```console")
def test_console_examples(page, tmp_path):
    env = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    session = "".join(re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL))
    for command, expected in re.findall(r"(?m)^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", session):
        if "nauty-geng" in command and not shutil.which("nauty-geng"):
            pytest.skip("nauty is not installed")
        script = "exec 2>&1\n" + command.replace("\n> ", "\n")
        run = subprocess.run(["bash", "-c", script], cwd=tmp_path, env=env, capture_output=True)
        out = run.stdout.decode()
        assert doctest.OutputChecker().check_output(expected, out, FLAGS), command + out


def test_docstring_examples():
    names = [found.name for found in pkgutil.walk_packages(domsolve.__path__, "domsolve.")]
    results = [doctest.testmod(import_module(name)) for name in names if "__main__" not in name]
    assert sum(result.attempted for result in results) > 20
    assert sum(result.failed for result in results) == 0


def test_the_table_of_backends_follows_the_code():
    page = (ROOT / "docs/reference/backends.md").read_text()
    rows = [["", *exact()], ["---"] * (len(exact()) + 1)]
    for name, takers in support().items():
        rows.append([f"`{name}`", *("yes" if backend in takers else "" for backend in exact())])
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    assert table in page, f"the page needs this table:\n{table}"


def test_each_variant_is_defined_and_has_an_example():
    page = (ROOT / "docs/reference/variants.md").read_text()
    for name, variant in VARIANTS.items():
        assert re.search(rf"\| `{name}` \|.* {re.escape(variant.definition)} \|", page)
        assert f'value("{name}"' in page


@pages_with("](")
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [heading.replace(" ", "-") for heading in headings]


def test_each_witness_of_a_new_term_is_valid(cli):
    page = (ROOT / "docs/new-values.md").read_text()
    problems = dict(re.findall(r"(?m)^\| \[(A\d+)\].*`\w+ (.*?)(?: --classes)?`", page))
    terms = [row.split(" | ") for row in re.findall(r"(?m)^\| (A\d+ .*) \|$", page)]
    assert {name for name, *_ in terms} == set(problems) != set()
    _, *rows = csv.reader((ROOT / "docs/witnesses.csv").read_text().splitlines())
    witnesses = {(name, n): witness for name, n, witness in rows}
    assert len(witnesses) == len(terms)
    for name, n, _, size, *_ in terms:
        graph, _, flags = problems[name].replace("N", n).partition(" ")
        code, out, _ = cli(f"verify {graph} - {flags}", witnesses[name, n])
        assert (code, out) == (0, f"valid, with value {size}\n")
