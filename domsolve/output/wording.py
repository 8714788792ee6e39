"""A result's value in words, for reports and for the titles of pictures."""

from decimal import Decimal
from typing import Any

from ..result import Result, Status


def number(value: Any) -> str:
    return (
        "-" if value is None else format(value, "f") if isinstance(value, Decimal) else str(value)
    )


def verdict(result: Result) -> str:
    bound = f"; the proven bound is {number(result.bound)}" * (result.bound is not None)
    return {
        Status.OPTIMAL: f"{number(result.value)} (proven optimal)",
        Status.FEASIBLE: f"{number(result.value)} (not proven{bound})",
        Status.INFEASIBLE: "none (proven infeasible)",
        Status.UNKNOWN: f"unknown (no solution found{bound})",
    }[Status(result.status)]
