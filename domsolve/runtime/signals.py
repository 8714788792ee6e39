"""Signals that end a run as Ctrl-C does."""

import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..errors import Ending

_NAMES = "SIGINT SIGTERM SIGHUP SIGQUIT SIGXCPU SIGALRM SIGUSR1 SIGUSR2 SIGBREAK"
ENDINGS = [number for number in signal.Signals if number.name in _NAMES.split()]
ECHO = 1.0  # seconds: a signal often comes twice, to a process and to its group


class _Interrupter:
    def __init__(self) -> None:
        self.deaf_until = 0.0

    def __call__(self, number: int, _: object) -> None:
        if time.monotonic() >= self.deaf_until:
            self.deaf_until, name = time.monotonic() + ECHO, signal.Signals(number).name
            raise KeyboardInterrupt(*[f"interrupted by {name}"] * (number != signal.SIGINT))


def unclaimed() -> list[signal.Signals]:
    """The ending signals that nobody handles or ignores, as nohup does."""
    usual = signal.SIG_DFL, signal.default_int_handler
    return [number for number in ENDINGS if signal.getsignal(number) in usual]


@contextmanager
def interrupting(numbers: Iterable[signal.Signals]) -> Iterator[None]:
    """Within it, these signals raise KeyboardInterrupt. Only the main thread can arrange that."""
    handler, before = _Interrupter(), {}
    try:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            if not isinstance(signal.getsignal(number), _Interrupter | None):
                before[number] = signal.signal(number, handler)
        yield
    except Exception as error:
        if handler.deaf_until and isinstance(error, ImportError | RuntimeError | SystemError):
            if not isinstance(error, Ending):  # a library that is being loaded hides the interrupt
                raise KeyboardInterrupt from error
        raise
    finally:
        for number, usual in before.items():
            signal.signal(number, usual)
