"""Compiled kernels on disk, filed under a digest of every source that went into them."""

import os
import pickle
import sys
import time
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from .sources import PACKAGE, digest, sources_digest

KEPT_SECONDS = 30 * 86_400  # of an entry that another version wrote


def folders() -> list[Path]:
    """Where kernels are looked for. A new one goes into the first that can be written to."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "domsolve")
    if not (chosen := os.environ.get("NUMBA_CACHE_DIR")):
        return [PACKAGE / "runtime" / "__pycache__", home]
    shared = Path(chosen, "domsolve").absolute()
    is_anothers = os.path.isdir(shared) and not os.access(shared, os.W_OK)
    return [shared, home] if is_anothers else [shared]


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


@cache
def machine() -> list[object]:
    """What machine code depends on, besides its source."""
    import numba
    from llvmlite import binding

    asked = ("NUMBA_BOUNDSCHECK", "NUMBA_OPT", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")
    python = sys.version_info[:2], getattr(sys, "abiflags", ""), sys.platform
    processor = [binding.get_process_triple(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # LLVM can't tell on every system
        processor.append(binding.get_host_cpu_features().flatten())
    if "NUMBA_CPU_NAME" in os.environ and "NUMBA_CPU_FEATURES" in os.environ:
        del processor[1:]  # the code is then for any processor that has those
    return [python, numba.__version__, processor, *map(os.environ.get, asked)]


class Store:
    """What is kept of one kernel."""

    def __init__(self, dispatcher: Any) -> None:
        function, self.dispatcher = dispatcher.py_func, dispatcher
        self.name = f"{function.__module__.removeprefix('domsolve.')}.{function.__name__}"
        self.sources = sources_digest(function.__module__)
        self.edition = f"{self.name}-{self.sources[:8]}-"

    def key(self, signature: Any, *more: object) -> str:
        fields = [getattr(kind, "fields", None) for kind in signature]  # of named tuples
        return self.edition + digest(self.sources, signature, fields, machine(), more)

    def has(self, signature: Any) -> bool:
        raise NotImplementedError

    def compiled(self, signature: Any) -> None:
        """Told once the dispatcher has compiled, and saved, a signature that was missing."""

    def give_way(self) -> None:
        """After a failure: see to it that the next attempt to compile does not meet it again."""
        raise NotImplementedError


class OwnStore(Store):
    """Takes the place of the dispatcher's cache, and so rests on numba's private names.

    It also reads folders that it can't write to, which numba doesn't. Each signature has an index
    of its own: processes that share one can swap each other's code.
    """

    cache_path = None

    def __init__(self, dispatcher: Any) -> None:
        from numba.core.caching import IndexDataCacheFile
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys
        from numba.core.serialize import dumps

        super().__init__(dispatcher)
        self.files, self.dumps, self.rebuild = IndexDataCacheFile, dumps, CompileResult._rebuild
        self.start_runtime, self.context = rtsys.initialize, dispatcher.targetctx
        self.usual, dispatcher._cache = dispatcher._cache, self

    def entry(self, folder: Path, signature: Any) -> Any:
        key = self.key(signature, self.context.codegen().magic_tuple())
        return self.files(str(folder), key, key)

    def read(self, signature: Any) -> bytes | None:
        for folder in folders():
            with suppress(Exception):  # a damaged entry is compiled again
                checksum, payload = self.entry(folder, signature).load(0)
                if zlib.crc32(payload) == checksum:
                    return bytes(payload)
        return None

    def has(self, signature: Any) -> bool:
        return self.read(signature) is not None

    def give_way(self) -> None:
        self.dispatcher._cache = self.usual

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Leaves out the import of numba's compiler, which is a third of a short command's time.

        Compiled code needs only the runtime, as long as it hashes no text.
        """
        with suppress(Exception):
            if payload := self.read(signature):
                self.start_runtime(context)
                return self.rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals and (folder := writable_folder()):
                self.forget_old(folder)
                entry, payload = self.entry(folder, signature), self.dumps(result._reduce())
                entry.flush()
                entry.save(0, (zlib.crc32(payload), payload))

    def forget_old(self, folder: Path) -> None:
        """Only what came from other sources. Other processors and Pythons may use the rest."""
        for path in folder.glob(f"{self.name}-*.nb[ic]"):
            with suppress(OSError):
                is_stale = not path.name.startswith(self.edition)
                if is_stale and path.stat().st_mtime < time.time() - KEPT_SECONDS:
                    path.unlink()

    def flush(self) -> None:
        """numba calls this to recompile. An entry's name already changes with its sources."""


class NumbaStore(Store):
    """numba's own cache, in a folder for each digest. It is slower to load, but it is public."""

    def __init__(self, dispatcher: Any) -> None:
        import numba

        super().__init__(dispatcher)
        home, config = writable_folder(), vars(numba.config)
        self.folder = home and home / f"{self.name}-{digest(self.sources, machine())}"
        if self.folder and "CACHE_DIR" in config:  # any other place could be stale
            usual, config["CACHE_DIR"] = config["CACHE_DIR"], str(self.folder)
            with suppress(Exception):
                self.folder.mkdir(exist_ok=True)
                dispatcher.enable_caching()
            config["CACHE_DIR"] = usual

    def has(self, signature: Any) -> bool:
        return bool(self.folder and os.path.exists(self.folder / self.key(signature)))

    def compiled(self, signature: Any) -> None:
        with suppress(OSError):
            if self.folder:
                (self.folder / self.key(signature)).touch()

    def give_way(self) -> None:
        for path in self.folder.rglob("*.nb[ic]") if self.folder else ():
            with suppress(OSError):
                path.unlink()
