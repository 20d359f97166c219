"""Parses a scenario's file and all that it includes, into trees in the order that they apply."""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import read_bytes
from spacelane._common.paths import quoted, suggestion
from spacelane._input.examples import BUNDLED, part_files
from spacelane._input.json_text import plain_if_json
from spacelane._input.scalars import read_name
from spacelane._input.sources import is_within
from spacelane._input.text import decode
from spacelane._input.tree import MAX_FILE_MIB, Entries, Items, Node, Place, Scalar
from spacelane._input.yaml_tree import MAX_WRITTEN_OUT_MIB, Tally, parse_yaml

INCLUDE = "include"
_MOST_DEPTH, _MOST_FILES = 10, 100


class Layer(NamedTuple):
    """The parsed fields of one scenario file, without its includes, and the currency of its prices.

    The currency is set by the file, or else by a file that it includes.
    """

    fields: Entries
    currency: str


class Documents:
    """Parses the files of one scenario, following includes and limiting the files' total size."""

    def __init__(self, encoding: str | None = None, is_trusted: bool = True) -> None:
        """Sets the files' encoding, which is guessed if None, and whether the files are trusted.

        An untrusted file may include only the files bundled with Spacelane, and its YAML aliases
        count towards its size as if they were written out.
        """
        self._encoding, self._is_trusted = encoding, is_trusted
        self._currencies: dict[str, str] = {}  # of each file that has been included
        self._has_currency = False  # in any file so far. A bundled part does not change it.
        self._tally = Tally(MAX_WRITTEN_OUT_MIB if is_trusted else MAX_FILE_MIB)
        self._size_bytes = 0
        self.warnings: list[Fault] = []

    def parse(self, data: bytes, name: str, encoding: str | None = None) -> Entries:
        """Returns the tree of one YAML or JSON scenario file, without following its includes.

        The limits on size apply to the total of all the files that this object has parsed.
        """
        self._size_bytes += len(data)
        if self._tally.texts and self._size_bytes > MAX_FILE_MIB * 2**20:
            text = f"With this, the scenario's files are over {MAX_FILE_MIB} MiB. Include less."
            raise invalid("", text, name)
        text, guesses = decode(data, name, encoding or self._encoding)
        self.warnings += guesses
        tree = parse_yaml(plain_if_json(text, name), Place(name), self._tally)
        if not isinstance(tree, Entries):
            advice = "`spacelane examples lunar-sortie` prints one to start from."
            raise invalid("", f"This holds no scenario. {advice}", name)
        if any(key.text == "format_version" for key, _ in tree.entries):
            advice = "This is a plan. Give its scenario, and the plan as --start if you like."
            raise invalid("", advice, name)
        return tree

    def layers(self, tree: Entries, path: str = "") -> list[Layer]:
        """Returns the parsed fields of each file that a scenario includes, and then its own fields.

        `tree` is the parsed scenario, and `path` is its file. Without a path, includes are relative
        to the current folder.
        """
        return self._layers(tree, path, [os.path.realpath(path) if path else ""])

    def _layers(self, tree: Entries, path: str, chain: list[str]) -> list[Layer]:
        """Returns the parsed fields of each file that `tree` includes at any depth, then its own.

        `chain` has the files that are being included, to detect a loop. A file that is included
        twice counts once, or else its unnamed entries would double.
        """
        layers, currency = list[Layer](), ""
        for listed in _includes(tree):
            name, file = self._find(listed, path)
            if (real := os.path.realpath(file)) in chain:
                raise _refusal(
                    listed, f"{quoted(listed.text)} comes to include itself. Remove one include."
                )
            if len(chain) > _MOST_DEPTH or len(self._currencies) >= _MOST_FILES:
                text = (
                    f"Includes may go {_MOST_DEPTH} deep, and have {_MOST_FILES} files. Use fewer."
                )
                raise _refusal(listed, text)
            if real not in self._currencies:
                self._currencies[real] = ""
                own_encoding = "utf-8" if listed.text.startswith(BUNDLED) else None
                inner = self.parse(read_bytes(file, MAX_FILE_MIB), name, own_encoding)
                if listed.text.startswith(BUNDLED) and self._has_currency:
                    inner = _without(inner, "economics")  # Its prices give their own currency.
                layers += self._layers(inner, name, [*chain, real])
                self._currencies[real] = layers[-1].currency
            currency = self._currencies[real] or currency
        currency = _text_at(tree, "economics.currency") or currency
        self._has_currency |= bool(currency)
        return [*layers, Layer(_without(tree, INCLUDE), currency)]

    def _find(self, listed: Scalar, beside: str) -> tuple[str, Path]:
        """Returns the display name and the path of a file that a scenario's `include` lists."""
        text, parts = listed.text, part_files()
        if text in parts:
            return text, parts[text]
        if text.startswith(BUNDLED) or not self._is_trusted:
            lead = (
                "There is no such part."
                if self._is_trusted
                else "Only bundled parts may be included."
            )
            raise _refusal(listed, f"{lead} {suggestion(text, parts)}")
        name = os.path.join(os.path.dirname(beside), text.replace("\\", "/"))
        if not os.path.isfile(name):
            raise _refusal(
                listed,
                f"There is no file {quoted(name)}. Give a path from the folder of the file that "
                f"includes it, or one of {', '.join(parts)}.",
            )
        return name, Path(name).absolute()


def _includes(tree: Entries) -> list[Scalar]:
    given = [(key, value) for key, value in tree.entries if key.text.lower() == INCLUDE]
    if given[1:]:
        raise _refusal(
            given[1][0], "This is already given. List all the files under one `include`."
        )
    found = []
    for _, value in given:
        for item in value.items if isinstance(value, Items) else [value]:
            if not isinstance(item, Scalar):
                text = "Give a list of files, like [network.yaml, spacelane:cislunar]."
                raise InvalidInputError([item.place.fault(INCLUDE, text)])
            if not (item.is_null or item.is_blank):
                found.append(item)
    return found


def _without(tree: Entries, name: str) -> Entries:
    return replace(tree, entries=[each for each in tree.entries if each[0].text.lower() != name])


def _text_at(node: Node, path: str) -> str:
    """Returns the text at a dotted path of fields in a tree, or "" if there is none."""
    if isinstance(node, Scalar):
        return "" if path or node.is_null else read_name(node.text)
    for key, value in node.entries if isinstance(node, Entries) else ():
        step = key.text.lower()
        if is_within(path, step) and (text := _text_at(value, path[len(step) + 1 :])):
            return text
    return ""


def _refusal(at: Scalar, description: str) -> InvalidInputError:
    return InvalidInputError([at.place.fault(INCLUDE, description)])
