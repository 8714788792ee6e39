"""Branch and bound for maximal coverage, and for covering a share.

The relaxation of these problems is nearly whole, so most of the work is at the root. There, rounds
of the relaxation alternate with a local search that starts from its fractional solution. Reduced
profits fix most sites, after which more rows are equal and more sites are dominated. A depth-first
search settles the rest, while the local search keeps a part of the time.
"""

import math

from ...engine.base import Backend
from ...engine.parameters import Parameters, parameter
from ...engine.run import Run, Settings
from ...model.cover import Cover
from ...model.partial import as_partial


class Tuning(Parameters):
    root_rounds = parameter(40, "the most rounds of the relaxation before branching", 2)
    root_iterations = parameter(30, "in the first round at the root", 4, least=1)
    node_iterations = parameter(16, "in a round at any other node", 4, least=1)
    passes = parameter(6, "of the local search, after a round at the root", 1, off=0)


class Coverage(Backend[Cover]):
    summary = "native branch and bound for coverage and shares"
    specialised = True
    forms, parameters, reduces = (Cover,), Tuning, False
    examples = (("grid:9,9", {"share": 0.95}),)

    def refusal(self, model: Cover, settings: Settings) -> str | None:
        if not as_partial(model):
            return "it takes only coverage or a share, with one limit and no demands or conflicts"
        return None

    def solve(self, model: Cover, run: Run) -> None:
        from .search import Search

        whole = as_partial(model)
        assert whole
        search = Search(whole, run)
        search.work_at_root()
        search.branch(math.inf)
