"""Checks every case of a study first, so that no case is solved while another is faulty."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._input.spans import SPAN_FIELDS, span_words
from spacelane._sdk.client import Client
from spacelane._study.cases import OPTIONS, Case, Request, Variation, identity, unchanged_values

_MOST_FAULTS = 50


def checked_cases(
    client: Client,
    request_for: Callable[[Variation], Request],
    variations: Sequence[Variation],
    on_warning: Callable[[Fault], object],
) -> list[Case]:
    """Returns a case for each variation, after validating all of them on the server.

    The faults of all the cases are raised together, as one InvalidInputError. Each kind of warning
    goes to `on_warning` once.
    """
    if not variations:
        raise invalid("", "There are no cases. Give values to vary, or a table of cases.")
    paths = dict.fromkeys(o.path for v in variations for o in v.overrides if o.path not in OPTIONS)
    cases, labels_by_fault, warnings = [], dict[Fault, list[str]](), dict[str, Fault]()
    spans: list[dict[str, Fraction | None]] = []
    for number, variation in enumerate(variations, 1):
        label = variation.label or str(number)
        draft, own_options, values, keep, own_spans = request_for(variation)
        try:
            for warning in client.validate(draft, **own_options).warnings:
                warnings.setdefault(_kind(warning), warning)
        except InvalidInputError as error:
            for fault in error.faults:
                labels_by_fault.setdefault(fault, []).append(label)
        changed = {override.path for override in variation.overrides}
        unchanged = unchanged_values(draft, (path for path in paths if path not in changed))
        values |= {column: each.value for column, each in unchanged.items()}
        spans.append({c: each.span_days for c, each in unchanged.items()} | dict(own_spans))
        cases.append(Case(label, variation, values, identity(draft, own_options, keep)))
        if len(labels_by_fault) >= _MOST_FAULTS:
            break
    if labels_by_fault:
        raise InvalidInputError(
            fault if len(labels) == len(cases) else _in_cases(fault, labels)
            for fault, labels in labels_by_fault.items()
        )
    for warning in warnings.values():
        on_warning(warning)
    _show_spans(cases, spans, {path.rpartition(".")[2] for path in paths})
    return cases


def _show_spans(
    cases: Sequence[Case], spans: Sequence[Mapping[str, Fraction | None]], varied: set[str]
) -> None:
    """Adds the time unit to the cases' rates, as in `2/yr`, where it differs between cases.

    `spans` gives, for each case, the number of days over which the rate in each column is counted.
    A column is left alone if the field that sets that number is itself among the `varied` fields.
    """
    for column in {column for own in spans for column in own}:
        days = [own.get(column) for own in spans]
        if len({*days} - {None}) > 1 and SPAN_FIELDS.get(column.rpartition(".")[2]) not in varied:
            for case, span in zip(cases, days, strict=True):
                if span is not None and isinstance(value := case.values[column], int | float):
                    case.values[column] = f"{value:.12g}{span_words(span)}"


def _kind(warning: Fault) -> str:
    """Returns a key that is the same for warnings that differ only in their numbers."""
    return warning.field + re.sub(r"[\d.,]", "", warning.description)


def _in_cases(fault: Fault, labels: Sequence[str]) -> Fault:
    more = f" and {len(labels) - 1} more" if len(labels) > 1 else ""
    return replace(fault, description=f"{fault.description} (In case {labels[0]}{more}.)")
