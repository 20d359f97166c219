"""Finds where the scenarios of several futures differ, and builds their mean scenario."""

from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

from spacelane._common.entries import entries_in
from spacelane._common.overrides import is_map
from spacelane._common.paths import entries, join
from spacelane.v1.scenario_pb2 import Scenario


def differences(first: Any, second: Any, path: str = "") -> Iterator[str]:
    """Yields the paths of the fields in which two protobuf messages differ."""
    for field in first.DESCRIPTOR.fields:
        at, mine, theirs = (
            join(path, field.name),
            getattr(first, field.name),
            getattr(second, field.name),
        )
        if field.has_presence and first.HasField(field.name) != second.HasField(field.name):
            yield at
        elif mine == theirs:
            continue
        elif (
            not field.message_type
            or is_map(field)
            or (field.is_repeated and len(mine) != len(theirs))
        ):
            yield at
        elif field.is_repeated:
            for (inner, entry), other in zip(entries(at, mine), theirs, strict=True):
                yield from differences(entry, other, inner)
        else:
            yield from differences(mine, theirs, at)


def mean_scenario(scenarios: Sequence[Scenario], chances: Sequence[float]) -> Scenario:
    """Returns the scenario whose numbers are the probability-weighted means of the scenarios'.

    A number that must be whole is rounded. Everything else comes from the likeliest scenario.
    """
    mean = copy(scenarios[chances.index(max(chances))])
    _average(mean, scenarios, chances)
    counted = {v.name for v in mean.vehicles} | {c.name for c in mean.commodities if c.integer}
    for _, delivery in entries_in(mean):
        if delivery.item in counted and delivery.HasField("amount"):
            delivery.amount = round(delivery.amount)
    return mean


def _average(mean: Any, messages: Sequence[Any], chances: Sequence[float]) -> None:
    def of(values: Sequence[float]) -> float:
        alike = len(set(values)) == 1  # Equal values must not be moved by rounding.
        return values[0] if alike else sum(v * c for v, c in zip(values, chances, strict=True))

    for field in mean.DESCRIPTOR.fields:
        own, all_values = getattr(mean, field.name), [getattr(m, field.name) for m in messages]
        if all(value == own for value in all_values):
            continue
        if is_map(field):
            for name in {name for amounts in all_values for name in amounts}:
                own[name] = of([amounts.get(name, 0.0) for amounts in all_values])
        elif field.is_repeated:
            if field.message_type and all(len(value) == len(own) for value in all_values):
                for index, entry in enumerate(own):
                    _average(entry, [value[index] for value in all_values], chances)
        elif field.message_type:
            _average(own, all_values, chances)
        elif not field.has_presence or all(message.HasField(field.name) for message in messages):
            if field.type == field.TYPE_DOUBLE:
                setattr(mean, field.name, of(all_values))
            elif field.type == field.TYPE_INT32:
                setattr(mean, field.name, round(of(all_values)))
