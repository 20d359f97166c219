"""Reads typed values from a SpaceNet file's objects, raising errors that name any bad field."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import isodate

from spacelane._base.errors import InvalidInputError, invalid
from spacelane._common.paths import quoted
from spacelane._common.words import squeezed
from spacelane._input.units import DAYS_IN_MONTH, DAYS_IN_YEAR

_DAY = timedelta(days=1)
_LARGEST = 1e12


@dataclass(frozen=True, eq=False)
class Record:
    """One object of a SpaceNet file, with its fields and its path in the file for errors.

    Keys are matched without regard to case, spaces, hyphens and underscores.
    """

    fields: Mapping[str, Any]  # by squeezed key, so that maxFuel and max_fuel are one
    path: str
    file: str

    @classmethod
    def of(cls, data: object, path: str, file: str) -> "Record":
        """Returns parsed data as a record, or raises an input error if it is not a mapping."""
        if isinstance(data, Record):  # a workbook's row, which knows its own place
            return data
        if not isinstance(data, Mapping):
            raise invalid(
                path, "This should be an object. Save the file again from SpaceNet.", file
            )
        return cls({squeezed(str(k)): v for k, v in data.items() if v is not None}, path, file)

    @property
    def id(self) -> str:
        """Returns the record's `id` field as text, which is empty if it has none."""
        return self.text("id")

    @property
    def name(self) -> str:
        """Returns the record's `name` field, or its id if it has no name."""
        return self.text("name").strip() or self.id

    def is_a(self, *words: str) -> bool:
        """Returns whether the record's `type` field contains any of the lower-case words."""
        return any(word in squeezed(self.text("type")) for word in words)

    def get(self, key: str) -> Any:
        """Returns the raw value of a field, or None if the field is missing."""
        return self.fields.get(squeezed(key))

    def over(self, template: "Record") -> "Record":
        """Returns a copy of this record, with its missing fields taken from a template."""
        return Record({**template.fields, **self.fields}, self.path, self.file)

    def having(self, **fields: object) -> "Record":
        """Returns a copy of this record, with the given fields added or replaced."""
        return Record.of({**self.fields, **fields}, self.path, self.file)

    def text(self, key: str) -> str:
        """Returns a field as text, which is empty if the field is missing."""
        value = self.get(key)
        return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)

    def number(self, key: str, default: float | None = 0.0, *, is_signed: bool = False) -> float:
        """Returns a field as a number, or `default` if the field is missing.

        If `default` is None, the field is required. A negative number is an error unless
        `is_signed`.
        """
        if (value := self.get(key)) is None:
            if default is None:
                raise self.fault(key, "This is missing. Give a number.")
            return default
        try:
            if (-_LARGEST if is_signed else 0) <= (number := float(value)) <= _LARGEST:
                return number
        except (TypeError, ValueError, OverflowError):
            pass
        lowest = "-1e12" if is_signed else "0"
        raise self.fault(key, f"{quoted(value)} is not a number from {lowest} to 1e12. Give one.")

    def is_true(self, key: str, default: bool = False) -> bool:
        """Returns whether a field is "true" or "1", or `default` if the field is missing."""
        return default if self.get(key) is None else self.text(key).lower() in ("true", "1")

    def days(self, key: str, default: float | None = 0.0) -> float:
        """Returns a duration field in days.

        The field is ISO 8601 text, such as P4DT12H, or in older files a number of seconds.
        """
        value = self.get(key)
        if not (isinstance(value, str) and "P" in value):
            return self.number(key, default) / _DAY.total_seconds()
        try:
            if "-" in value:
                raise ValueError(value)
            span = isodate.parse_duration(value)
        except (ValueError, ArithmeticError):
            raise self.fault(
                key, f"{quoted(value)} is not a duration. Write it like P4DT12H."
            ) from None
        if isinstance(span, timedelta):
            return span / _DAY
        return float(span.years * DAYS_IN_YEAR + span.months * DAYS_IN_MONTH) + float(
            span.tdelta / _DAY
        )

    def date(self, key: str) -> datetime | None:
        """Returns a field as a date and time, or None if the field is missing.

        A value with no time zone is taken as Coordinated Universal Time.
        """
        if not (text := self.text(key)):
            return None
        try:
            date = datetime.fromisoformat(text)
        except ValueError:
            raise self.fault(
                key, f"{quoted(text)} is not a date. Write it like 2030-07-01."
            ) from None
        return date.replace(tzinfo=date.tzinfo or UTC)

    def record(self, key: str) -> "Record":
        """Returns the object in a field as a record, which is empty if the field is missing."""
        return Record.of(self.get(key) or {}, self._at(key), self.file)

    def records(self, key: str) -> list["Record"]:
        """Returns the objects in a list field, each as a record.

        An entry that is only an id is skipped: `references` returns those entries.
        """
        return [
            Record.of(entry, f"{self._at(key)}.{index}", self.file)
            for index, entry in enumerate(self._list(key))
            if not isinstance(entry, str)
        ]

    def ids(self, key: str) -> list[str]:
        """Returns the id of each entry of a list field, whether an id or a full object."""
        return [
            entry if isinstance(entry, str) else Record.of(entry, self._at(key), self.file).id
            for entry in self._list(key)
        ]

    def references(self, key: str) -> list[str]:
        """Returns the entries of a list field that are plain ids, skipping any full objects."""
        return [entry for entry in self._list(key) if isinstance(entry, str)]

    def find(self, key: str, among: Mapping[str, "Record"], wanted: str | None = None) -> "Record":
        """Returns the record in `among` whose id is in the field `key`, or raises an error.

        If `wanted` is given, that id is looked up instead, and `key` only names the field in the
        error.
        """
        wanted = self.text(key) if wanted is None else wanted
        if wanted not in among:
            raise self.fault(key, f"Nothing in the file has the id {quoted(wanted)}. Add it.")
        return among[wanted]

    def fault(self, key: str, description: str) -> InvalidInputError:
        """Returns an input error, for the caller to raise, that names a field of this record."""
        return invalid(self._at(key), description, self.file)

    def _list(self, key: str) -> list[Any]:
        if not isinstance(entries := self.get(key) or [], list):
            raise self.fault(key, "This should be a list. Save the file again from SpaceNet.")
        return entries

    def _at(self, key: str) -> str:
        return f"{self.path}.{key}".lstrip(".")
