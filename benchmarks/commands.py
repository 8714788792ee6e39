"""Whole-process time and memory of typical commands. Graphs in braces are renumbered .gr files."""

import argparse
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from .common import DOMSOLVE, figure, instance, print_row, timed, write

ONE_CORE = """--help
solve queen:8
solve {queen:14}
solve {queen:15}
solve {hexrook:18}
solve {hexrook:20}
solve {code:3,5,2}
solve {grid:12,12} --backend dp
solve {grid:16,16} --backend dp
solve {grid:16,16}
solve {grid:5,2000} --backend dp
solve {grid:5,20000} --backend dp
solve {grid:5,200000} --backend dp
solve {tree:1000000} --radius 3 --backend forest
solve {path:1000000} --radius 3 --backend forest
solve {tree:10000000} --radius 3 --backend forest
count queen:13
count queen:13 --classes
count queen:14
count queen:14 --classes
count grid:10,10 --all
count grid:10,10 --all --by-size
enumerate {gnp:30,0.2} --all --limit 20000000
enumerate {grid:10,10} --all --diff --limit 100000000
enumerate {grid:100,100} --all --diff --limit 100000000
enumerate {gnp:50,0.2} --all --minimal --limit 1000000
solve - --json"""
TWO_CORES = """solve queen:16
solve queen:17
solve queen:18
solve queen:19
solve {sparse:1000000,3000000} --time-limit 20
solve {grid:1000,1000} --time-limit 20"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only the commands that match this")
    pattern, geng = parser.parse_args().pattern, shutil.which("nauty-geng") or shutil.which("geng")
    subprocess.run([*DOMSOLVE, "warm"], check=True, capture_output=True)
    print_row("command", "cores", "answer", "seconds", "MB", header=True)
    with tempfile.TemporaryDirectory() as folder:
        for cores, lines in ((1, ONE_CORE), (2, TWO_CORES)):
            for line in filter(re.compile(pattern).search, lines.splitlines()):
                words = [
                    write(instance(w[1:-1]), Path(folder, "g.gr")) if w[0] == "{" else w
                    for w in line.split()
                ]
                stdin, answer = None, ""
                if "-" in words and geng:
                    stdin, answer = Path(folder, "stream"), "the 261,080 graphs of `geng -c 9`"
                    subprocess.run([geng, "-cq", "9", stdin], check=True)
                elif "-" in words:
                    continue
                run = timed([*DOMSOLVE, *words], 300, cores, stdin, keep="enumerate" not in words)
                assert run.code in (0, 3), run.error
                if line.startswith(("solve", "count")) and "by-size" not in line and not stdin:
                    answer = run.out.partition("\n")[0].removeprefix("value:").strip()
                print_row(f"`{line}`", cores, answer, figure(run.seconds), round(run.megabytes))


if __name__ == "__main__":
    main()
