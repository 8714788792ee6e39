"""Results as text, for people and for programs."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from ..formats.labels import quoted
from ..graph import Board, Graph
from ..output.wording import number, verdict
from ..result import Progress, Result, in_order

MOST_SHOWN = 2000
WIDEST_BOARD = 40


def as_json(value: Any) -> str:
    """Like json.dumps, but a Decimal keeps all its digits."""
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{json.dumps(str(k))}: {as_json(v)}" for k, v in value.items()) + "}"
        )
    return format(value, "f") if isinstance(value, Decimal) else json.dumps(value, default=str)


def record(result: Result) -> dict[str, Any]:
    stats = dict(result.stats)
    shard = {"shard": stats.pop("shard")} if "shard" in stats else {}
    return {
        "status": result.status,
        "value": result.value,
        "bound": result.bound,
        "vertices": in_order(result.vertices),
        "labels": result.labels,
        "backend": result.backend,
        "seconds": round(result.seconds, 6),
        "stats": stats,
        **shard,
        **({"reason": result.reason} if result.reason else {}),
    }


def words(vertices: Iterable[Any]) -> str:
    return " ".join(str(v) if type(v) is int else quoted(v) for v in in_order(vertices))


def solution_words(result: Result) -> str:
    if result.labels is None:
        return words(result.vertices)
    return " ".join(f"{quoted(vertex)}={label}" for vertex, label in result.labels.items())


def one_line(result: Result) -> str:
    bound = f" bound {number(result.bound)}" * (not result.proven)
    return f"{result.status} {number(result.value)}{bound}: {solution_words(result)}".rstrip()


def report(result: Result, graph: Graph | None) -> str:
    lines = [f"value:  {verdict(result)}"]
    if result.reason:
        lines.append(f"reason: {result.reason}")
    board = _drawn(graph.board, result) if graph and graph.board else []
    if result.value is not None and (result.labels is None or not board):
        many = len(result.labels or result.vertices)
        shown = (
            solution_words(result)
            if many <= MOST_SHOWN or not sys.stdout.isatty()
            else f"{many:,} vertices; --json prints them"
        )
        lines.append(f"{'set:   ' if result.labels is None else 'labels:'} {shown}")
    if shard := result.shard:
        state = "finished" if shard.complete else "not finished"
        lines.append(f"shard:  {shard.number}/{shard.total}, {state}")
    facts = [f"{result.stats['nodes']:,} nodes"] if result.stats.get("nodes") else []
    facts += [f"width {result.stats['width']}"] if "width" in result.stats else []
    lines += [f"engine: {', '.join([result.backend, *facts])}", f"time:   {result.seconds:.2f} s"]
    if (certificate := result.stats.get("certificate")) and certificate["files"]:
        lines.append(
            f"proof:  {' and '.join(certificate['files'])}, {certificate['bytes']:,} bytes"
        )
    return "\n".join([*lines, "", *board] if board else lines)


def _drawn(board: Board, result: Result) -> list[str]:
    """No lines if there is no solution, or if the board is too large."""
    if result.value is None or max(board.row[-1], board.column[-1]) >= WIDEST_BOARD:
        return []
    given = dict.fromkeys(result.vertices, board.piece) if result.labels is None else result.labels
    marks = [str(given.get(v, ".")) for v in range(len(board.row))]
    width = max(map(len, marks))
    width += board.triangular and width % 2 == 0  # so that half a cell is whole characters
    rows = board_rows(board, [mark.rjust(width) for mark in marks])
    indent = " " * ((width + 1) // 2) * board.triangular
    return [indent * (len(rows) - i - 1) + row for i, row in enumerate(rows)]


def board_rows(board: Board, marks: Sequence[str]) -> list[str]:
    rows: dict[int, list[str]] = {}
    for row, mark in zip(board.row.tolist(), marks, strict=True):
        rows.setdefault(row, []).append(mark)
    return [" ".join(row) for row in rows.values()]


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """A line on standard error that rewrites itself, on a terminal only."""
    if not sys.stderr.isatty():
        yield None
        return
    due, start = time.monotonic() + 0.5, None

    def show(now: Progress) -> None:
        nonlocal due, start
        start = start or now
        if time.monotonic() >= due and now.seconds > start.seconds:
            due, parts = time.monotonic() + 0.25, [f"{now.seconds:.0f} s"]
            if now.bound is not None:
                parts.append(f"best {number(now.value)}, bound {number(now.bound)}")
            if now.nodes:
                rate = (now.nodes - start.nodes) / (now.seconds - start.seconds)
                parts.append(f"{rate:,.0f} nodes/s")
            if now.done is not None:
                parts.append(f"about {now.done:.1%} done")
            print(f"\r\x1b[K{' | '.join(parts)}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
