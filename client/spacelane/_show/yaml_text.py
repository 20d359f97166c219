"""A scenario as YAML in the style of the examples: an entry to a line."""

import json
import re
from typing import Any

from spacelane._json import to_data
from spacelane._words import enum_word
from spacelane.v1.scenario_pb2 import Scenario, Storage

_PLAIN = re.compile(r"(?!(?i:null|true|false|yes|no|on|off|y|n)$)[^\W\d]([\w /-]*\w)?")
_WIDTH = 120


def scenario_yaml(scenario: Scenario) -> str:
    data = to_data(scenario)
    for node, listed in zip(scenario.nodes, data.get("nodes", ()), strict=True):
        if node.storage:
            listed["storage"] = enum_word(Storage, node.storage)
    for route in data.get("routes", ()):
        for window in route.get("windows", ()):
            window.setdefault("day", 0)
    sections = [
        "\n".join([f"{name}:", *map(_entry, value)])
        if isinstance(value, list)
        else f"{name}: {flow(value)}"
        for name, value in data.items()
    ]
    return "\n\n".join(sections) + "\n"


def flow(value: object) -> str:
    """Any value on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    return json.dumps(value, ensure_ascii=not str(value).isprintable())


def _entry(entry: dict[str, Any]) -> str:
    if len(line := f"  - {flow(entry)}") <= _WIDTH:
        return line
    return "  - " + "\n    ".join(f"{name}: {flow(value)}" for name, value in entry.items())
