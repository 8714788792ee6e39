"""A light kernel that is run as Python does just what its machine code does."""

import copy
import pkgutil
from collections import Counter
from importlib import import_module

import networkx as nx
import numpy as np
import pytest
from connected import connected_cases
from covers import cover_of
from hidden import random_forts
from hypothesis import given, settings
from hypothesis import strategies as st
from numba.core.registry import CPUDispatcher
from problems import cases

import domsolve as ds
from domsolve.dispatch.stream import solve_lines
from domsolve.errors import InputError
from domsolve.formats.source import Text
from domsolve.formats.table import Table
from domsolve.model.compiling.breadth_first import link_columns, spread_supply
from domsolve.model.components import components
from domsolve.runtime.arrays import grown
from domsolve.runtime.cache import twins


def plain(value):
    if isinstance(value, np.ndarray):
        return type(value), value.dtype, value.shape, value.tobytes()
    return [plain(part) for part in value] if isinstance(value, tuple) else value


def light_kernels():
    for module in pkgutil.walk_packages(ds.__path__, "domsolve."):
        name = module.name.removeprefix("domsolve.")
        if name.startswith(tuple(start.rpartition(".")[0] for start in twins.LIGHT)):
            for value in vars(import_module(module.name)).values():
                store = getattr(getattr(value, "compile", None), "store", None)
                if store and store.name.startswith(twins.LIGHT):
                    yield value


@pytest.fixture
def compared(monkeypatch):
    """Each call of a light kernel is also made of its twin. Counts those calls."""
    calls, differing = Counter(), set()

    class Compared(CPUDispatcher):
        def __call__(self, *arguments):
            copies = copy.deepcopy(arguments)
            theirs = twins.interpret(self, copies, lambda: True)
            ours = super().__call__(*arguments)
            calls[self.__name__] += 1
            if plain((theirs, copies)) != plain((ours, arguments)):
                differing.add(self.compile.store.name)
            return ours

    for kernel in light_kernels():
        monkeypatch.setattr(kernel, "__class__", Compared)
    yield calls
    assert not differing


def test_every_light_kernel_has_a_twin():
    assert all(callable(twins.translated(kernel)) for kernel in light_kernels())


def test_readers_agree(compared):
    pieces = ["a", "é", "7", "255", "99999999999", " ", ",", '"', "#", "\n"]

    @given(st.lists(st.sampled_from(pieces), max_size=30), st.sampled_from(["", ","]))
    def read(pieces, delimiter):
        try:
            table = Table.of(Text("t", "".join([*pieces, "\n"]).encode()), delimiter)
        except InputError:
            return
        assert len(table.texts(table.fields())[0]) <= len(table.integers)

    read()
    solve_lines(b"A_\nIheA@GUAo\n~!\n", ds.Problem(ds.load("path:1")))
    assert {"split_fields", "read_integers", "number_texts", "adjacency_masks"} <= set(compared)


def test_models_reductions_and_the_checker_agree(compared):
    @settings(max_examples=4 * settings.default.max_examples)
    @given(cases(most=9) | cases(["dominating", "total"], 14, True, True) | connected_cases(10))
    def solve(case):
        try:
            ds.solve(case.problem, "cpsat", workers=1)
        except ds.UnsupportedError:
            return

    solve()
    for spec, variant in (
        ("grid:5,9", "2-packing"),
        ("cycle:70", "dominating"),
        ("path:70", "total"),
    ):
        ds.solve(ds.Problem(ds.load(spec), variant), "cpsat", workers=1)
    ds.solve(ds.load("king:6,7"), "cpsat", workers=1)
    ds.solve(ds.Problem(ds.load("king:7"), "independent-set"), "cpsat", workers=1, reduce=False)
    ds.solve(ds.Problem(ds.load("path:70"), radius=2, outside={0: 1}), "forest")
    halves = {"candidates": range(0, 20, 2), "targets": range(1, 20, 2)}
    ds.solve(ds.Problem(ds.load("cycle:20"), **halves), "cpsat", workers=1)
    roads = nx.grid_2d_graph(4, 5)
    nx.set_edge_attributes(roads, {e: 1 + i % 3 for i, e in enumerate(roads.edges)}, "metres")
    for options in ({"length": "metres", "radius": 3}, {"variant": "power"}):
        ds.solve(ds.Problem(roads, **options), "cpsat", workers=1)
    assert components(cover_of(ds.Problem(nx.Graph([(0, 3), (1, 2), (2, 4)])))).any()
    assert ds.solve(ds.load("queen:9"), "backtrack", workers=1).value == 5
    wanted = """start_greedily apply_rules fold_paths write_rows unfold
        walk_balls walk_lengths spread_supply
        link_columns count_within nearest_sources two_nearest propagate count_components
        find_cuts rectangles match
        compare_with_neighbours mark_cut_vertices drop_outdone grow cover_by_cliques peel"""
    assert [name for name in wanted.split() if not compared[name]] == []


def test_forts_agree(compared):
    @given(st.integers(0, 10**6))
    def ask(seed):
        forts = random_forts(seed, 20)
        sets = np.random.default_rng(seed).random((3, len(forts.weight))) < 0.2
        forts.missed(sets[0]), forts.repair(sets[1]), forts.accepted(sets)
        forts.replaceable(forts.weight), forts.indispensable()

    ask()
    assert {"hide", "small_forts", "complete", "thin_out", "judge"} <= set(compared)


def test_listings_agree(compared, cli):
    @given(cases(["dominating", "total", "independent-set"], plain=True), st.booleans())
    def listing(case, minimal):
        list(ds.solutions(ds.Problem(case.graph, case.variant, minimal=minimal), optimal=False))

    listing()
    assert cli("enumerate cycle:5 --all")[1].count("\n") == 21
    assert {"next_sets", "all_valid", "write_sets"} <= set(compared)


def test_a_twin_adds_in_64_bits_as_numba_does():
    arcs = np.array([0, 1, 1]), np.array([1], np.int32)
    arguments = arcs, np.array([127, 127], np.int8), np.arange(2)
    assert twins.interpret(spread_supply, arguments, lambda: True).tolist() == [127, 127]


def test_a_twin_that_is_given_up_leaves_its_arguments_as_they_were(monkeypatch):
    monkeypatch.setattr(twins, "GLANCE", -1)
    lists, root = (np.array([0, 2, 4]), np.arange(4, dtype=np.int32)), np.arange(4)
    assert twins.interpret(link_columns, (lists, False, root), lambda: root[1]) is NotImplemented
    assert root.tolist() == [0, 1, 2, 3]
    huge = np.zeros(twins.MOST_ENTRIES + 1, np.int8)
    assert twins.interpret(grown, (huge, 1), lambda: True) is NotImplemented
