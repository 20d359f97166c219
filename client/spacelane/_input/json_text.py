"""Reads JSON that a program wrote, and a person may have edited."""

import json
import re
from typing import Any

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import FilePath, name_of, read_bytes
from spacelane._common.paths import quoted
from spacelane._input.text import decode

_STRING = r'"(?:[^"\\]|\\.)*+"?'
_COMMENT = re.compile(rf"({_STRING})|//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_LAST_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[\]}}])", re.DOTALL)


def plain_json(text: str) -> str:
    """Returns JSON text with its comments and trailing commas replaced by spaces.

    Every other character keeps its line and column.
    """
    for extra in (_COMMENT, _LAST_COMMA):
        text = extra.sub(lambda found: found[1] or re.sub(".", " ", found[0]), text)
    return text


def plain_if_json(text: str, file: str) -> str:
    """Returns a text with comments and trailing commas blanked if it is JSON, or else unchanged.

    YAML is left alone, because there // may be part of a name.
    """
    if not text.lstrip().startswith(("{", "/")):
        return text
    plain = plain_json(text)
    try:
        json.loads(plain)
    except (RecursionError, ValueError):
        return plain if file.lower().endswith((".json", ".jsonc")) else text
    return plain


def read_json(path: FilePath, most_mib: int, encoding: str | None = None) -> dict[str, Any]:
    """Returns the JSON object in a file of at most `most_mib` MiB, or raises InvalidInputError."""
    text, _ = decode(read_bytes(path, most_mib), name_of(path), encoding)
    return parse_json(text, name_of(path))


def parse_json(text: str, file: str | None) -> dict[str, Any]:
    """Returns the JSON object in a text, which may have comments and trailing commas.

    Raises InvalidInputError if the text is not a JSON object, or gives a key twice.
    """

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries = {}
        for key, value in pairs:
            if key in entries:
                raise invalid("", f"The key {quoted(key)} is given twice. Keep one.", file)
            entries[key] = value
        return entries

    try:
        try:
            data = json.loads(text, object_pairs_hook=unique)
        except json.JSONDecodeError:
            plain = plain_json(text)
            is_object = plain.lstrip().startswith("{")
            data = json.loads(plain, object_pairs_hook=unique) if is_object else None
    except json.JSONDecodeError as error:
        advice = (
            f"This is not valid JSON: {error.msg}. Mend it, or check that it is the right file."
        )
        raise InvalidInputError([Fault("", advice, file, error.lineno, error.colno)]) from None
    except InvalidInputError:
        raise
    except (RecursionError, ValueError):
        data = None
    if not isinstance(data, dict):
        raise invalid(
            "", "This is not a JSON object. Check that it is the right kind of file.", file
        )
    return data
