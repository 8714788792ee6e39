"""The compiled model in the formats of other solvers."""

import json
import tempfile
from pathlib import Path
from typing import Any

from ..errors import InputError, UnsupportedError
from ..model.compile import Compiled, Forms
from ..model.cover import Cover
from ..model.inequalities.linear import Linear, linearize
from ..problem import Problem
from ..runtime.clock import Clock
from ..runtime.threads import start

ENDINGS = {"lp": "\nEnd", "mps": "\nENDATA"}
COMMENT_MARKS = {"lp": "\\", "mps": "*", "cnf": "c", "wcnf": "c"}


def export(problem: Problem, format: str) -> str:
    forms = Forms(problem, Clock())
    if problem.kind.propagates:
        raise UnsupportedError(
            f"{problem.variant} has a constraint for every fort, too many to write down"
        )
    # Each solution of the model must spell one answer, with its value.
    compiled = (None if problem.connected else forms.exact_cover) or forms.labelling
    model: Any = compiled.model
    if problem.kind.is_partition or getattr(model, "test", None):
        raise UnsupportedError(
            "this problem is solved as a series of models, so there is no one model to export"
        )
    if format.endswith("cnf") and problem.connected:
        raise UnsupportedError("connectivity can be exported only as lp or mps")
    linear = linearize(model, for_clauses=format.endswith("cnf"))
    notes, body = (_clauses if format.endswith("cnf") else _program)(
        problem, compiled, linear, format
    )
    lines = [f"{problem.variant}, written by domsolve", *notes, *_legend(problem, compiled, linear)]
    return "".join(f"{COMMENT_MARKS[format]} {line}\n" for line in lines) + body


def _legend(problem: Problem, compiled: Compiled, linear: Linear) -> list[str]:
    names = [json.dumps(str(label))[:200] for label in problem.graph.labels]
    if compiled.ends is not None:
        pairs = enumerate(compiled.ends.tolist(), 1)
        return [f"vertices {names[u]} and {names[v]} are paired if x{x} = 1" for x, (u, v) in pairs]
    if isinstance(compiled.model, Cover):
        settled, lines = compiled.lift(linear.assignment(lambda _: False)).tolist(), []
        for name, columns, label in zip(names, compiled.columns.T.tolist(), settled, strict=True):
            if compiled.labels:
                layers = zip(compiled.labels, columns, strict=True)
                cases = [f"{value} if x{c + 1} = 1" for value, c in layers if c >= 0]
                lines.append(f"vertex {name} has label {', '.join([*cases, f'else {label}'])}")
            elif columns[0] >= 0:
                lines.append(f"vertex {name} is chosen if x{columns[0] + 1} = {1 - label}")
            else:
                lines.append(f"vertex {name} is chosen {'always' if label else 'never'}")
        return lines
    model: Any = compiled.model
    return [
        f"vertex {name} has label {model.shown[label]} if x{abs(x)} = {int(x > 0)}"
        for name, row, allowed in zip(names, linear.choices, model.allowed, strict=True)
        for label, x in enumerate(row)
        if allowed[label]
    ]


def _program(
    problem: Problem, compiled: Compiled, linear: Linear, format: str
) -> tuple[list[str], str]:
    """The objective is the user's value."""
    from ..backends.scip import build

    program, _, constant = build(linear)
    unit = float(problem.weights.unit)
    objective = (
        program.getObjective() * (compiled.scale * unit)
        + (compiled.offset + compiled.scale * constant) * unit
    )
    program.setObjective(objective, "maximize" if compiled.scale < 0 else "minimize")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{format}")
        program.writeProblem(str(path), verbose=False)
        text = path.read_text()
    if not text.rstrip().endswith(ENDINGS[format]):  # SCIP ignores a write that fails
        raise InputError(f"no room for the model in {tempfile.gettempdir()}; set TMPDIR to another")
    return [], text


def _clauses(
    problem: Problem, compiled: Compiled, linear: Linear, format: str
) -> tuple[list[str], str]:
    from ..model.inequalities.cnf import weighted_formula

    # PySAT's encoders take over Ctrl-C if they run on the main thread.
    formula, unit = start(lambda: weighted_formula(linear)).result(), problem.weights.unit
    hard = [" ".join(map(str, (*clause, "0\n"))) for clause in formula.hard]
    if format == "cnf":
        return [
            "any solution satisfies this: there is no objective"
        ], f"p cnf {formula.nv} {len(hard)}\n{''.join(hard)}"
    soft = [
        (weight * unit.numerator, clause[0])
        for weight, clause in zip(formula.wght, formula.soft, strict=True)
    ]
    constant = (compiled.offset + compiled.scale * linear.offset) * unit.numerator
    if compiled.scale > 0 and constant > 0:  # the variable after the model's own is always true
        soft, constant = [*soft, (constant, -(linear.variables + 1))], 0
    top = sum(weight for weight, _ in soft) + 1
    lines = [f"{top} {clause}" for clause in hard] + [
        f"{weight} {literal} 0\n" for weight, literal in soft
    ]
    note = f"value = ({constant} {'+' if compiled.scale > 0 else '-'} cost) / {unit.denominator}"
    return [note], f"p wcnf {formula.nv} {len(lines)} {top}\n{''.join(lines)}"
