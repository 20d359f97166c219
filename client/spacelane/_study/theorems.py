"""Checks Chen, Lee and Ho's two theorems: static <= time-expanded <= partially periodic."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from spacelane._study.rows import has_plan

_THEOREMS = ((1, "static", "time-expanded"), (2, "time-expanded", "partially-periodic"))
_ROUNDING = 1e-6


@dataclass(frozen=True, kw_only=True)
class TheoremCheck:
    """Says whether the `lower` model's optimum is at most the `upper` model's, as it should be.

    Theorem 1 is static <= time-expanded, and theorem 2 is time-expanded <= partially periodic. A
    check is for one number of `cycles`. `holds` is False only if the lower model's bound is above
    the objective of the upper model's plan. `is_certain` is True if the solves' gaps leave no doubt
    either way.
    """

    theorem: int
    cycles: int
    lower: str
    upper: str
    holds: bool  # False only if the lower model's bound is above the upper model's plan
    is_certain: bool  # the gaps leave no doubt either way

    def __str__(self) -> str:
        verdict = "holds" if self.is_certain else "holds within the gaps"
        missions = "1 mission" if self.cycles == 1 else f"{self.cycles} missions"
        claim = f"Theorem {self.theorem}, {self.lower} <= {self.upper}, at {missions}"
        return f"{claim}: {verdict if self.holds else 'BROKEN'}"


def check_theorems(rows: Iterable[Mapping[str, Any]]) -> Iterator[TheoremCheck]:
    """Yields a check of each theorem at each number of cycles where both its models have a plan."""
    solved = {(row["cycles"], row["model"]): row for row in rows if has_plan(row)}
    for cycles in dict.fromkeys(cycles for cycles, _ in solved):
        for theorem, lower, upper in _THEOREMS:
            if (low := solved.get((cycles, lower))) and (high := solved.get((cycles, upper))):
                holds = low["bound"] <= high["objective"] * (1 + _ROUNDING)
                yield TheoremCheck(
                    theorem=theorem,
                    cycles=cycles,
                    lower=lower,
                    upper=upper,
                    holds=holds,
                    is_certain=not holds or low["objective"] <= high["bound"] * (1 + _ROUNDING),
                )
