"""Whole commands on an empty kernel cache, beside a whole process with a hand-written model."""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path

import domsolve as ds

from .common import figure, print_row, timed, timed_cold

CAP = 60
COMMANDS = [
    ("GRID", "dominating"),
    ("queen:11", "dominating"),
    ("grid:8,8", "roman"),
    ("GRID", "power"),
    ("GRID", "connected"),
]
BY_HAND = """
import json, sys
from ortools.sat.python import cp_model

near, variant = json.load(open(sys.argv[1])), sys.argv[2]
model, n = cp_model.CpModel(), len(near)
x = [model.new_bool_var("") for _ in near]
cost, other_ways = sum(x), [[] for _ in near]
if variant == "roman":  # x has the twos
    other_ways = [[model.new_bool_var("")] for _ in near]
    cost = 2 * cost + sum(one for (one,) in other_ways)
if variant == "power":  # u may observe v once all else around u is observed
    time = [model.new_int_var(0, n, "") for _ in near]
    for u, v in ((u, v) for u in range(n) for v in near[u]):
        other_ways[v].append(forces := model.new_bool_var(""))
        for w in {u, *near[u]} - {v}:
            model.add(time[w] < time[v]).only_enforce_if(forces)
if variant == "connected":  # a root sends a unit of flow to each chosen vertex
    root = [model.new_bool_var("") for _ in near]
    flow = {(u, v): model.new_int_var(0, n, "") for u in range(n) for v in near[u]}
    model.add_exactly_one(root)
    for v in range(n):
        arriving, leaving = sum(flow[u, v] for u in near[v]), sum(flow[v, u] for u in near[v])
        model.add(arriving + leaving <= 2 * n * x[v])
        model.add(arriving - leaving + n * root[v] >= x[v])
for v in range(n):
    model.add_bool_or([x[v], *(x[u] for u in near[v]), *other_ways[v]])
model.minimize(cost)
solver = cp_model.CpSolver()
solver.parameters.num_workers, solver.parameters.linearization_level = 2, 2
solver.parameters.extra_subsolvers.append("max_lp")
assert solver.solve(model) == cp_model.OPTIMAL
print(round(solver.objective_value))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grid", type=Path, help="a power grid, such as MATPOWER's case118.m")
    parser.add_argument("--cap", type=float, default=CAP, help="seconds for each process")
    args = parser.parse_args()
    print_row("command", "value", "first time", "CP-SAT by hand", header=True)
    for name, variant in COMMANDS:
        graph = args.grid if name == "GRID" else name
        flags = {"dominating": [], "connected": ["--connected"]}.get(
            variant, ["--variant", variant]
        )
        ours = timed_cold(["solve", graph, *flags, "--json"], args.cap)
        with tempfile.TemporaryDirectory() as folder:
            near = Path(folder, "graph.json")
            near.write_text(json.dumps(list(ds.load(graph).neighbours)))
            theirs = timed([sys.executable, "-c", BY_HAND, near, variant], args.cap, 2)
        values = {json.loads(ours.out)["value"]} if ours.code == 0 else set()
        values |= {int(theirs.out)} if theirs.code == 0 else set()
        assert len(values) <= 1, f"the optima differ: {values}"
        seconds = (figure(run.seconds if run.code == 0 else None) for run in (ours, theirs))
        line = " ".join(["solve", os.path.basename(graph), *flags])
        print_row(f"`{line}`", min(values, default="-"), *seconds)


if __name__ == "__main__":
    os.environ["DOMSOLVE_BACKGROUND_COMPILE"] = "0"  # this process leaves no compiler running
    main()
