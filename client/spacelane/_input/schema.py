"""Builds a JSON Schema for scenario files, from scenario.proto and its comments."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from google.protobuf.descriptor_pb2 import FileDescriptorSet

from spacelane._common.overrides import is_map
from spacelane._common.words import enum_words
from spacelane._input.dates import DAY_FIELDS
from spacelane._input.prices import is_price
from spacelane._input.rates import RATE_FIELDS
from spacelane._input.units import PLAIN, measure_of
from spacelane.v1 import scenario_pb2

_MESSAGE, _FIELD = 4, 2  # steps of a path in a descriptor's source information
_QUANTITY = r"^\s*[-+]?[0-9.][0-9 .,_']*([eE][-+]?[0-9]+)?\s*[A-Za-z%/. ]*$"


@cache
def comments() -> dict[str, str]:
    """Returns the comments in scenario.proto, keyed by `Message` or `Message.field`."""
    data = Path(scenario_pb2.__file__).with_name("scenario.binpb").read_bytes()
    (file,) = FileDescriptorSet.FromString(data).file
    texts = {tuple(at.path): at.leading_comments for at in file.source_code_info.location}
    found = {}
    for m, message in enumerate(file.message_type):
        found[message.name] = texts[_MESSAGE, m]
        for f, field in enumerate(message.field):
            found[f"{message.name}.{field.name}"] = texts[_MESSAGE, m, _FIELD, f]
    return {name: " ".join(text.split()) for name, text in found.items()}


def messages() -> Iterator[Any]:
    """Yields the protobuf descriptor of each message type in scenario.proto."""
    yield from scenario_pb2.DESCRIPTOR.message_types_by_name.values()


def json_schema() -> dict[str, Any]:
    """Returns the JSON Schema (draft 7) with which editors check and complete scenario files."""
    definitions = {message.name: _message(message) for message in messages()}
    whole, files = definitions.pop("Scenario"), {"type": "string"}
    whole["properties"]["include"] = {
        "description": "Files to lay this one over, by path, or like spacelane:cislunar.",
        "anyOf": [{"type": "array", "items": files}, files],
    }
    whole["anyOf"] = [{"required": ["include"]}, {"allOf": whole.pop("allOf")}]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Spacelane scenario",
        **whole,
        "patternProperties": {"^x-|^\\$schema$": {}},
        "definitions": definitions,
    }


def _message(message: Any) -> dict[str, Any]:
    properties, required = {}, []
    for field in message.fields:
        comment = comments()[f"{message.name}.{field.name}"]
        properties[field.name] = {"description": comment, **_field(field)}
        spellings = list(dict.fromkeys([field.name, field.json_name]))
        for camel_case in spellings[1:]:
            properties[camel_case] = {**properties[field.name], "doNotSuggest": True}
        if re.search(r"Required\.|At least one", comment):
            required.append({"anyOf": [{"required": [name]} for name in spellings]})
    return {
        "description": comments()[message.name],
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
        **({"allOf": required} if required else {}),
    }


def _field(field: Any) -> dict[str, Any]:
    if is_map(field):
        return {"type": "object", "additionalProperties": _number(field)}
    one = _one(field)
    if not field.is_repeated:
        return one
    several = {"type": "array", "items": one}
    return several if field.message_type else {"anyOf": [several, one]}


def _one(field: Any) -> dict[str, Any]:
    if field.message_type:
        fields = {"$ref": f"#/definitions/{field.message_type.name}"}
        if field.message_type.name == "Budget":  # Its amount may stand for it.
            return {"anyOf": [fields, _number(field.message_type.fields_by_name["amount"])]}
        return {"allOf": [fields]}
    if field.enum_type:
        words = list(enum_words(field.enum_type))
        names = [*words, *field.enum_type.values_by_name]
        any_case = ("".join(f"[{c.lower()}{c.upper()}]" for c in name) for name in names)
        return {
            "anyOf": [{"enum": words}, {"type": "string", "pattern": f"^({'|'.join(any_case)})$"}]
        }
    if field.type in (field.TYPE_STRING, field.TYPE_BOOL):
        return {"type": "string" if field.type == field.TYPE_STRING else "boolean"}
    return _number(field)


def _number(field: Any) -> dict[str, Any]:
    number = {"type": "integer" if field.type == field.TYPE_INT32 else "number", "minimum": 0}
    if is_price(field) or field.name in DAY_FIELDS:  # with a currency, or as a date
        return {"anyOf": [number, {"type": "string", "pattern": "[0-9]"}]}
    if measure_of(field.name) is PLAIN and field.name not in RATE_FIELDS:
        return number
    return {"anyOf": [number, {"type": "string", "pattern": _QUANTITY}]}
