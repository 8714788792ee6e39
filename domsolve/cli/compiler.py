"""The detached process that compiles for runs that do not wait. It is not a command."""

import os
import sys
from pathlib import Path


def main(orders: Path) -> None:
    from ..runtime.cache.background import URGENT, WANTED, serve
    from ..runtime.cache.waiting import ON_COMPILING, compile_here
    from .warm import everyday

    def orders_first() -> None:
        if not orders.exists():  # the cache has been thrown away
            os._exit(0)
        ON_COMPILING.clear()
        serve(orders, (URGENT,), linger=0)
        ON_COMPILING.append(orders_first)

    compile_here()
    serve(orders)
    if (orders / WANTED).exists():  # that run never got to ask for its later kernels
        os.nice(10)
        ON_COMPILING.append(orders_first)
        everyday()
        ON_COMPILING.clear()
        serve(orders, linger=0)
        (orders / WANTED).unlink(missing_ok=True)


if __name__ == "__main__":
    if not os.fork():  # the run waits only for this first process, and is left with no child
        main(Path(sys.argv[1]))
    os._exit(0)
