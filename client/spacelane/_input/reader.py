"""Reads document trees into protobuf messages, noting every fault and not just the first."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from google.protobuf.message_factory import GetMessageClass

from spacelane._common.overrides import PathError, Target, field_named, is_map
from spacelane._common.paths import entry_keys, join, quoted
from spacelane._input.dates import DATED, DAY_FIELDS
from spacelane._input.draft import Draft
from spacelane._input.numbers import Style, doubt_point, split_quantity
from spacelane._input.prices import is_price, own_amount, read_price
from spacelane._input.rates import read_rate
from spacelane._input.scalars import Value, read_name, read_scalar
from spacelane._input.sources import Source
from spacelane._input.spans import SPAN_FIELDS, settle_span, span_days
from spacelane._input.tree import Entries, Items, Node, Place, Scalar
from spacelane._input.units import CAPACITY, FORCE, MASS, measure_of


class Reader:
    """Reads the values of one file or one override into a draft scenario, recording any faults."""

    def __init__(self, draft: Draft, style: Style = Style.TYPED, currency: str = "") -> None:
        """Starts a reader that records the sources and faults of values in `draft`.

        A price with no label is in `currency`, or without one, in whatever the scenario's currency
        turns out to be.
        """
        self._draft, self._style, self._currency = draft, style, currency
        self._timed: list[tuple[Target, Fraction]] = []  # figures like 4/yr, with their days
        self._given: set[str] = set()  # the paths of the spans that it has read
        self._replaced: dict[str, Source | None] = {}  # the earlier sources of what it replaced
        self.fault_count = 0

    def fields(self, message: Any, node: Node, path: str) -> Iterator[tuple[Any, Node, Place]]:
        """Yields the descriptor, value and place of each field that a tree node gives a message.

        An unknown or repeated field is recorded as a fault, and skipped.
        """
        if isinstance(node, Scalar) and message.DESCRIPTOR.name == "Budget" and not node.is_blank:
            node = Entries(node.place, [(Scalar(node.place, "amount"), node)])
        if not isinstance(node, Entries):
            example = next(iter(message.DESCRIPTOR.fields)).name
            self._wrong_shape(node, path, f"fields, like {{{example}: ...}}")
            return
        message.SetInParent()
        given: dict[str, Scalar] = {}
        for key, value in _nested(self._entries(node, path)):
            if not path and key.text.startswith(("x-", "$schema")):
                continue  # room for anchors, and for editors
            try:
                field = field_named(message, key.text, path)
            except PathError as error:
                self.fault_count += 1
                self._draft.add_path_fault(key.place, path, error)
                continue
            is_null = isinstance(value, Scalar) and value.is_null
            oneof = None if is_null else field.containing_oneof
            if earlier := given.get(field.name) or (oneof and given.get(oneof.name)):
                self._twice(key, earlier, join(path, field.name))
                continue
            given.update(dict.fromkeys([field.name, (oneof or field).name], key))
            yield field, value, value.place if isinstance(value, Scalar) else key.place

    def fill(self, message: Any, node: Node, path: str) -> None:
        """Fills an empty protobuf message with the fields that a tree node gives."""
        for field, value, place in self.fields(message, node, path):
            self._set(Target(join(path, field.name), message, field), value, place)

    def replace(self, target: Target, node: Node, place: Place) -> None:
        """Replaces the value of a field, or of a map's entry, in an existing message.

        A null value only clears the field or removes the entry.
        """
        path, message, field, key = target
        self._replaced[path] = self._draft.sources.get(path)
        is_whole = key is None and (field.is_repeated or field.message_type)
        self._draft.forget(path, has_parts=bool(is_whole and getattr(message, field.name)))
        if key is None:
            message.ClearField(field.name)
        else:
            getattr(message, field.name).pop(key, None)
        if key is None or not (isinstance(node, Scalar) and node.is_null):
            self._set(target, node, place)

    def insert(self, entries: Any, at: int, field: Any, node: Node, path: str) -> None:
        """Reads a tree node as a new entry of a repeated field, and inserts it at index `at`."""
        self._draft.sources[path] = Source(node.place)
        if field.message_type:
            entries.insert(at, GetMessageClass(field.message_type)())
            self.fill(entries[at], node, path)
        else:
            blank = "" if field.type == field.TYPE_STRING else 0  # for what could not be read
            entries.insert(at, self._scalar(field, node, path) or blank)

    def finish(self) -> None:
        """Makes each value written per period, like `4/yr`, agree with per_days or every_days.

        Call this after all the values are read, as the period's field may be written later.
        """
        for (path, message, field, _), days in self._timed:
            source = self._draft.sources[path]
            try:
                settle_span(message, field.name, days, self._keeps_span(path, message, field.name))
                self._draft.sources[path] = source._replace(span_days=span_days(message))
            except ValueError as error:
                self._fault(source.place, path, str(error))
        self._timed.clear()

    def _keeps_span(self, path: str, message: Any, name: str) -> bool:
        """Returns whether a value like `4/yr` must leave the existing period field unchanged.

        The period field is the message's per_days or every_days. If the result is False, the
        value's unit of time sets that field.
        """
        span_path = join(path.rpartition(".")[0], SPAN_FIELDS[name])
        is_given = span_path in self._given
        if name == "amount":  # Its days are set, unless an earlier amount's unit set them.
            earlier = self._replaced.get(path)
            is_implied = earlier and earlier.span_days and span_path not in self._draft.sources
            return bool(span_days(message)) and not is_implied
        if is_given:
            return bool(message.HasField("per_days"))
        # A new rate is converted to the old one's span, so that the two can be compared.
        return name == "rate" and path in self._replaced

    def _set(self, target: Target, node: Node, place: Place) -> None:
        path, message, field, key = target
        self._draft.sources[path] = Source(place)
        if field.name in SPAN_FIELDS.values():
            self._given.add(path)
        if key is None and isinstance(node, Scalar) and (node.is_null or _is_unsaid(field, node)):
            return
        if key is not None:
            getattr(message, field.name)[key] = self._figure(target, node) or 0
        elif is_map(field):
            self._fill_map(target, node)
        elif field.is_repeated:
            self._fill_list(getattr(message, field.name), field, node, path)
        elif field.message_type:
            self.fill(getattr(message, field.name), node, path)
        elif (value := self._figure(target, node)) is not None:
            setattr(message, field.name, value)

    def _figure(self, target: Target, node: Node) -> Value | None:
        """Returns a field's single value read from a tree node, or None if the value is faulty.

        What the value's unit says, such as its currency, is noted in the field's Source.
        """
        path, _, field, _ = target
        if (value := self._scalar(field, node, path)) is None or not isinstance(node, Scalar):
            return None
        source, days = self._draft.sources[path], None
        if is_price(field):
            price = read_price(node.text, self._style)
            days = price.days if field.name == "amount" else None
            source = source._replace(
                currency=price.label or (self._currency if value else ""),
                is_labelled=bool(price.label),
                is_weighed=price.is_per_kg and field.name != "per_kg",
            )
        elif field.name in ("rate", "max_launches"):
            rate = read_rate(field.name, node.text, self._style)
            source, days = source._replace(is_weighed=rate.is_per_kg), rate.days
        elif field.name == "amount":
            source = source._replace(is_weighed=bool(split_quantity(node.text, self._style)[1]))
        is_large = measure_of(field.name) in (MASS, CAPACITY, FORCE) or is_price(field)
        if is_large and self._style is Style.TYPED and (text := doubt_point(node.text)):
            self._draft.warnings.append(doubt := node.place.fault(path, text))
            source = source._replace(doubt=doubt)
        self._draft.sources[path] = source
        if days:
            self._timed.append((target, days))
        return value

    def _scalar(self, field: Any, node: Node, path: str) -> Value | None:
        if not isinstance(node, Scalar):
            self._wrong_shape(node, path, "one value")
        elif node.is_blank:
            self._fault(node.place, path, "This has no value. Give one, or remove it.")
        else:
            try:
                is_text = field.type == field.TYPE_STRING and field.name != "start"
                return self._read(field, node.text if is_text else node.as_time or node.text)
            except ValueError as error:
                self._fault(node.place, path, str(error))
        return None

    def _read(self, field: Any, text: str) -> Value:
        if is_price(field):
            return own_amount(field, read_price(text, self._style))
        value = read_scalar(field, text, self._style)
        self._draft.has_dates |= field.name in DAY_FIELDS and int(value) > DATED
        return value

    def _fill_list(self, entries: Any, field: Any, node: Node, path: str) -> None:
        if isinstance(node, Scalar) and not field.message_type:
            node = Items(node.place, [node])
        if not isinstance(node, Items):
            self._wrong_shape(node, path, "a list, with `- ` before each entry")
            return
        for at, step in enumerate(entry_keys([name_in(item) for item in node.items])):
            self.insert(entries, at, field, node.items[at], join(path, step))

    def _fill_map(self, target: Target, node: Node) -> None:
        path, message, field, _ = target
        if not isinstance(node, Entries):
            example = "{ROUTE: 8 t}" if field.name == "capacity_kg" else "{oxygen: 5.5}"
            self._wrong_shape(node, path, f"names with numbers, like {example}")
            return
        given: dict[str, Scalar] = {}
        for key, value in self._entries(node, path):
            if (name := read_name(key.text)) in given:
                self._twice(key, given[name], join(path, name))
            given[name] = key
            self._set(Target(join(path, name), message, field, name), value, key.place)

    def _entries(self, node: Entries, path: str) -> Iterator[tuple[Scalar, Node]]:
        """Yields the keys and values of a mapping, and reports any number that a comma has split.

        In YAML's braces a comma ends a value, so `2,000` is a 2 and then a key `000`.
        """
        last_key, last_value = "", None
        for key, value in node.entries:
            is_stray = node.in_braces and isinstance(value, Scalar) and value.is_blank
            if is_stray and isinstance(last_value, Scalar) and ":" not in key.text:
                whole = f"{last_value.text},{key.text}"
                if re.search(r"\d,\d", whole):
                    text = f"A comma splits {whole} in two. Write it with none, like 2000 or 2.5."
                    self._fault(last_value.place, join(path, last_key), text)
                    continue
            last_key, last_value = key.text, value
            yield key, value

    def _twice(self, key: Scalar, earlier: Scalar, path: str) -> None:
        where = f" on line {earlier.place.line}" if earlier.place.line else ""
        text = f"{quoted(earlier.text)} is already given{where}. Keep one of the two."
        self._fault(key.place, path, text)

    def _wrong_shape(self, node: Node, path: str, wanted: str) -> None:
        found = {Items: "a list", Entries: "a set of fields"}.get(type(node))
        if isinstance(node, Scalar):
            found = "empty" if node.is_blank else quoted(node.text)
        self._fault(node.place, path, f"This is {found}. Give {wanted}.")

    def _fault(self, place: Place, path: str, description: str) -> None:
        self.fault_count += 1
        self._draft.add_fault(place, path, description)


def name_in(node: Node) -> str | None:
    """Returns the value of the `name` key in a parsed list entry, or None if it has no name."""
    for key, value in node.entries if isinstance(node, Entries) else ():
        if key.text.lower() == "name" and isinstance(value, Scalar) and not value.is_null:
            return read_name(value.text)
    return None


def _nested(entries: Iterator[tuple[Scalar, Node]]) -> Iterator[tuple[Scalar, Node]]:
    """Yields a mapping's entries, with dotted keys like `fixed.dry_mass_kg` nested under `fixed`.

    Tables of records spell their nested fields in this way.
    """
    inner = dict[str, Entries]()
    for key, value in entries:
        if not (parts := re.fullmatch(r"([A-Za-z_]+)\.(.+)", key.text)):
            yield key, value
            continue
        fields = inner.setdefault(parts[1], Entries(key.place, is_dotted=True))
        fields.entries.append((Scalar(key.place, parts[2]), value))
    yield from ((Scalar(fields.place, outer), fields) for outer, fields in inner.items())


def _is_unsaid(field: Any, node: Scalar) -> bool:
    """Returns whether a list field or a `description` field was written with no value at all.

    This happens to a list when every entry is commented out.
    """
    return node.is_blank and bool(field.is_repeated or field.name == "description")
