"""Small files of the kinds that are found in the wild, each with its right value.

Where a file may be refused instead, `may_ask` is what the refusal has to say.
"""

import csv
import json
import sys
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[1] / "samples" / "inputs"
ANSWERS = list(csv.DictReader((INPUTS / "answers.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", ANSWERS, ids=lambda row: f"{row['file']} {row['flags']}".strip())
def test_each_file_gives_its_value(cli, monkeypatch, row):
    monkeypatch.chdir(INPUTS)
    code, out, error = cli(f"solve {row['file']} {row['flags']} --json")
    if code and row["may_ask"]:
        assert (code, out) == (2, "")
        assert row["may_ask"] in error
    else:
        assert (code, json.loads(out)["value"]) == (0, int(row["value"]))


@pytest.mark.parametrize("command", ["solve", "count", "generate", "export"])
def test_a_terminal_is_told_what_was_read(cli, monkeypatch, command):
    flags = " --format lp" * (command == "export")
    assert cli(f"{command} {INPUTS / 'star.dot'}{flags}")[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.chdir(INPUTS)
    told = cli(f"{command} star.dot{flags}")[2]
    assert told.startswith("domsolve: star.dot: read as dot: 4 vertices, 3 edges\n")
    assert "read as" not in cli(f"{command} path:3{flags}")[2]


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("a b 3\nb c 4\nc d 9\n", "--length 3"),
        ("a b 3\nb c 4\nc d 9\n", "--length weight"),
        ("3 a b\n4 b c\n9 c d\n", "--length 1"),
        ("7 1 2 3\n8 2 3 4\n9 3 4 9\n", "--columns 2,3 --length 4"),
        ("# p q far\n1 2 3\n2 3 4\n3 4 9\n", "--length far"),
        ("p,q,far\n1,2,3\n2,3,4\n3,4,9\n", "--length FAR"),
        ("from;to;m\n1;2;3,000\n2;3;4,000\n3;4;9,000\n", "--length m --decimal ,"),
        ("p edge 4 3\ne 1 2 3\ne 2 3 4\ne 3 4 9\n", "--length length"),
    ],
)
def test_the_column_of_lengths_needs_no_other_flag(cli, content, flags):
    assert json.loads(cli(f"solve - {flags} --radius 4 --json", content)[1])["value"] == 2
