import subprocess
import sys

import numba

from domsolve.cli.warm import parts, warm
from domsolve.runtime.jit import NEWEST_TESTED

SCRIPT = """
import re, sys
from importlib import import_module
from pathlib import Path
import domsolve
from domsolve.cli.warm import parts, warm

for part in parts():
    warm(part)
print("numba.np.polynomial" in sys.modules)
texts = {path: path.read_text() for path in Path(domsolve.__path__[0]).rglob("*.py")}
for path, text in texts.items():
    names = re.findall(r"(?m)^@(?:hot_)?kernel\\ndef (\\w+)", text)
    place = path.relative_to(domsolve.__path__[0]).with_suffix("").parts
    for name in names:
        kernel = getattr(import_module(".".join(["domsolve", *place])), name)
        print(*place, name, len(kernel.signatures))
"""
INNER = {  # only other kernels call these
    *(f"model forts spread {name}" for name in ("propagate", "pick", "undo", "reveal")),
    "model forts rows grow",
    "model forts rows _shrink",
    "runtime arrays grown",
    "native dp kernels ordering rehashed",
    "model reductions state settle",
    "native sweep states take_step",
    *(f"native propagation kernel {name}" for name in ("change", "propagate")),
}


def test_warm_reaches_every_kernel_and_they_then_run_without_the_compiler():
    for part in parts():
        warm(part)
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    compiler, *kernels = run.stdout.splitlines() or [run.stderr]
    assert {line[:-2] for line in kernels if line.endswith(" 0")} - INNER == set()
    assert (compiler, len(kernels) > 40) == (str(numba.version_info.short > NEWEST_TESTED), True)
