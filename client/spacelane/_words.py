"""The words that people write for enum values: MODEL_TIME_EXPANDED is `time-expanded`."""

import re
import unicodedata
from typing import Any


def enum_words(descriptor: Any) -> dict[str, int]:
    """Each value but the unspecified one, by its word."""
    prefix = descriptor.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {
        value.name.removeprefix(prefix).lower().replace("_", "-"): value.number
        for value in descriptor.values
        if value.number
    }


def enum_word(enum: Any, number: int) -> str:
    words = {value: word for word, value in enum_words(enum.DESCRIPTOR).items()}
    return words.get(number, "unspecified")


def enum_number(descriptor: Any, text: str) -> int | None:
    """The value that a word or a full name stands for, in any case and with any separators."""
    names = {**{value.name: value.number for value in descriptor.values}, **enum_words(descriptor)}
    return {squeezed(name): number for name, number in names.items()}.get(squeezed(text))


def squeezed(text: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", text)).casefold()
