"""What happens when a kernel is called with types that it has no code for yet."""

import threading
from contextlib import suppress
from typing import Any

from .store import NumbaStore, OwnStore, Store
from .waiting import WAITER, waiting_for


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

    def __call__(self, signature: Any) -> Any:
        if _thread.compiling or self.store.has(signature):
            return self.here(signature)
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
