"""Writing the derivations of a VIPR proof, in Python's exact integers."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

Terms = dict[int, int]


class Inequality(NamedTuple):
    """The terms add up to `least` or more."""

    terms: Terms
    least: int
    place: int = 0  # its index in the file, negated if it is written there as "at most"


Parts = list[tuple[Inequality, int]]  # with their multipliers


def negated(terms: Terms) -> Terms:
    return {variable: -amount for variable, amount in terms.items()}


def total(parts: Parts) -> Inequality:
    terms: Terms = {}
    for part, multiplier in parts:
        for variable, amount in part.terms.items():
            terms[variable] = terms.get(variable, 0) + multiplier * amount
    least = sum(multiplier * part.least for part, multiplier in parts)
    return Inequality({variable: amount for variable, amount in terms.items() if amount}, least)


def text(inequality: Inequality, sign: int = 1) -> str:
    terms = (f"{variable} {sign * amount}" for variable, amount in inequality.terms.items())
    sense = "G" if sign > 0 else "L"
    return " ".join([sense, str(sign * inequality.least), str(len(inequality.terms)), *terms])


class Derivations:
    def __init__(self, write: Callable[[bytes], object], index: int) -> None:
        self.write, self.index = write, index
        self.fixings: dict[tuple[int, int], Inequality] = {}  # bounds beyond 0 <= x <= 1

    def line(self, constraint: str, reason: str) -> int:
        self.write(f"d{self.index} {constraint} {{ {reason} }} -1\n".encode())
        self.index += 1
        return self.index - 1

    def bound(self, variable: int, sign: int) -> Inequality:
        """The best that is known of sign * variable."""
        plain = Inequality({variable: sign}, min(sign, 0), sign * (2 * variable + (sign < 0)))
        return self.fixings.get((variable, sign), plain)

    def completed(self, parts: Parts, wanted: Terms) -> Parts:
        """With the bounds that bring the terms to those that are wanted."""
        missing = total([(Inequality(wanted, 0), 1), (total(parts), -1)]).terms
        return parts + [(self.bound(v, 1 if a > 0 else -1), abs(a)) for v, a in missing.items()]

    def combine(self, parts: Parts, wanted: Terms, divisor: int = 1) -> Inequality:
        """What the parts, divided and rounded, say of these terms."""
        parts = self.completed(parts, {v: divisor * amount for v, amount in wanted.items()})
        found = Inequality(wanted, -(-total(parts).least // divisor))
        rule = "lin" if divisor == 1 else "rnd"
        return found._replace(
            place=self.line(text(found), reason(rule, parts, Fraction(1, divisor)))
        )

    def refute(self, parts: Parts) -> int | None:
        """The index of the absurdity that the parts give, if they do."""
        absurd = total(self.completed(parts, {})).least > 0
        return self.combine(parts, {}).place if absurd else None

    def assume(self, inequality: Inequality, sign: int = 1) -> Inequality:
        return inequality._replace(place=sign * self.line(text(inequality, sign), "asm"))

    def conclude(self, opposite: Inequality, absurdity: int) -> Inequality:
        """Since an assumption, written as "at most", is absurd, its opposite holds."""
        found = self.assume(Inequality(negated(opposite.terms), 1 - opposite.least))
        cases = f"uns {absurdity} {-opposite.place} {found.place} {found.place}"
        return found._replace(place=self.line(text(found), cases))


def reason(rule: str, parts: Iterable[tuple[Inequality, int]], factor: Fraction) -> str:
    multipliers: dict[int, int] = {}
    for part, multiplier in parts:
        signed = multiplier if part.place >= 0 else -multiplier
        multipliers[abs(part.place)] = multipliers.get(abs(part.place), 0) + signed
    scale = 1 if factor == 1 else factor
    pairs = [f"{index} {scale * multiplier}" for index, multiplier in multipliers.items()]
    return " ".join([rule, str(len(pairs)), *pairs])
