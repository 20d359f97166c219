"""Builds the cases of a study, and gives each case an id that is a hash of what it asks.

The id ensures that the saved answer of one case is never taken for the answer of another.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from spacelane._base.messages import to_data
from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import enum_number, enum_word, enum_words
from spacelane._input.draft import Draft
from spacelane._input.measures import read_measures
from spacelane._input.options import Options, read_options
from spacelane._input.overrides import Applied, Override, apply_override, look_up
from spacelane._sdk.keeping import Earlier, options_keeping
from spacelane.v1 import options_pb2
from spacelane.v1.plan_pb2 import Keep

MAX_CASES = 100_000
MODEL = "model"
MINIMISES = "minimises"  # The column `objective` holds the objective's value.
OPTIONS = {MODEL: MODEL, "objective": MINIMISES}
"""Maps each option that a study may vary to the name of its column in the results."""


class Variation(NamedTuple):
    """Holds one case as the user gave it: a label, and the overrides to apply to the scenario."""

    label: str
    overrides: Sequence[Override]


class Request(NamedTuple):
    """The inputs for solving one case: scenario, options and decisions fixed by an earlier plan."""

    draft: Draft
    options: Options
    values: dict[str, object]  # what was varied, in each field's own unit
    keep: Keep
    spans: Mapping[str, Fraction] = {}  # the days that those values are for, where they have any


@dataclass(frozen=True, slots=True)
class Case:
    """A checked case of a study, with the values that it varies and the id that names its files."""

    label: str
    variation: Variation
    values: dict[str, object]
    id: str


def request_of(base: Draft, options: Options, variation: Variation, earlier: Earlier) -> Request:
    """Returns the request for one case, by applying a variation to copies of the base inputs.

    A request is built afresh whenever it is needed, so that a study holds only one scenario in
    memory.
    """
    draft, own, values = base.copy(), options.copy(), dict[str, object]()
    taken, spans = set(), dict[str, Fraction]()
    for override in variation.overrides:
        path, value = override.path, override.value
        if path in OPTIONS:
            values[OPTIONS[path]] = word = _choice(draft, override)
            own["model" if path == MODEL else "objective"] = word
        elif applied := apply_override(draft, override):
            path = applied.path
            column = _column(override.path, applied)
            values[column] = str(value) if applied.value is None else applied.value
            spans |= {} if applied.span_days is None else {column: applied.span_days}
        if path in taken:
            draft.add_fault(override.place, path, "This is varied twice. Keep one of the two.")
        taken.add(path)
    keep = earlier.kept_in(draft)
    return Request(draft, options_keeping(own, keep), values, keep, spans)


def unchanged_values(draft: Draft, paths: Iterable[str]) -> dict[str, Applied]:
    """Returns the values that a scenario has at some paths, by their column in the results.

    They fill the cells of a case that does not vary those paths, so that the case can still be
    plotted.
    """
    found = ((path, look_up(draft.scenario, path)) for path in paths)
    return {_column(path, at): at for path, at in found if at and at.value is not None}


def identity(draft: Draft, options: Options, keep: Keep | None = None) -> str:
    """Returns a hash of the inputs of a solve, for use as the id of a case or a study.

    It covers the scenario, the options except `threads`, and any decisions that `keep` fixes.
    """
    message = read_options(options, draft.copy())
    message.ClearField("threads")  # Threads change how long an answer takes, not what it means.
    asked = [draft.scenario, message, *([keep] if keep and keep.ByteSize() else [])]
    text = json.dumps([to_data(part) for part in asked], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _column(typed: str, applied: Applied) -> str:
    """Returns the results column for an override: the path as typed, with letter case corrected."""
    return applied.path if applied.path.casefold() == typed.casefold() else typed


def _choice(draft: Draft, override: Override) -> str | None:
    text, option = str(override.value), override.path
    if option != MODEL:
        return ",".join(read_measures(text, draft.written))
    if number := enum_number(options_pb2.Model.DESCRIPTOR, text):
        return enum_word(options_pb2.Model, number)
    hint = suggestion(text, enum_words(options_pb2.Model.DESCRIPTOR))
    draft.add_fault(override.place, option, f"{quoted(text)} is not a model. {hint}")
    return None
