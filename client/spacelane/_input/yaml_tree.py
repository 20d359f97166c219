"""Parses YAML 1.2, and so JSON too, into a document tree, counting aliases towards its size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError
from ruamel.yaml.scanner import Scanner

from spacelane._base.errors import InvalidInputError
from spacelane._common.paths import quoted
from spacelane._input.text import line_and_column
from spacelane._input.tree import MAX_DEPTH, MAX_VALUES, Entries, Items, Node, Place, Scalar

_STANDARD_TAG = re.compile(r"!|tag:yaml.org,2002:(str|int|float|bool|null|seq|map|merge)")
MAX_WRITTEN_OUT_MIB = 32
# Word processors and web pages indent and pad with these.
_WIDE_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u202f\u3000", " "))


@dataclass
class Tally:
    """Counts the values and characters of YAML parsed so far, as if aliases were written out."""

    most_mib: int
    texts: int = 0
    values: int = 0
    characters: int = 0


def parse_yaml(text: str, origin: Place, tally: Tally) -> Node | None:
    """Returns the document tree of a YAML or JSON text, or None if the text holds nothing.

    If `origin` has a line, as that of a table's cell does, every node gets `origin` as its place.
    Raises InvalidInputError if the text is not valid, or takes the tally over its limits.
    """
    tally.texts += 1
    text = text.translate(_WIDE_SPACES)
    yaml = YAML(typ="safe", pure=True)
    yaml.Scanner = _TabScanner
    builder = _Builder(yaml.parse(text), origin, tally)
    try:
        return builder.document()
    except MarkedYAMLError as error:
        raise builder.refusal(error.problem_mark, _advice(error, text)) from None
    except ReaderError as error:
        place = Place(origin.file, *line_and_column(text, error.position))
        fault = place.fault("", "YAML does not allow this character. Remove it.")
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        if isinstance(error, InvalidInputError):
            raise
        fault = origin.fault("", f"This is not YAML 1.2 or JSON: {quoted(str(error))}.")
    raise InvalidInputError([fault])


class _TabScanner(Scanner):
    """A YAML scanner that accepts tabs anywhere but in indentation.

    YAML 1.2 allows such tabs, and the library's own scanner does not.
    """

    def scan_to_next_token(self) -> None:
        reader = self.reader
        super().scan_to_next_token()
        while reader.peek() == "\t":
            length = 1
            while reader.peek(length) in " \t":
                length += 1
            if not self.flow_level and reader.peek(length) not in "#\n\0" and self._is_indent():
                return
            reader.forward(length)
            super().scan_to_next_token()

    def _is_indent(self) -> bool:
        reader = self.reader
        return not reader.buffer[reader.pointer - reader.column : reader.pointer].strip()


class _Builder:
    def __init__(self, stream: Iterator[Any], origin: Place, tally: Tally) -> None:
        self._stream, self._origin, self._tally = stream, origin, tally
        self._anchors: dict[str, tuple[Node, int, int]] = {}

    def document(self) -> Node | None:
        found = None
        for event in self._stream:
            if isinstance(event, events.NodeEvent):
                node = self._node(event, 0)
                if isinstance(node, Scalar) and node.is_blank:
                    continue
                if found:
                    raise self.refusal(event.start_mark, "A second document starts here. Keep one.")
                found = node
        return found

    def refusal(self, mark: Any, description: str) -> InvalidInputError:
        return InvalidInputError([self._place(mark).fault("", description)])

    def _place(self, mark: Any) -> Place:
        if self._origin.line is not None or mark is None:
            return self._origin
        return Place(self._origin.file, mark.line + 1, mark.column + 1)

    def _node(self, event: Any, depth: int) -> Node:
        mark, tally = event.start_mark, self._tally
        values_before, characters_before = tally.values, tally.characters
        if depth > MAX_DEPTH:
            raise self.refusal(mark, f"This is nested over {MAX_DEPTH} deep. Check the brackets.")
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                text = f"No anchor {quoted(event.anchor)} is complete by here. Define it earlier."
                raise self.refusal(mark, text)
            node, values, characters = self._anchors[event.anchor]
            tally.values += values
            tally.characters += characters
        else:
            if event.tag and not _STANDARD_TAG.fullmatch(str(event.tag)):
                raise self.refusal(
                    mark, f"The tag {quoted(str(event.tag))} means nothing. Remove it."
                )
            tally.values += 1
            tally.characters += 1 + len(getattr(event, "value", ""))
            node = self._contents(event, depth)
            if event.anchor:
                self._anchors[event.anchor] = (
                    node,
                    tally.values - values_before,
                    tally.characters - characters_before,
                )
        if tally.values > MAX_VALUES or tally.characters > tally.most_mib * 2**20:
            most = (
                f"{MAX_VALUES:,} values" if tally.values > MAX_VALUES else f"{tally.most_mib} MiB"
            )
            what = "this and the files before it come" if tally.texts > 1 else "this comes"
            text = f"With its aliases written out, {what} to over {most}. Use fewer."
            raise self.refusal(mark, text)
        return node

    def _contents(self, event: Any, depth: int) -> Node:
        place = self._place(event.start_mark)
        if isinstance(event, events.ScalarEvent):
            # JSON writes a character beyond U+FFFF as two escapes.
            text = event.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            return Scalar(place, text, bool(event.style) or str(event.tag).endswith(":str"))
        children = []
        while not isinstance(child := next(self._stream), events.CollectionEndEvent):
            children.append(self._node(child, depth + 1))
        if isinstance(event, events.SequenceStartEvent):
            return Items(place, children)
        own, inherited = [], dict[str, tuple[Scalar, Node]]()
        for key, value in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key, Scalar):
                raise InvalidInputError(
                    [key.place.fault("", "A key must be a name. Check the braces.")]
                )
            if isinstance(value, Scalar) and value.is_blank:
                value.place = key.place  # The parser puts it at whatever comes next.
            if key.text != "<<" or key.is_quoted:
                own.append((key, value))
                continue
            for source in value.items if isinstance(value, Items) else [value]:
                if not isinstance(source, Entries):
                    raise InvalidInputError([key.place.fault("", "Give `<<` a mapping to merge.")])
                inherited = {entry[0].text: entry for entry in source.entries} | inherited
        for key, _ in own:
            inherited.pop(key.text, None)
        return Entries(place, [*inherited.values(), *own], in_braces=bool(event.flow_style))


def _advice(error: Any, text: str) -> str:
    mark, problem = error.problem_mark, str(error.problem)
    if mark is not None and text[mark.index : mark.index + 1] == "\t":
        return "YAML does not allow a tab to indent. Use spaces."
    remedy = "Check the indentation, brackets, commas and quotes here and just above."
    if "mapping values" in problem:
        remedy = "Check the indentation, and put quotes round text that has a colon in it."
    start = error.context_mark
    since = f" in what starts on line {start.line + 1}" if start and start.line != mark.line else ""
    return f"This is not valid YAML or JSON: {problem[:200]}{since}. {remedy}"
