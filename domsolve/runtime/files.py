"""Output files appear whole or not at all, and never take the place of a file that is in use."""

import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from ..errors import InputError

_INPUTS: set[tuple[int, ...]] = set()


def _identity(file: int | Path) -> tuple[int, ...] | None:
    """The same under every name of a file, until it is changed."""
    with suppress(OSError):
        facts = os.stat(file)
        return facts.st_dev, facts.st_ino, facts.st_size, facts.st_mtime_ns
    return None


def note_input(file: IO[Any]) -> None:
    """No output of this process will replace that file."""
    with suppress(OSError, AttributeError):  # it need not be a file at all
        if identity := _identity(file.fileno()):
            _INPUTS.add(identity)


def check_outputs(*paths: Any) -> None:
    """Raises unless each can be written without loss. Call it before the work, too."""
    taken = set()
    for path in paths:
        if not isinstance(path, str | os.PathLike) or path in ("", "-") or not Path(path).name:
            raise InputError(f"expected the name of a file to write, not {path!r}")
        real = Path(os.path.realpath(path))
        if (identity := _identity(real)) and not real.is_file():
            raise InputError(f"{path} is not a regular file")
        if identity in _INPUTS:
            raise InputError(f"{path} is an input, and would be overwritten; choose another name")
        if real in taken or (identity and identity in (_identity(1), _identity(2))):
            raise InputError(f"{path} is named for two outputs; choose another name for one")
        taken.add(real)
        with _naming(path):
            if identity:
                real.open("ab").close()
            tempfile.TemporaryFile(dir=real.parent).close()


@contextmanager
def _naming(path: Any) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"can't write {path}: {error.strerror or error}") from None


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A draft, which takes the file's place once it is safely on the disk."""
    check_outputs(path)
    real = Path(os.path.realpath(path))
    draft = real.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with _naming(path):
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(real.stat().st_mode))
            draft.replace(real)
    finally:
        with suppress(OSError):
            draft.unlink()
