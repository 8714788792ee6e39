"""As much of MATLAB's language as a MATPOWER case needs: statements, matrices and arithmetic."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from ...source import Text

_NOT_CODE = re.compile(
    r"""'(?<![\w)\]}.']')[^'\n]*+(?:''[^'\n]*+)*+'|"[^"\n]*"|[%#].*|\.\.\..*\n"""
)
_JOINED = "\r"  # stands for a line break that ends no statement and no row
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}
FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "acos")}


class Statement(NamedTuple):
    line: int
    target: str  # what stands before the =, if there is one
    value: str
    is_certain: bool  # it is in no loop or condition


def statements(text: Text) -> Iterator[Statement]:
    blocks = 0.0
    for line, code in _split(text):
        word = re.split(r"\W", code, maxsplit=1)[0]
        if word in ("if", "for", "parfor", "while", "switch", "try", "do"):
            blocks += 1
        elif re.fullmatch(r"end(if|for|while|switch|_try_catch)?|until", word):
            blocks = max(blocks - 1, 0)
        elif word == "return":
            blocks = math.inf
        if word != "function":
            sides = re.split(r"(?<![=<>~!])=(?!=)", code, maxsplit=1)
            yield Statement(line, "".join(sides[:-1]).strip(), sides[-1].lstrip(), not blocks)


def _split(text: Text) -> Iterator[tuple[int, str]]:
    lines, depth = text.data.decode().split("\n"), 0
    for number, content in enumerate(lines):  # comments in blocks, which nest
        depth += content.strip() in ("%{", "#{")
        if depth:
            lines[number], depth = "", depth - (content.strip() in ("%}", "#}"))
    stand_ins = {"'": "''", '"': "''", ".": _JOINED}
    code = _NOT_CODE.sub(lambda found: stand_ins.get(found[0][0], ""), "\n".join(lines)) + "\n"
    depth, start, line = 0, 0, 1
    for mark in re.finditer(r"[][(){};,\n]", code):
        depth = max(depth + (mark[0] in "[({") - (mark[0] in "])}"), 0)
        if not depth and mark[0] in ";,\n":
            if piece := code[start : mark.start()].strip():
                yield line, piece
            line, start = line + _breaks(code[start : mark.end()]), mark.end()
    if depth:
        raise text.error("a bracket is never closed; is the file cut short?", line)


def _breaks(code: str) -> int:
    return code.count("\n") + code.count(_JOINED)


def matrix(text: Text, statement: Statement) -> list[tuple[int, list[str]]] | None:
    """Each row's line and cells, if the value is a matrix that is written out."""
    if not (found := re.fullmatch(r"\s*\[([^][]*)\]", statement.value)):
        return None
    rows: list[tuple[int, list[str]]] = []
    line = statement.line
    for piece in re.findall(r"[^;\n]*[;\n]", found[1] + ";"):
        if cells := piece.replace(",", " ").rstrip(";").split():
            rows.append((line, cells))
            if re.search(r"[-+*/^]\s|\s\.?[*/^]|:", piece):  # the cells are not where they seem
                return None
            if "," in piece and re.search(r"\d,\d", piece) and re.search(r"\d[ \t]+\d", piece):
                raise text.error("MATLAB has no decimal commas; write points", line)
            if len(cells) != len(rows[0][1]):
                wanted = f"{len(rows[0][1])} columns, as above"
                raise text.error(f"expected {wanted}, found {len(cells)}", line)
        line += _breaks(piece)
    return rows


def scalar(code: str, names: Mapping[str, Any]) -> float:
    """The value of arithmetic on numbers, variables and functions. Else it raises ValueError."""

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(int() | float() as number):
                return float(number)
            case ast.BinOp(left, op, right):
                return _OPERATORS[type(op)](value(left), value(right))
            case ast.UnaryOp(op, operand):
                return _OPERATORS[type(op)](value(operand))
            case ast.Call(function, arguments, []):
                return float(names[ast.unparse(function)](*map(value, arguments)))
        return float(names[ast.unparse(node)])

    if len(code) > 200 or code.count("^") > 1:  # Python groups powers from the other side
        raise ValueError(code)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(code.replace("^", "**").split()), mode="eval")
        return value(tree.body)
    except (SyntaxError, LookupError, TypeError, ArithmeticError):
        raise ValueError(code) from None
