"""Writes the manual's reference pages from the source: python make_reference.py FOLDER."""

import argparse
import inspect
import sys
from collections import Counter
from collections.abc import Iterator
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Any

import griffe
from google.protobuf.descriptor import FieldDescriptor

import spacelane
from spacelane._cli.parser import build_parser
from spacelane._common.overrides import is_map
from spacelane._common.words import enum_words
from spacelane._input.schema import comments, messages
from spacelane_service.rpc import settings

MADE = "`make stubs` writes this page from {}."


def fields() -> Iterator[str]:
    """Yields the lines of the page of scenario fields."""
    yield "# Scenario fields\n"
    yield "This page lists every field that a scenario may have."
    yield "[Scenario files](scenarios.md) explains how to write the values."
    yield MADE.format("`proto/spacelane/v1/scenario.proto`")
    texts = {name: text.replace("*", "\\*") for name, text in comments().items()}
    for message in messages():
        yield f"\n## {message.name}\n\n{texts[message.name]}\n"
        yield "| Field | Type | Meaning |\n| --- | --- | --- |"
        for field in message.fields:
            meaning = texts[f"{message.name}.{field.name}"]
            yield f"| `{field.name}` | {_type_of(field)} | {meaning} |"


def _type_of(field: FieldDescriptor) -> str:
    if is_map(field):
        return "numbers by name"
    if field.message_type:
        one = f"[{field.message_type.name}](#{field.message_type.name.lower()})"
    elif field.enum_type:
        one = ", ".join(f"`{word}`" for word in enum_words(field.enum_type))
    else:
        words = {field.TYPE_STRING: "text", field.TYPE_BOOL: "true or false"}
        one = (words | {field.TYPE_INT32: "whole number"}).get(field.type, "number")
    return f"list of {one}" if field.is_repeated else one


def commands() -> Iterator[str]:
    """Yields the lines of the page of commands, on which each shared flag is described once."""
    (listed,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    parsers = {**listed.choices, "serve": settings.build_parser()}
    rows = {
        name: [_flag_row(action) for action in parser._actions if _is_shown(action)]
        for name, parser in parsers.items()
    }
    uses = Counter(row for each in rows.values() for row in each)
    shared = [row for row, count in uses.items() if count > 2]
    heading = "| Argument | Meaning |\n| --- | --- |"
    yield "# Command reference\n"
    yield "This page lists every command of `spacelane`, with its arguments."
    yield "[Solving from the command line](commands.md) explains how to use them."
    yield MADE.format("the text that `spacelane COMMAND --help` prints")
    for name, parser in parsers.items():
        yield f"\n## {name}\n\n{' '.join(filter(None, (parser.description, parser.epilog)))}"
        if own := [row for row in rows[name] if row not in shared]:
            yield f"\n{heading}"
            yield from (f"| `{usage}` | {text} |" for _, usage, text in own)
        if others := [f"`{row[0]}`" for row in rows[name] if row in shared]:
            yield f"\nIt takes these [shared arguments](#shared-arguments): {', '.join(others)}."
    yield f"\n## Shared arguments\n\n{heading}"
    yield from (f"| `{usage}` | {text} |" for _, usage, text in shared)


def _is_shown(action: argparse.Action) -> bool:
    return action.dest != "help" and action.help != argparse.SUPPRESS


def _flag_row(action: argparse.Action) -> tuple[str, str, str]:
    value = "" if action.nargs == 0 else str(action.metavar or action.dest.upper())
    usage = f"{', '.join(action.option_strings)} {value}".strip().replace("|", " or ")
    text = str(action.help) % vars(action)
    name = action.option_strings[-1] if action.option_strings else usage
    return name, usage, text[0].upper() + text[1:]


def sdk() -> Iterator[str]:
    """Yields the lines of the page of Python functions and classes."""
    public = {name: getattr(spacelane, name) for name in spacelane.__all__ if name[0] != "_"}
    functions = {name: each for name, each in public.items() if inspect.isfunction(each)}
    yield "# Python reference\n"
    yield "This page lists the public names of the package `spacelane`."
    yield "[Solving from Python](sdk.md) shows how to use them."
    yield "The protobuf messages, such as `Scenario`, are in `spacelane.v1`."
    yield MADE.format("the docstrings")
    yield "\n## Functions"
    for name, function in functions.items():
        yield f"\n### {name}()\n\n`{_call(name, function)}`\n\n{inspect.getdoc(function)}"
    yield "\n## Classes"
    classes = public | {"testing.Server": spacelane.testing.Server}
    for name, kind in classes.items():
        if inspect.isclass(kind) and kind is not spacelane.Scenario:
            yield f"\n### {name}\n\n{inspect.getdoc(kind)}\n"
            members = dict(_members(kind))
            is_client = name.endswith("Client")
            mirrored = [each for each in members if is_client and each in functions]
            if mirrored:
                names = ", ".join(f"`{each}`" for each in mirrored)
                yield f"- {names}: Each works like the function of the same name."
            yield from (line for each, line in members.items() if each not in mirrored)
    yield f"\n## Figures\n\n{inspect.getdoc(spacelane.figures)}\n"
    for name in spacelane.figures.__all__:
        function = getattr(spacelane.figures, name)
        yield _bullet(_call(name, function), inspect.getdoc(function))


def _members(kind: type) -> Iterator[tuple[str, str]]:
    """Yields the name and the line of each documented public member of a class."""
    seen = set()
    for base in (each for each in kind.__mro__ if each.__module__.startswith("spacelane")):
        if base is not kind and getattr(spacelane, base.__name__, kind) not in (kind, base):
            continue
        for name, member in _package()[base.__module__][base.__name__].members.items():
            if name[0] == "_" or name in seen:
                continue
            seen.add(name)
            value = None if issubclass(kind, Enum) else getattr(kind, name, None)
            if callable(value):
                yield name, _bullet(_call(name, value), inspect.getdoc(value))
            elif member.docstring:
                yield name, _bullet(name, member.docstring.value)


@cache
def _package() -> Any:
    """Returns the source as griffe reads it, since Python keeps no docstrings of attributes."""
    return griffe.load("spacelane", search_paths=["client"]).modules_collection


def _call(name: str, function: Any) -> str:
    """Returns a function's signature, without its types."""
    signature = inspect.signature(function)
    shown = [
        each.replace(annotation=each.empty)
        for each in signature.parameters.values()
        if each.name != "self"
    ]
    return f"{name}{signature.replace(parameters=shown, return_annotation=signature.empty)}"


def _bullet(name: str, text: str | None) -> str:
    return f"- `{name}`: {' '.join((text or '').split())}"


if __name__ == "__main__":
    for page, lines in {"fields": fields, "cli-reference": commands, "sdk-reference": sdk}.items():
        Path(sys.argv[1], f"{page}.md").write_text("\n".join(lines()) + "\n", encoding="utf-8")
