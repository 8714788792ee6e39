"""`merge`."""

import json
from argparse import Namespace
from decimal import Decimal

from ..formats.source import read_text
from ..result import Result
from . import LIMIT, PROVED, answer, display


def main(args: Namespace) -> int:
    from ..long_runs import shards

    records = []
    for source in args.files:
        text = read_text(source)
        for number, line in enumerate(text.data.split(b"\n"), 1):
            try:
                if line.strip() or not text.data.strip():
                    records.append((text.name, json.loads(line, parse_float=Decimal)))
                    shards.check(records[-1][1])
            except (ValueError, KeyError, TypeError, RecursionError):
                raise text.error(
                    "expected the output of a run with --shard and --json", number
                ) from None
    merged = shards.merge(records)
    if "complete" in merged:
        from .count import show_count

        show_count(merged, args.json)
        return PROVED if merged["complete"] else LIMIT
    result = Result(**{**merged, "vertices": frozenset(merged["vertices"])})
    answer(display.as_json(display.record(result)) if args.json else display.report(result, None))
    return PROVED if result.proven else LIMIT
