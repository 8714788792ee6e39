"""A run that can't wait for the reader's kernels reads small files without them."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import MonkeyPatch

from domsolve.errors import CompilingError, InputError
from domsolve.formats import text_kernels as native
from domsolve.formats.source import Text
from domsolve.formats.table import Table
from domsolve.runtime.clock import Clock
from domsolve.runtime.threads import held_to


def read(data, delimiter):
    try:
        table = Table.of(Text("t", data), delimiter)
    except InputError as error:
        return str(error)
    numbers, texts = table.texts(table.fields())
    arrays = table.begin, table.end, table.first, table.line, table.integers, numbers
    return [(array.dtype, array.tolist()) for array in arrays], texts


def missing(kernel):
    def call(*_):
        raise CompilingError

    call.py_func = kernel.py_func
    return call


PIECES = ["a", "é", "7", "255", "99999999999", " ", ",", '"', "#", "\n"]


@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from(["", ","]))
def test_it_reads_the_same(pieces, delimiter):
    data = "".join([*pieces, "\n"]).encode()
    expected = read(data, delimiter)
    with MonkeyPatch.context() as patch, held_to(Clock(5)):
        patch.setenv("DOMSOLVE_BACKGROUND_COMPILE", "1")
        for name in ("split_fields", "read_integers", "number_texts"):
            patch.setattr(native, name, missing(getattr(native, name)))
        assert read(data, delimiter) == expected
