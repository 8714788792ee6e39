"""What the records of `benchmarks.floor` say, one by one and together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from statistics import geometric_mean
from typing import Any

from .common import figure, print_row
from .drawn import GROUPS, ROWS
from .question import Answer

HEADINGS = "problem", "limit", "domsolve", "s", "engine", "greedy", "best model", "s", "verdict"


@dataclass
class Record:
    seed: int
    name: str
    row: str
    limit: float
    sign: int  # the value times this is minimised
    engine: str
    answers: dict[str, Answer]  # of domsolve, greedy and each solver that was run
    failures: list[str]

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Record":
        answers: Any = {who: Answer(**answer) for who, answer in fields["answers"].items()}
        return cls(**fields | {"answers": answers})

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"answers": {who: a._asdict() for who, a in self.answers.items()}}

    @property
    def ours(self) -> Answer:
        return self.answers["domsolve"]

    @property
    def models(self) -> dict[str, Answer]:
        return {who: a for who, a in self.answers.items() if who not in ("domsolve", "greedy")}

    def proof(self, answer: Answer) -> float | None:
        """The seconds, if it has a proof within the limit."""
        return answer.seconds if answer.proven and answer.seconds <= self.limit else None

    @property
    def theirs(self) -> float | None:
        return min(filter(None, map(self.proof, self.models.values())), default=None)

    @property
    def speed_up(self) -> float | None:
        """A time-out counts as the limit. None if neither side has a proof, or no model was run."""
        ours = self.proof(self.ours)
        if not self.models or not (ours or self.theirs):
            return None
        return (self.theirs or self.limit) / (ours or self.limit)

    @property
    def errors(self) -> list[str]:
        found = list(self.failures)
        for (one, claim), (other, answer) in permutations(self.answers.items(), 2):
            if answer.value is None:
                continue
            if claim.proven and claim.value is None:
                found.append(f"{one} says infeasible, and {other} has {answer.value}")
            elif claim.bound is not None and self.sign * (claim.bound - answer.value) > 0:
                found.append(f"{one} has a bound of {claim.bound}, past {other}'s {answer.value}")
        return found

    @property
    def faults(self) -> list[str]:
        ours, greedy, theirs = self.ours, self.answers["greedy"], self.theirs
        both = ours.value is not None and greedy.value is not None
        tests = {
            "error": self.errors,
            "worse": both and self.sign * ((ours.value or 0) - (greedy.value or 0)) > 0,
            "missing": not both and greedy.value is not None and greedy.seconds <= self.limit,
            "slow": theirs and (not ours.proven or ours.seconds > 1.5 * theirs + 0.2),
            "late": ours.seconds > self.limit + max(1, self.limit / 10),
        }
        return [fault for fault, found in tests.items() if found]

    def show(self) -> None:
        def rank(who: str) -> tuple[float, ...]:
            found = self.answers[who]
            return self.proof(found) or 1e9, found.value is None, self.sign * (found.value or 0)

        best, greedy = min(self.models, key=rank, default=None), self.answers["greedy"].value
        print_row(
            self.name,
            f"{self.limit:g}",
            _described(self.ours),
            figure(self.ours.seconds),
            self.engine,
            "-" if greedy is None else greedy,
            f"{best} {_described(self.answers[best])}" if best else "not run",
            figure(self.theirs),
            " ".join([*([f"x{figure(self.speed_up)}"] if self.speed_up else []), *self.faults]),
        )


def _described(answer: Answer) -> str:
    if answer.proven:
        return "infeasible" if answer.value is None else str(answer.value)
    return ", bound ".join("-" if x is None else str(x) for x in (answer.value, answer.bound))


FAULTS = {
    "error": "Errors",
    "worse": "Sets worse than greedy's",
    "missing": "No set, where greedy has one within the limit",
    "slow": "No proof within 1.5 times the better model's time plus 0.2 s",
    "late": "Over the time limit by more than 1 s or 10%",
}


def summarise(records: Sequence[Record]) -> None:
    for fault, title in FAULTS.items():
        guilty = [record for record in records if fault in record.faults]
        print(f"\n{title}: {len(guilty)} of {len(records)}.")
        if guilty:
            print()
            print_row(*HEADINGS, header=True)
        for record in sorted(guilty, key=lambda record: record.speed_up or 1):
            record.show()
    for record in records:
        for error in record.errors:
            print(f"Error in {record.name}, seed {record.seed}: {error}")
    among = defaultdict(list)
    for record in records:
        among[record.row].append(record)
        among[ROWS[record.row].group].append(record)
    print("\nTimes as fast as the better model: the geometric mean, where either has a proof.\n")
    headings = "variants", "problems", "we prove", "a model proves", "times as fast", "goal"
    print_row(*headings, header=True)
    for name in filter(among.get, (*GROUPS, *ROWS)):
        some, goal = among[name], 10 if name in GROUPS else 3
        ratios = [record.speed_up for record in some if record.speed_up]
        mean = geometric_mean(ratios) if ratios else None
        ours = sum(bool(record.proof(record.ours)) for record in some)
        theirs = sum(bool(record.theirs) for record in some)
        met = f"{goal}, missed" if mean and mean < goal else goal
        print_row(name, len(some), ours, theirs, figure(mean), met)
