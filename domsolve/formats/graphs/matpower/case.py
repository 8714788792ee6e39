"""The tables of a case, as its code leaves them.

A case is a program. We follow code that sets cells to a number or scales whole columns, which is
how MATPOWER's own cases convert their units. Of any other change, we keep the line.
"""

import re
from collections.abc import Container
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from ...labels import whole_number
from ...numbers import is_number
from ...source import Text
from .matlab import FUNCTIONS, Statement, matrix, scalar, statements

# The names of the columns, as MATPOWER's caseformat has them. The last two tables are PowerModels'.
COLUMNS = {
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN"
    " QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
    "dcline": "",
    "switch": "",
    "storage": "",
}
_CONSTANTS = {
    name: number
    for names in (*COLUMNS.values(), "PQ PV REF NONE")
    for number, name in enumerate(names.split(), 1)
}
_TARGET = re.compile(rf"(?is)(?<![\w.])((?:\w+\.)?({'|'.join(COLUMNS)}))(?![\w.])\s*(.*)")
_INDEX = re.compile(r"(?s)\((.*),([^][(),]*|\s*\[[^][]*\]\s*)\)")
_INERT = (
    r"define_constants|clc|tic|toc|figure|end\w*|else|otherwise|try|catch|break|continue|return"
)
SAVE = "write the case out with MATPOWER's savecase"


class Row(NamedTuple):
    text: Text
    line: int
    cells: list[str]

    def number(self, column: int, default: int = 1) -> Decimal:
        if column >= len(self.cells):
            return Decimal(default)
        if not is_number(self.cells[column]):
            found = self.cells[column][:30]
            raise self.text.error(
                f"expected a number in column {column + 1}, found {found!r}", self.line
            )
        return Decimal(self.cells[column])

    def bus(self, column: int, known: Container[int] | None = None) -> int:
        cell = "".join(self.cells[column : column + 1])
        if (bus := whole_number(cell)) is None:
            raise self.text.error(f"expected a bus number, found {cell[:30]!r}", self.line)
        if known is not None and bus not in known:
            raise self.text.error(f"bus {bus} is not in the table of buses", self.line)
        return bus


class Case:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.tables: dict[str, list[Row]] = {}
        self.others: dict[str, int] = {}  # the case's other matrices, with their lines
        self.followed: list[int] = []  # the lines that changed a table
        self.lost: dict[tuple[str, int | None], int] = {}  # a column, or None for all; its line
        self.names: dict[str, Any] = FUNCTIONS | _CONSTANTS
        self.struct = "mpc"
        for statement in statements(text):
            found = _TARGET.search(statement.target)
            if found and found[3].count(")") <= found[3].count("("):  # else it is only an index
                self.assign(statement, found[1], found[2].lower(), found[3])
            elif self.may_change_all(statement):
                raise text.error(f"the case is computed by code; {SAVE}", statement.line)
            elif statement.target:
                self.remember(statement)

    def line_that_loses(self, table: str, *columns: int) -> int | None:
        """Where code that was not followed may change one of these columns."""
        return min(
            filter(None, (self.lost.get((table, c)) for c in (None, *columns))), default=None
        )

    def may_change_all(self, statement: Statement) -> bool:
        """A new value for the whole case may, as may a script or code in a string."""
        _, target, value, _ = statement
        if re.search(rf"(?<![\w.(]){self.struct}(?!\w|\.\w)", target):
            harmless = r"toggle_\w+\(.*" if self.tables else r"struct(\(\))?|\[\]"
            return not re.fullmatch(harmless, value)
        is_script = not target and re.fullmatch(rf"(?!({_INERT}|{self.struct})$)[A-Za-z]\w*", value)
        runs = re.match(r"(eval|evalc|run|load|source)\b(?!\s*[-+*/.])", value) and not target
        return bool(self.tables and (is_script or runs) and value not in self.names)

    def remember(self, statement: Statement) -> None:
        line, target, value, is_certain = statement
        if value.startswith("idx_"):  # it sets the names of the columns
            return
        owner, _, field = target.partition(".")
        if owner == self.struct and re.match(r"\[\s*[^]\s]", value):
            self.others[field] = line
        try:
            self.names[target] = scalar(value if is_certain else "", self.names)
        except ValueError:
            self.names[target] = None
        if not re.fullmatch(r"[\w.]*", target):  # as in `for k`, `[a, b]` or `a(2)`
            self.names |= dict.fromkeys(re.findall(r"[\w.]+", target.partition("(")[0]))

    def assign(self, statement: Statement, name: str, table: str, index: str) -> None:
        is_plain = statement.is_certain and statement.target.startswith(name)
        if is_plain and not index and table not in self.tables:
            if (rows := matrix(self.text, statement)) is not None:
                self.tables[table] = [Row(self.text, *row) for row in rows]
                self.names[name] = partial(self.cell, table)
                self.struct = name.rpartition(".")[0] or self.struct
                return
        columns: list[Any] = [None]
        with suppress(ValueError, LookupError):
            if (found := _INDEX.fullmatch(index)) and re.search(r"[^][\s']", statement.value):
                columns = self.indices(found[2], len(self.tables[table][0].cells), spare=30)
                if is_plain and callable(self.names.get(name)):
                    self.follow(name, table, found[1], columns, statement.value)
                    self.followed.append(statement.line)
                    return
        for column in columns:
            self.lost.setdefault((table, column), statement.line)

    def follow(self, name: str, table: str, which: str, columns: list[int], value: str) -> None:
        rows = [self.tables[table][i] for i in self.indices(which, len(self.tables[table]))]
        scaled = rf"{re.escape(name)}\(\s*{re.escape(which.strip())}\s*,([^()]*)\)\s*\.?([*/].*)"
        if found := re.fullmatch(scaled, value, re.DOTALL):
            if re.search(r"[-+]", re.sub(r"\([^()]*\)|\d[eE][-+]\d", "", found[2])):
                raise ValueError(value)  # a sum, and not a multiple
            factor = scalar(f"1{found[2]}", self.names)
            sources = self.indices(found[1], len(self.tables[table][0].cells))
            if self.line_that_loses(table, *sources):
                raise ValueError(value)
            values = [[float(row.cells[i]) * factor for i in sources] for row in rows]
        else:
            values = [[scalar(value, self.names)] * len(columns)] * len(rows)
        for row, numbers in zip(rows, values, strict=True):
            for column, number in zip(columns, numbers, strict=True):
                row.cells[column] = f"{number:.0f}" if number % 1 == 0 else f"{number:.9g}"

    def indices(self, code: str, count: int, spare: int = 0) -> list[int]:
        """From 0, for what MATLAB writes as `:`, `3`, `2:end` or `[PD, QD]`."""
        found: list[int] = []
        listed = re.fullmatch(r"\s*\[([\w\s,:]*)\]\s*", code)
        for part in listed[1].replace(",", " ").split() if listed else [code.strip()]:
            part = re.sub(r"\bend\b", str(count), "1:end" if part == ":" else part)
            ends = [scalar(end, self.names) for end in part.split(":")]
            if len(ends) > 2 or not all(1 <= end <= count + spare and end % 1 == 0 for end in ends):
                raise ValueError(code)
            found += range(int(ends[0]) - 1, int(ends[-1]))
        return found

    def cell(self, table: str, row: float, column: float) -> float:
        if min(row, column) < 1 or row % 1 or column % 1:
            raise ValueError(table)
        if self.line_that_loses(table, int(column) - 1):
            raise ValueError(table)
        return float(self.tables[table][int(row) - 1].cells[int(column) - 1])
