"""What the user asked, validated and turned into arrays over the graph's vertices."""

from .distances import FAR
from .limits import Limit
from .problem import Problem, ProblemLike, as_problem
from .values import whole

__all__ = ["FAR", "Limit", "Problem", "ProblemLike", "as_problem", "whole"]
