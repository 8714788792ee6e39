"""Every example in the docs runs, and the tables follow the code."""

import csv
import doctest
import inspect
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

import domsolve as ds
from domsolve.backends import BACKENDS, exact
from domsolve.cli.arguments import parser
from domsolve.dispatch.requested_backend import support
from domsolve.families import FAMILIES
from domsolve.formats import FORMATS
from domsolve.variants import VARIANTS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def pages_with(*texts):
    found = [page for page in PAGES if any(text in page.read_text() for text in texts)]
    return pytest.mark.parametrize("page", found, ids=lambda page: str(page.relative_to(ROOT)))


def run_python(page, monkeypatch):
    module = types.ModuleType("page")
    monkeypatch.setitem(sys.modules, "page", module)
    text = re.sub(r"(?m)^```.*", "", page.read_text())
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    test.globs = vars(module)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


def run_commands(page):
    env = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    session = "".join(re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL))
    for command, expected in re.findall(r"(?m)^\$ (.*\n)((?:(?!\$ ).*\n)*)", session):
        if "nauty-geng" in command and not shutil.which("nauty-geng"):
            pytest.skip("nauty is not installed")
        run = subprocess.run(["bash", "-c", f"exec 2>&1\n{command}"], env=env, capture_output=True)
        out = run.stdout.decode()
        assert doctest.OutputChecker().check_output(expected, out, FLAGS), command + out


@pages_with(">>> ", "```console")
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r'(?s)```\w+ title="([^"]+)"\n(.*?)```', page.read_text()):
        Path(name).write_text(content)
    run_python(page, monkeypatch)
    run_commands(page)


def test_docstring_examples():
    names = [found.name for found in pkgutil.walk_packages(ds.__path__, "domsolve.")]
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


def flags_of(command):
    for action in command._actions:
        yield from (flag for flag in action.option_strings if flag.startswith("--"))
        for inner in action.choices.values() if isinstance(action.choices, dict) else ():
            yield from flags_of(inner)


def arguments_of(*functions):
    return [name for each in functions for name in list(inspect.signature(each).parameters)[1:]]


@pytest.mark.parametrize(
    ("pages", "names"),
    [
        ("options commands formats", sorted(set(flags_of(parser())))),
        ("options", arguments_of(ds.Problem, ds.solve, ds.count, ds.solutions, ds.load)),
        ("families", FAMILIES),
        ("formats", FORMATS),
        ("backends", BACKENDS),
        ("api", [f"domsolve.{name}" for name in ds.__all__]),
    ],
    ids=["flags", "arguments", "families", "formats", "backends", "public names"],
)
def test_the_reference_leaves_nothing_out(pages, names):
    text = "".join((ROOT / f"docs/reference/{page}.md").read_text() for page in pages.split())
    assert [name for name in names if not re.search(rf"[` ]{name}[`:= \n]", text)] == []


@pages_with("](")
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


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
