"""`help` is enough: each public name says what it takes and gives, and has an example."""

import enum
import inspect
import re
import typing

import pytest

import domsolve as ds
from domsolve.checking.certificates import CertificateVerdict
from domsolve.checking.definitions import Verdict
from domsolve.dispatch.cross_check import CrossCheck
from domsolve.families import FAMILIES
from domsolve.formats import FORMATS
from domsolve.variants import VARIANTS

RETURNED = [Verdict, CertificateVerdict, CrossCheck, typing.get_type_hints(ds.backbone)["return"]]
PARTLY_PUBLIC = {
    ds.Graph: "from_edges from_matrix from_networkx from_sets from_table"
    " number_of_edges to_networkx",
    ds.Problem: "",
}


def members(thing):
    if thing in PARTLY_PUBLIC:
        return PARTLY_PUBLIC[thing].split()
    return [
        name
        for name, member in vars(thing).items()
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, property))
    ]


PUBLIC = {thing.__name__: thing for thing in [*(getattr(ds, n) for n in ds.__all__), *RETURNED]}
PUBLIC |= {
    f"{name}.{member}": getattr(thing, member)
    for name, thing in PUBLIC.items()
    for member in members(thing)
}
FUNCTIONS = {name: thing for name, thing in PUBLIC.items() if inspect.isroutine(thing)}
FUNCTIONS["Problem"] = ds.Problem.__init__


def parameters(thing):
    """Of a class, those of its own constructor, or its members."""
    if isinstance(thing, enum.EnumType):
        return list(thing.__members__)
    if isinstance(thing, property) or thing is ds.Graph:  # whose constructor is private
        return []
    if inspect.isclass(thing) and not {"__init__", "__new__"} & set(vars(thing)):
        return []
    return [name for name in inspect.signature(thing).parameters if name != "self"]


@pytest.mark.parametrize("thing", PUBLIC.values(), ids=PUBLIC)
def test_a_public_name_describes_each_parameter_and_has_an_example(thing):
    text = inspect.cleandoc(thing.__doc__)
    described = re.findall(r"(?m)^    \*?(\w+)(?: \(.*?\))?: \S", text)
    assert [name for name in parameters(thing) if name not in described] == []
    assert ">>> " in text.partition("\nExamples:\n")[2]
    assert "docs/" not in text


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_types_and_says_what_it_returns(name):
    types = dict(FUNCTIONS[name].__annotations__)
    if types.pop("return") not in (None, "None"):
        assert re.search(r"(?m)^ *(Returns|Yields):$", FUNCTIONS[name].__doc__)
    assert not {"Any", typing.Any} & set(types.values())


@pytest.mark.parametrize(
    "thing, names", [(ds, ds.__all__), (ds.Problem, VARIANTS), (ds.load, [*FORMATS, *FAMILIES])]
)
def test_a_list_of_names_in_a_docstring_is_whole(thing, names):
    assert [name for name in names if not re.search(f"`{name}[`:]", thing.__doc__)] == []
