"""Running the command in a process of its own."""

import subprocess
import sys
import time

import psutil


def eventually(condition):
    for _ in range(1800):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def command(*words, **options):
    line = [sys.executable, "-m", "domsolve", *map(str, words)]
    return subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **options)


def racers():
    return [
        child
        for child in psutil.Process().children()
        if "domsolve.engine.processes.launch" in child.cmdline()
    ]
