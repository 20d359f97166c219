"""Refuses request fields that this release does not know, as ignoring one could drop a limit."""

from typing import Any

from google.protobuf.unknown_fields import UnknownFieldSet

from spacelane._common.overrides import is_map
from spacelane._common.paths import entries, join
from spacelane._common.wire import UNKNOWN_FIELD
from spacelane_service.checks.faults import Faults


def check_known(path: str, message: Any, faults: Faults) -> None:
    """Adds a fault for each field, at any depth of a message, that this release does not know."""
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    if known.ByteSize() != message.ByteSize():
        _find(path, message, faults)


def _find(path: str, message: Any, faults: Faults) -> None:
    unknown: Any = UnknownFieldSet(message)
    for number in dict.fromkeys(field.field_number for field in unknown):
        faults.add(
            join(path, str(number)) if path else f"{message.DESCRIPTOR.name.lower()}.{number}",
            f"{UNKNOWN_FIELD} {number} in a {message.DESCRIPTOR.name}. "
            "Upgrade the server, or leave the field out.",
        )
    for field, value in message.ListFields():
        if field.message_type and not is_map(field):
            at = join(path, field.name)
            for inner_path, inner in entries(at, value) if field.is_repeated else [(at, value)]:
                _find(inner_path, inner, faults)
