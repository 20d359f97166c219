"""Changes a scenario, in the same way for a file, an override or a cell of a table.

An assignment gives a value to one field, entry or list. An override is one assignment, and a file
is many, which are applied to whatever the files before it have made.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from spacelane._common.overrides import Target, is_map, locate
from spacelane._common.paths import entry_keys, join
from spacelane._input.draft import Draft
from spacelane._input.reader import Reader, name_in
from spacelane._input.scalars import read_name
from spacelane._input.tree import Entries, Items, Node, Place, Scalar


class Assignment(NamedTuple):
    """A new value for one field, list entry or map entry of a scenario, and where it was written.

    If the target is the index just past a list's end, the value may be several entries to append.
    """

    target: Target
    value: Node
    place: Place


def apply(draft: Draft, assignments: Iterable[Assignment], reader: Reader) -> None:
    """Sets the fields that one file or override assigns in a scenario, and records any errors."""
    for target, value, place in assignments:
        path, message, field, key = target
        if isinstance(key, int):
            _change_list(draft, target, value, reader)
            continue
        if key is None and field.is_repeated and isinstance(value, Scalar) and value.is_blank:
            continue  # Its entries are commented out. Only null or [] empties a list.
        parent = path.rpartition(".")[0]
        if field.containing_oneof and not (isinstance(value, Scalar) and value.is_null):
            displaced = message.WhichOneof(field.containing_oneof.name)
            if displaced not in (None, field.name):
                draft.forget(join(parent, displaced), has_parts=True)
        if field.name == "name" and parent:
            _rename(draft, Assignment(target, value, place), reader)
        else:
            reader.replace(target, value, place)
    reader.finish()


def assignments_in(
    document: Node, message: Any, reader: Reader, path: str = ""
) -> Iterator[Assignment]:
    """Yields the assignments that merge a parsed document into a protobuf message.

    Each assignment must be applied before the next is taken. Fields merge into those of a message
    that is already there, and list entries into those of the same name.
    """
    for field, value, place in reader.fields(message, document, path):
        target, held = Target(join(path, field.name), message, field), getattr(message, field.name)
        is_message = field.message_type and not is_map(field)
        if field.name == "name" and path:
            continue  # The entry was found by this name, so it has it already.
        if field.name == "description" and isinstance(value, Scalar) and value.is_blank:
            continue
        if is_map(field) and isinstance(value, Entries) and value.is_dotted:
            for key, entry in value.entries:
                at = target._replace(path=join(target.path, name := read_name(key.text)), key=name)
                yield Assignment(at, entry, key.place)
        elif not is_message or isinstance(value, Scalar):
            yield Assignment(target, value, place)
        elif not field.is_repeated and isinstance(value, Entries) and message.HasField(field.name):
            yield from assignments_in(value, held, reader, target.path)
        elif field.is_repeated and isinstance(value, Items) and value.items and _has_names(held):
            yield from _merged_by_name(target, value, reader)
        else:
            yield Assignment(target, value, place)


def _merged_by_name(target: Target, later: Items, reader: Reader) -> Iterator[Assignment]:
    """Yields assignments that merge a later list into an existing one, matching entries by name.

    Entries with new names are appended. A name that one document lists twice is appended the second
    time, so that validation refuses it.
    """
    held, added = getattr(target.message, target.field.name), list[Node]()
    steps, unmet = _steps(held), {entry.name: at for at, entry in enumerate(held) if entry.name}
    for item in later.items:
        if (at := unmet.pop(name_in(item), None)) is None:
            added.append(item)
        else:
            yield from assignments_in(item, held[at], reader, join(target.path, steps[at]))
    if added:
        end = target._replace(path=join(target.path, str(len(held))), key=len(held))
        yield Assignment(end, Items(later.place, added), later.place)


def _change_list(draft: Draft, target: Target, value: Node, reader: Reader) -> None:
    """Removes, replaces or adds entries at the target's index in a list of the scenario.

    The field paths that `draft` has recorded for the other entries are updated to match.
    """
    path, message, field, at = target
    assert isinstance(at, int)
    held, of_list = getattr(message, field.name), path.rpartition(".")[0]
    items = value.items if isinstance(value, Items) and at == len(held) else [value]
    if isinstance(value, Scalar) and value.is_null:
        items = []
    names, before = [getattr(entry, "name", None) for entry in held], _steps(held)
    if at < len(held):
        draft.forget(path, has_parts=True)
    after = entry_keys([*names[:at], *map(name_in, items), *names[at + 1 :]])
    end = at + len(items)
    others = zip([*before[:at], *before[at + 1 :]], [*after[:at], *after[end:]], strict=True)
    draft.move(of_list, dict(others))
    del held[at : at + 1]
    for offset, (step, item) in enumerate(zip(after[at:end], items, strict=True)):
        reader.insert(held, at + offset, field, item, join(of_list, step))


def _rename(draft: Draft, assignment: Assignment, reader: Reader) -> None:
    """Renames an entry of a scenario's list, and updates the field paths recorded for it."""
    listed = locate(draft.written, assignment.target.path.rsplit(".", 2)[0])
    before = _steps(held := getattr(listed.message, listed.field.name))
    reader.replace(*assignment)
    draft.move(listed.path, dict(zip(before, _steps(held), strict=True)))


def _has_names(held: Any) -> bool:
    return bool(held) and hasattr(held[0], "name")


def _steps(held: Any) -> list[str]:
    return entry_keys([getattr(entry, "name", None) for entry in held])
