"""What happens when a kernel is called with types that it has no code for yet."""

import threading
import time
from contextlib import suppress
from functools import partial
from typing import Any

from .store import NumbaStore, OwnStore, Store
from .waiting import WAITER, compiles_aside, waiting_for

HOT = 1.0  # seconds in a kernel's twin, after which the kernel is needed soon
TOO_HOT = 20.0  # by then a compiler should have delivered, so the run waits for it


class _Thread(threading.local):
    compiling = False  # then it holds numba's lock, and must wait for no one


_thread = _Thread()


def manage(dispatcher: Any, private: bool) -> None:
    """Give a kernel a store. Whatever fails here costs only the time to compile."""
    for kind in (OwnStore, NumbaStore) if private else (NumbaStore,):
        with suppress(Exception):
            dispatcher.compile = _Compiler(kind(dispatcher), dispatcher.compile)
            return


class _Compiler:
    """Takes the place of a dispatcher's `compile`, which numba calls for each new signature."""

    def __init__(self, store: Store, usual: Any) -> None:
        self.store, self.usual = store, usual
        self.interpreted = 0.0  # seconds
        self.ordered: set[tuple[Any, bool]] = set()

    def __call__(self, signature: Any) -> Any:
        """Returns what numba is to call. It asks again next time, unless that is machine code."""
        if _thread.compiling or self.store.has(signature):
            return self.here(signature)
        if compiles_aside() and self.interpreted < TOO_HOT:
            from .twins import LIGHT

            if self.store.name.startswith(LIGHT):
                return partial(self.interpret, signature)
        return self.obtain(signature)

    def interpret(self, signature: Any, *arguments: Any) -> Any:
        """Run the twin, but start afresh with the kernel if that comes before the twin is done."""
        from .background import place_order
        from .twins import interpret

        waiter, began, before = WAITER.get(), time.monotonic(), self.interpreted

        def order() -> None:
            self.interpreted = max(self.interpreted, before + time.monotonic() - began)
            if (wish := (signature, self.interpreted > HOT)) not in self.ordered:
                self.ordered.add(wish)
                place_order(self.store, *wish)

        def going() -> bool:
            order()
            if waiter and self.interpreted > HOT:
                waiter.call_stand_ins()
            is_late = waiter and waiter.left <= 0
            return not (is_late or self.interpreted > TOO_HOT or self.store.has(signature))

        result = interpret(self.store.dispatcher, arguments, going)
        if result is NotImplemented:
            (self.here if self.store.has(signature) else self.obtain)(signature)
            return self.store.dispatcher(*arguments)
        order()
        return result

    def obtain(self, signature: Any) -> Any:
        with waiting_for(self.store.name):
            if (waiter := WAITER.get()) and waiter.is_hurried:
                from .background import wait_for

                wait_for(self.store, signature, waiter)
            entry_point = self.here(signature)
        self.store.compiled(signature)
        return entry_point

    def here(self, signature: Any) -> Any:
        from numba import NumbaError

        nested, _thread.compiling = _thread.compiling, True
        try:
            return self.usual(signature)
        except NumbaError:  # about the kernel itself
            raise
        except Exception:
            self.store.give_way()
            return self.usual(signature)
        finally:
            _thread.compiling = nested
