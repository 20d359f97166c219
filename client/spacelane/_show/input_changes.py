"""Finds the inputs that differ between two scenarios, or between two sets of options."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from spacelane._base.messages import to_data
from spacelane._common.overrides import is_map
from spacelane._common.paths import entry_keys, join
from spacelane._common.words import enum_words, flow

_MOST_ALIGNED = 2000  # entries. Aligning two lists takes time in the square of their length.


class InputChange(NamedTuple):
    """An input with its old and its new value as text, which is None where it is not given."""

    path: str
    old: str | None
    new: str | None


def input_changes(old: Any, new: Any, path: str = "") -> Iterator[InputChange]:
    """Yields each field or list entry that differs between two protobuf messages of one type."""
    for field in old.DESCRIPTOR.fields:
        at, was, now = join(path, field.name), getattr(old, field.name), getattr(new, field.name)
        if is_map(field):
            keys = (key for key in sorted({*was, *now}) if was.get(key) != now.get(key))
            yield from (
                InputChange(join(at, k), _text(was.get(k)), _text(now.get(k))) for k in keys
            )
        elif field.message_type and field.is_repeated:
            yield from _of_lists(was, now, at)
        elif field.message_type and old.HasField(field.name) and new.HasField(field.name):
            yield from input_changes(was, now, at)
        elif (values := [_given(each, field) for each in (old, new)])[0] != values[1]:
            yield InputChange(at, *map(_text, values))


def _of_lists(old: Sequence[Any], new: Sequence[Any], path: str) -> Iterator[InputChange]:
    old_keys, new_keys = (entry_keys([getattr(e, "name", None) for e in x]) for x in (old, new))
    for was, now in _paired(old, new):
        if was is None or now is None:
            key = new_keys[now or 0] if was is None else old_keys[was]
            texts = (None if at is None else _text(x[at]) for at, x in ((was, old), (now, new)))
            yield InputChange(join(path, key), *texts)
        else:
            yield from input_changes(old[was], new[now], join(path, new_keys[now]))


def _paired(old: Sequence[Any], new: Sequence[Any]) -> Iterator[tuple[int | None, int | None]]:
    """Yields the indices of each pair of matching entries, or None for a missing match.

    Entries match by name. Those with no name match if they are equal, or else in order.
    """
    names = [{e.name: at for at, e in enumerate(x) if getattr(e, "name", "")} for x in (old, new)]
    yield from ((names[0].get(name), names[1].get(name)) for name in {**names[0], **names[1]})
    was, now = ([at for at, e in enumerate(x) if not getattr(e, "name", "")] for x in (old, new))
    blocks = [("replace", 0, len(was), 0, len(now))]
    if len(was) + len(now) <= _MOST_ALIGNED:
        texts = [_text(old[at]) for at in was], [_text(new[at]) for at in now]
        blocks = list(SequenceMatcher(None, *texts, autojunk=False).get_opcodes())
    for _, first, end, new_first, new_end in blocks:
        left = now[new_first:new_end]
        for at in was[first:end]:
            alike = next((each for each in left if _subject(new[each]) == _subject(old[at])), None)
            if alike is not None:
                left.remove(alike)
            yield at, alike
        yield from ((None, at) for at in left)


def _subject(entry: Any) -> tuple[object, ...]:
    return tuple(getattr(entry, name, None) for name in ("node", "item", "mission", "measure"))


def _given(message: Any, field: Any) -> object:
    """Returns a field's value as plain data, or None if the message does not give it."""
    if field.has_presence and not message.HasField(field.name):
        return None
    value = getattr(message, field.name)
    if field.enum_type:
        return next((word for word, n in enum_words(field.enum_type).items() if n == value), None)
    return (list(value) or None) if field.is_repeated else None if value == "" else value


def _text(value: Any) -> str | None:
    if isinstance(value, float):
        return f"{value:.15g}"
    if value is None or isinstance(value, str):
        return value
    return flow(to_data(value) if hasattr(value, "DESCRIPTOR") else value)
