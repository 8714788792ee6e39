"""Compiled kernels on disk, shown on a copy of the package that has a kernel of one line."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from commands import eventually

import domsolve as ds
from domsolve.runtime.cache import store

STEP = "from .jit import step\n\n@step\ndef part():\n    return {}\n"
KERNEL = """from .jit import hot_kernel
from .toy_step import part

@hot_kernel
def toy(x):
    return x + part()
"""
CALL = "from domsolve.runtime.toy import toy; print(toy(1), len(toy.stats.cache_hits))"
LATER_NUMBA = "import numba; numba.__version__ = '9.0.0'\n"


class Installed:
    def __init__(self, root):
        self.root, self.folder = root, root / "domsolve/runtime"
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(ds.__file__).parent, root / "domsolve", ignore=ignored)
        (self.folder / "toy.py").write_text(KERNEL)
        (self.folder / "toy_step.py").write_text(STEP.format(1))
        self.env = {"HOME": str(root / "home"), "PATH": os.environ["PATH"]}
        self.env["PYTHONDONTWRITEBYTECODE"] = "1"

    def run(self, script=CALL):
        line = [sys.executable, "-c", script]
        done = subprocess.run(line, cwd=self.root, env=self.env, capture_output=True, text=True)
        assert done.stderr == ""
        return done.stdout.strip()

    def compilers(self):
        lines = (process.info["cmdline"] or [""] for process in psutil.process_iter(["cmdline"]))
        return [line for line in lines if line[-1].startswith(f"{self.folder}/__pycache__/orders")]


@pytest.fixture
def installed(tmp_path):
    return Installed(tmp_path)


@pytest.mark.parametrize("numba", ["", LATER_NUMBA], ids=["this numba", "a later one"])
def test_a_cache_is_used_unless_it_is_stale_or_damaged(installed, numba):
    assert installed.run(numba + CALL) == "2 0"
    (installed.folder / "toy_step.py").write_text(STEP.format(2))
    assert installed.run(numba + CALL) == "3 0"
    for index in list(installed.root.rglob("*.nbi")):
        index.write_bytes(b"")
    assert installed.run(numba + CALL) == "3 0"
    assert installed.run(numba + CALL) == "3 1"


def test_a_cache_is_read_by_those_who_cannot_write_to_it(installed):
    installed.run()
    deny = "import os; os.access = lambda path, _: '__pycache__' not in str(path)\n"
    assert installed.run(f"{deny}{CALL}; toy(0.5)") == "2 1"
    assert len(list(installed.root.glob("home/.cache/domsolve/*.nbi"))) == 1


def test_it_runs_where_nothing_can_be_cached(installed):
    for folder in (installed.folder / "__pycache__", installed.root / "home"):
        folder.touch()  # even root can't make a folder where a file is
    assert installed.run() == "2 0"


@pytest.mark.parametrize(
    "change",
    [
        "import numba.core.compiler as c, numba.core.cpu as u;"
        " del c.CompileResult._rebuild, u.CPUTargetOptions.__bases__[0].no_cfunc_wrapper",
        "import domsolve.runtime.cache.store as s; del s.OwnStore.load_overload",
    ],
    ids=["names are gone", "the cache is asked for something new"],
)
def test_a_change_to_the_private_parts_of_numba_costs_only_time(installed, change):
    assert installed.run(f"{change}\n{CALL}") == "2 0"


HURRIED = """
import psutil
from domsolve.errors import CompilingError
from domsolve.runtime.toy import toy
from domsolve.runtime.clock import Clock
from domsolve.runtime.threads import held_to

for argument in (1, 1, 0.5):
    try:
        with held_to(Clock(0)):
            toy(argument)
    except CompilingError:
        print("late")
print(psutil.Process().children())
"""
EVERYDAY = """import pathlib, time

def everyday():
    while not pathlib.Path(__file__).with_name("go").exists():
        time.sleep(0.02)
"""


LIGHT = """
import time, domsolve.runtime.cache.twins as twins
from domsolve.runtime.toy import toy

twins.LIGHT = ("runtime.toy.",)
print(toy(1), len(toy.signatures))
while not toy.signatures:
    assert toy(1) == 2
    time.sleep(0.02)
print(len(toy.stats.cache_hits))
"""


def test_a_light_kernel_is_interpreted_until_it_has_been_compiled(installed):
    assert installed.run(LIGHT) == "2 0\n1"
    eventually(lambda: not installed.compilers())


def test_what_a_run_cannot_wait_for_is_compiled_by_one_detached_process(installed):
    (installed.root / "domsolve/cli/warm.py").write_text(EVERYDAY)
    try:
        assert installed.run(HURRIED).split() == ["late", "late", "late", "[]"]
        assert len(installed.compilers()) == 1  # though the run's pipes have closed
    finally:
        (installed.root / "domsolve/cli/go").touch()
    eventually(lambda: not installed.compilers())
    assert installed.run(f"{CALL}; toy(0.5); print(len(toy.stats.cache_hits))") == "2 1\n2"


def test_another_python_or_processor_has_entries_of_its_own_and_leaves_ours(installed):
    assert installed.run() == "2 0"
    ours = list(installed.root.rglob("*.nbi"))
    os.utime(ours[0], (0, 0))
    other_processor = "import llvmlite.binding as b; b.get_host_cpu_name = lambda: 'x86-64'\n"
    for other in (
        "import sys, sysconfig as c; c.get_config_vars(); sys.abiflags = 't'\n",
        other_processor,
    ):
        assert installed.run(other + CALL) == "2 0"
    assert installed.run() == "2 1"


def test_a_cache_that_is_another_users_is_read_and_our_own_is_written(tmp_path, monkeypatch):
    (shared := tmp_path / "shared/domsolve").mkdir(parents=True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(shared.parent))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(os, "access", lambda path, _: path != shared)
    assert (store.folders()[0], store.writable_folder()) == (shared, tmp_path / "home/domsolve")
