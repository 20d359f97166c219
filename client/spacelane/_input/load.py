"""Loads a scenario from a file, an example's name, a dict or a Scenario message."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, name_of, read_bytes
from spacelane._common.paths import suggestion
from spacelane._input.assignments import apply, assignments_in
from spacelane._input.currencies import own_sources
from spacelane._input.documents import Documents
from spacelane._input.draft import Draft
from spacelane._input.examples import example_files
from spacelane._input.overrides import Overrides, apply_override, parse_overrides
from spacelane._input.python_tree import from_python
from spacelane._input.reader import Reader
from spacelane._input.sources import Source
from spacelane._input.tree import MAX_FILE_MIB, Entries, Place
from spacelane.v1.scenario_pb2 import Scenario

ScenarioSource = FilePath | Mapping[str, Any] | Scenario | Draft


def load_scenario(
    source: ScenarioSource, *, overrides: Overrides | None = None, encoding: str | None = None
) -> Scenario:
    """Reads a scenario, applies any overrides, and returns it as a `Scenario` message.

    `source` is the path of a YAML or JSON file, "-" for standard input, the name of a bundled
    example, a dict with the fields of such a file, or a `Scenario`, which is copied. Includes are
    merged, quantities are converted to their fields' own units, and dates become day numbers.

    `overrides` changes fields by their paths, as a dict like `{"calendar.cycles": 5}` or as texts
    like `"calendar.cycles=5"`. `encoding` is the files' text encoding, which is detected by
    default.

    Raises `InvalidInputError`, with the faults found, if the scenario cannot be read. Anything that
    may have been misread gives a Python warning. No server is used, so the names that fields refer
    to and the ranges of values are not yet checked: `validate` does that.
    """
    draft = read_draft(source, overrides, encoding)
    draft.raise_faults()
    for warning in draft.warnings:
        warnings.warn(str(warning), stacklevel=2)
    return draft.scenario


def read_draft(
    source: ScenarioSource, overrides: Overrides | None = None, encoding: str | None = None
) -> Draft:
    """Reads a scenario and applies overrides, and returns it with any errors found in its fields.

    A file that cannot be found or parsed raises InvalidInputError at once.
    """
    if isinstance(source, Draft):
        draft = source.copy()
    elif isinstance(source, Scenario):
        draft = Draft(source, sources=own_sources(source)).copy()
    elif isinstance(source, Mapping):
        tree = from_python(source, Place())
        assert isinstance(tree, Entries)
        draft = _from_tree(tree, Documents(encoding))
    elif isinstance(source, str | os.PathLike):
        draft = _from_file(source, encoding)
    else:
        kind = type(source).__name__
        raise TypeError(
            f"A scenario is a path, an example's name, a dict or a Scenario, not {kind}."
        )
    for override in parse_overrides(overrides):
        apply_override(draft, override)
    return draft


def _from_file(path: FilePath, encoding: str | None) -> Draft:
    name, examples = name_of(path), example_files()
    if name in examples and not os.path.isfile(path):
        path = examples[name]
    elif path != "-" and not os.path.exists(path):
        hint = suggestion(os.path.basename(name), examples)
        raise invalid("", f"There is no such file, and no such example. {hint}", name[:200])
    documents = Documents(encoding)
    tree = documents.parse(read_bytes(path, MAX_FILE_MIB), name)
    return _from_tree(tree, documents, "" if path == "-" else os.fspath(path))


def read_untrusted(data: bytes, name: str) -> Draft:
    """Parses a scenario that a remote caller sent as YAML or JSON, and returns it with any errors.

    The text may include the files bundled with Spacelane, but cannot make this process open any
    other file.
    """
    documents = Documents(is_trusted=False)
    return _from_tree(documents.parse(data, name), documents)


def _from_tree(tree: Entries, documents: Documents, path: str = "") -> Draft:
    draft = Draft(sources={"": Source(Place(tree.place.file))})
    for layer in documents.layers(tree, path):
        reader = Reader(draft, currency=layer.currency)
        apply(draft, assignments_in(layer.fields, draft.written, reader), reader)
    draft.warnings += documents.warnings
    return draft
