"""Reads JSON that a program wrote, and a person may have edited."""

import json
from typing import Any

from spacelane._errors import Fault, InvalidInputError, invalid
from spacelane._files import FilePath, name_of, read_bytes
from spacelane._input.text import decode
from spacelane._paths import quoted


def read_json(path: FilePath, most_mib: int, encoding: str | None = None) -> dict[str, Any]:
    text, _ = decode(read_bytes(path, most_mib), name_of(path), encoding)
    return parse_json(text, name_of(path))


def parse_json(text: str, file: str | None) -> dict[str, Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries = {}
        for key, value in pairs:
            if key in entries:
                raise invalid("", f"The key {quoted(key)} is given twice. Keep one.", file)
            entries[key] = value
        return entries

    try:
        is_object = text.lstrip().startswith("{")
        data = json.loads(text, object_pairs_hook=unique) if is_object else None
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
