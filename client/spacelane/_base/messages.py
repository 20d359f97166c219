"""Converts between protobuf messages and the plain data that JSON files hold."""

from typing import Any

from google.protobuf import json_format
from google.protobuf.message import Message

from spacelane._common.overrides import is_map


def to_data(message: Message) -> dict[str, Any]:
    """Returns a protobuf message as JSON-ready data, with .proto field names and sorted maps."""
    data = json_format.MessageToDict(message, preserving_proto_field_name=True)
    _sort_maps(data, message.DESCRIPTOR)
    return data


def restore_lists(data: Any, descriptor: Any) -> None:
    """Wraps each lone value of a repeated field in a list, in JSON data for a protobuf message.

    MATLAB and R drop the brackets of a list of one item when they write JSON. The data is changed
    in place.
    """
    fields = {name: field for field in descriptor.fields for name in (field.name, field.json_name)}
    for name, value in data.items() if isinstance(data, dict) else ():
        field = fields.get(name)
        if not field or value is None or is_map(field):
            continue
        if field.is_repeated and not isinstance(value, list):
            value = data[name] = [value]
        for entry in (value if field.is_repeated else [value]) if field.message_type else ():
            restore_lists(entry, field.message_type)


def _sort_maps(data: dict[str, Any], descriptor: Any) -> None:
    for name, value in data.items():
        if not (inner := descriptor.fields_by_name[name].message_type):
            continue
        if is_map(descriptor.fields_by_name[name]):
            data[name] = dict(sorted(value.items()))
        else:
            for entry in value if isinstance(value, list) else [value]:
                _sort_maps(entry, inner)
