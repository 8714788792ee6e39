"""Every command should end within its time limit plus 1 s or 10%, with or without its kernels."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from .common import DOMSOLVE, instance, print_row, timed, timed_cold, write

WARM = """solve queen:60 --time-limit 1
solve queen:60 --shard 1/200 --time-limit 1
solve queen:60 --checkpoint FILE --time-limit 1
solve queen:100 --time-limit 1
solve queen:40 --backend race --time-limit 2
solve queen:40 --backend cpsat --time-limit 2
solve queen:40 --backend scip --time-limit 2
solve queen:40 --backend sat --time-limit 2
solve queen:40 --backend maxsat --time-limit 2
solve grid:17,17 --backend dp --time-limit 2
solve grid:30,30 --connected --time-limit 2
solve grid:60,60 --variant power --time-limit 2
solve grid:60,60 --variant roman --time-limit 2
solve queen:20 --variant domatic --time-limit 2
solve queen:20 --variant irredundant --time-limit 2
solve grid:300,300 --radius 8 --time-limit 2
solve grid:1000,1000 --time-limit 1
solve grid:1000,1000 --time-limit 5
solve {sparse:1000000,3000000} --time-limit 0
solve {sparse:1000000,3000000} --time-limit 3
solve {sparse:1000000,3000000} --time-limit 12
check queen:40 --backend cpsat --time-limit 2
count queen:20 --checkpoint FILE --time-limit 3
count queen:40 --shard 1/200 --json --time-limit 1
count queen:12 --connected --all --max-size 6 --time-limit 1
count grid:14,200 --all --by-size --time-limit 2
count hypercube:10 --all --classes --time-limit 2
enumerate grid:300,300 --all --time-limit 1
enumerate queen:30 --variant perfect --all --time-limit 1
backbone queen:30 --time-limit 1"""
COLD = """solve queen:13 --time-limit 2
solve {queen:13} --time-limit 2
solve grid:10,10 --variant roman --time-limit 2
count queen:13 --time-limit 2
enumerate queen:13 --time-limit 2
backbone queen:13 --time-limit 2"""


def in_time(line: str, cache: str) -> bool:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        files = {"FILE": Path(folder, "checkpoint")}
        for spec in re.findall(r"{(.*?)}", line):
            files[f"{{{spec}}}"] = write(instance(spec), Path(folder, "g.gr"))
        words = [files.get(word, word) for word in line.split()]
        limit, keep = float(line.split()[-1]), "enumerate" not in words
        if cache == "cold":
            run = timed_cold(words, limit + 30, keep)
        else:
            run = timed([*DOMSOLVE, *words], limit + 30, 2, keep=keep)
    fine = run.seconds <= limit + max(1, limit / 10) and run.code in (0, 3)
    answer = run.out.partition("\n")[0].removeprefix("value:").strip() * line.startswith("solve")
    print_row(f"`{line}`", cache, f"{run.seconds:.2f}", "yes" if fine else "NO", answer)
    return fine


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only the commands that match this")
    parser.add_argument("--cache", choices=["warm", "cold"], help="default: both")
    args = parser.parse_args()
    os.environ.pop("DOMSOLVE_BACKGROUND_COMPILE", None)
    if args.cache is None:
        subprocess.run([*DOMSOLVE, "warm"], check=True, capture_output=True)
    print_row("command", "kernels", "seconds", "in time", "answer", header=True)
    verdicts = [
        in_time(line, cache)
        for cache, lines in (("warm", WARM), ("cold", COLD))
        for line in filter(re.compile(args.pattern).search, lines.splitlines())
        if args.cache in (None, cache)
    ]
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
