"""A certificate on its way to its files."""

import gzip
import lzma
import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ..runtime.files import replacing

# The quickest settings. Both formats let streams follow one another in a file.
PACKERS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 1, file, mtime=0),
    ".xz": lambda file: lzma.LZMAFile(file, "wb", preset=0),  # noqa: SIM115
}


class Spool:
    """Text on its way to a file, compressed as the name asks. Meanwhile it has no name at all."""

    def __init__(self, path: Path, stack: ExitStack) -> None:
        self.folder, packer = path.resolve().parent, PACKERS.get(path.suffix.lower())
        self.file = stack.enter_context(tempfile.TemporaryFile(dir=self.folder))  # noqa: SIM115
        self.stream = stack.enter_context(packer(self.file)) if packer else self.file

    def write(self, text: bytes) -> None:
        self.stream.write(text)

    def write_lines(self, lines: Iterable[str], poll: Callable[[], object]) -> None:
        lines = iter(lines)
        while some := list(islice(lines, 10_000)):
            self.write("\n".join([*some, ""]).encode())
            poll()

    def copy_to(self, target: IO[bytes]) -> None:
        if self.stream is not self.file:
            self.stream.close()
        self.file.seek(0)
        shutil.copyfileobj(self.file, target, 1 << 20)


def publish(files: dict[Path, list[Spool]]) -> None:
    """Replace each file by its spools, end to end, once all are safely on the disk."""
    with ExitStack() as stack:
        for path, spools in files.items():
            draft = stack.enter_context(replacing(path))
            for spool in spools:
                spool.copy_to(draft)
            draft.flush()
