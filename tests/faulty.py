"""Backends that go wrong, in a module that a child process can import."""

import os

import numpy as np

from domsolve.backends.base import Backend
from domsolve.model.cover import Cover


class Faulty(Backend):
    summary, forms = "goes wrong", (Cover,)


class Overclaims(Faulty):
    def solve(self, model, run):
        run.offer(np.ones(len(model), bool))
        run.prove()


class Invalid(Faulty):
    def solve(self, model, run):
        run.offer(np.zeros(len(model), bool))


class BadBound(Faulty):
    def solve(self, model, run):
        run.prove(len(model) // 2)


class Infeasible(Faulty):
    def solve(self, model, run):
        run.prove()


class Crashes(Faulty):
    isolated = True

    def solve(self, model, run):
        os._exit(9)


class OutOfMemory(Faulty):
    def solve(self, model, run):
        raise MemoryError


class OnlyBounds(Faulty):
    isolated = True

    def solve(self, model, run):
        run.prove(5)
