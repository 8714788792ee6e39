"""The `domsolve` command: argument parsing and display only."""

import contextlib
import gc
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import NoReturn

from ..errors import CompilingError, EngineError, ExhaustedError, InputError
from ..runtime.cache.waiting import ON_COMPILING
from ..runtime.clock import Clock
from ..runtime.signals import interrupting, unclaimed

PROVED, INVALID, BAD_INPUT, LIMIT, INTERRUPTED = 0, 1, 2, 3, 130
OUT_OF_TIME, COMPILING = "the time limit was reached", " while a kernel was being compiled"


def say(message: object) -> None:
    """One line on standard error. If that can't be written, the result still can."""
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(message))
    with contextlib.suppress(OSError):
        print(f"domsolve: {text}", file=sys.stderr)


def answer(text: object, end: str = "\n") -> None:
    """The command's whole answer. Its exit code stands even if nobody is reading."""
    try:
        print(text, end=end, flush=True)
    except BrokenPipeError:
        _stop_writing()


def _stop_writing() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def why(ending: BaseException) -> tuple[str, int]:
    """What to say of something that ends a command, and the exit code."""
    if isinstance(ending, KeyboardInterrupt):
        return str(ending) or "interrupted", INTERRUPTED
    if isinstance(ending, TimeoutError):
        return OUT_OF_TIME + COMPILING * isinstance(ending, CompilingError), LIMIT
    if isinstance(ending, ExhaustedError) and ending.args:
        return str(ending), BAD_INPUT
    if isinstance(ending, MemoryError):
        return "out of memory: this input is too large for the memory that is free", BAD_INPUT
    return str(ending), BAD_INPUT if isinstance(ending, InputError) else INVALID


@contextlib.contextmanager
def _telling_of_compiling() -> Iterator[None]:
    """Once, and on a terminal only."""
    untold = [True] * sys.stderr.isatty()

    def tell() -> None:
        if untold:
            untold.clear()
            print("\r\x1b[K", end="", file=sys.stderr)
            say("compiling kernels, which is needed only once; `domsolve warm` compiles them all")

    ON_COMPILING.append(tell)
    try:
        yield
    finally:
        ON_COMPILING.remove(tell)


def run(argv: Sequence[str]) -> int:
    from .arguments import parser

    started, code = Clock().start, PROVED
    try:
        with warnings.catch_warnings(), interrupting(unclaimed()), _telling_of_compiling():
            warnings.showwarning = lambda message, *_, **__: say(f"note: {message}")
            if list(argv[:1]) == ["unidom"]:
                code = import_module(".unidom", __name__).main(argv[1:])
            else:
                args = parser().parse_args(argv)
                args.started = started
                code = import_module(f".{args.command}", __name__).main(args)
            sys.stdout.flush()
            return code
    except (InputError, EngineError, MemoryError, KeyboardInterrupt, CompilingError) as ending:
        reason, code = why(ending)
        say(reason)
        return code
    except BrokenPipeError:  # whoever was reading has had enough
        _stop_writing()
        return code
    except OSError as error:
        say(f"{error.filename or 'standard output'}: {error.strerror or error}")
        return BAD_INPUT


def _open_streams() -> None:
    """A closed stream becomes one on which reading or writing fails, with a message as usual.

    Standard output always gets a buffer: without one, a write that is cut short goes unnoticed.
    """
    streams = sys.stdin, sys.stdout, sys.stderr
    for stream, flag in zip(streams, (os.O_WRONLY, os.O_RDONLY, os.O_WRONLY), strict=True):
        if stream is None:
            os.open(os.devnull, flag)  # it takes the lowest number that is free
    encoding = getattr(sys.stdout, "encoding", None)
    sys.stdin = sys.stdin or open(0, closefd=False)  # noqa: SIM115
    sys.stdout = open(1, "w", encoding=encoding, errors="backslashreplace", closefd=False)  # noqa: SIM115
    sys.stderr = sys.stderr or open(2, "w", closefd=False)  # noqa: SIM115


def main() -> NoReturn:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads only cost time and memory
    sys.set_int_max_str_digits(0)  # counts can be long
    _open_streams()
    gc.set_threshold(1_000_000)  # importing numba makes many objects, and no garbage
    code = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(code)  # don't wait for numba to unload, or for a reader that was given up
