"""Collects the faults in a request, each under the path of the field that is wrong."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import enum_words
from spacelane_service.checks.limits import MAX_FAULTS

Fault = tuple[str, str]


class InvalidRequestError(Exception):
    """Signals that a request is invalid, and lists its faults as (field path, message) pairs."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(faults)
        self.faults = list(faults)


@dataclass(frozen=True)
class Range:
    """An interval of allowed values, with a unit and a hint for error messages."""

    low: float
    high: float
    unit: str = ""
    open_low: bool = False
    open_high: bool = False
    hint: str = ""

    def __contains__(self, value: float) -> bool:
        above = value > self.low if self.open_low else value >= self.low
        return above and (value < self.high if self.open_high else value <= self.high)

    def __str__(self) -> str:
        low = f"{'above' if self.open_low else 'at least'} {self.low:,.12g}"
        high = f"{'below' if self.open_high else 'at most'} {self.high:,.12g}"
        return f"{low} and {high} {self.unit}".rstrip()


@dataclass
class Faults:
    """Collects the faults found in a request, so that they can all be reported at once."""

    found: list[Fault] = field(default_factory=list)

    def add(self, path: str, description: str) -> None:
        """Records a fault, and raises InvalidRequestError once there are too many to list."""
        self.found.append((path, description))
        if len(self.found) == MAX_FAULTS:
            self.found.append(("", f"Stopped after {MAX_FAULTS} faults. Mend these first."))
            self.raise_any()

    def raise_any(self) -> None:
        """Raises InvalidRequestError if any fault has been recorded."""
        if self.found:
            raise InvalidRequestError(self.found)

    def under(self, path: str) -> bool:
        """Returns whether a fault has been recorded for a field or for anything inside it."""
        return any(at == path or at.startswith(f"{path}.") for at, _ in self.found)

    def in_range(self, path: str, value: float, allowed: Range) -> None:
        """Records a fault if a value is outside its allowed range."""
        if value not in allowed:
            shown = f"{value:,.12g}" if math.isfinite(value) else str(value)
            self.add(path, f"{shown} is out of range. Give a number {allowed}.{allowed.hint}")

    def number(
        self, path: str, message: Any, name: str, allowed: Range, *, required: bool = False
    ) -> None:
        """Records a fault if a message's numeric field is out of range, or required and unset."""
        if message.DESCRIPTOR.fields_by_name[name].has_presence and not message.HasField(name):
            if required:
                self.add(f"{path}.{name}", f"This is missing. Give a number {allowed}.")
        else:
            self.in_range(f"{path}.{name}", getattr(message, name), allowed)

    def reference(self, path: str, name: str, known: Collection[str], kind: str) -> bool:
        """Returns whether a name is among the known names, and records a fault if it is not."""
        if name in known:
            return True
        problem = f"There is no {kind} named {quoted(name)}." if name else "This is missing."
        self.add(path, f"{problem} {suggestion(name, known)}")
        return False

    def references(
        self, path: str, names: Iterable[str], known: Collection[str], kind: str
    ) -> None:
        """Records a fault for each name in a list that is unknown or repeated."""
        seen = set()
        for index, name in enumerate(names):
            if self.reference(f"{path}.{index}", name, known, kind) and name in seen:
                self.add(f"{path}.{index}", f"{quoted(name)} is listed twice. Remove one.")
            seen.add(name)

    def choice(self, path: str, message: Any, name: str) -> None:
        """Records a fault if a message's enum field has a value that this server lacks."""
        field = message.DESCRIPTOR.fields_by_name[name]
        values = field.enum_type.values_by_number
        if getattr(message, name) not in values:
            chosen = enum_words(field.enum_type).values()
            names = ", ".join(values[number].name for number in chosen)
            self.add(
                f"{path}.{name}", f"This server does not know that value. Use one of: {names}."
            )
