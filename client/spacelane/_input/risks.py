"""Reads the overrides of a scenario's risks, and the paths of its price ranges."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from spacelane._base.errors import Fault, InvalidInputError
from spacelane._common.overrides import PathError, locate
from spacelane._common.paths import entries, quoted
from spacelane._common.unrolling import horizon_days
from spacelane._input.draft import Draft
from spacelane._input.overrides import apply_override, parse_overrides
from spacelane._input.patterns import is_pattern, matches
from spacelane._input.prices import is_price
from spacelane.v1.scenario_pb2 import Risk, Scenario

_NOT_SPENT = ("shortfall_cost", "delay_cost", "skip_cost")


def after_risks(base: Draft, risks: Iterable[Risk]) -> Draft:
    """Returns a copy of a scenario with the changes of some risks applied, in order."""
    draft = base.copy()
    for override in parse_overrides([text for each in risks for text in each.set]):
        apply_override(draft, override)
    return draft


def prices_named(scenario: Scenario, path: str) -> list[str]:
    """Returns the paths, as charges spell them, of the prices that a path or a pattern names.

    It raises PathError if the path leads to no price of spending.
    """
    found = []
    for each in matches(scenario, path) if is_pattern(scenario, path) else [path]:
        target = locate(scenario, each)
        is_spent = target.field.name not in _NOT_SPENT and ".income." not in target.path
        if not (is_price(target.field) and is_spent) or target.path.startswith("economics"):
            raise PathError(
                "It is no price of spending. Name the cost of a launcher, a route or a supply, a "
                "development_cost, or the amount of a payment."
            )
        found.append(target.path)
    if not found:
        raise PathError("It matches nothing. Check the names in it.")
    return found


def risk_faults(base: Draft) -> Iterator[Fault]:
    """Yields the faults in the overrides and paths of a scenario that is otherwise valid."""
    scenario = base.scenario
    for path, risk in entries("risks", scenario.risks):
        if risk.day >= horizon_days(scenario.calendar):
            yield base.locate(f"{path}.day", "It is past the horizon. Move it earlier.")
        try:
            (changed := after_risks(base, [risk])).raise_faults()
            yield from (base.locate(f"{path}.set", x) for x in _misfits(scenario, changed.scenario))
        except InvalidInputError as error:
            yield from (in_risk(base, path, each) for each in error.faults)
    for path, each in entries("price_ranges", scenario.price_ranges):
        for named in each.of:
            try:
                prices_named(scenario, named)
            except PathError as error:
                yield base.locate(f"{path}.of", f"{quoted(named)}: {error}")


def _misfits(before: Scenario, after: Scenario) -> Iterator[str]:
    """Yields the ways in which a risk's changes would upset the draws of the event tree."""
    if (before.risks, before.price_ranges) != (after.risks, after.price_ranges):
        yield "A risk cannot change risks or price_ranges. Set the field or the price itself."
    for path in (path for each in before.price_ranges for path in each.of):
        steps = path.split(".")
        for at in (at for at, step in enumerate(steps) if step.isdecimal()):
            listed = ".".join([*steps[:at], "*"])
            with suppress(PathError):
                if len(list(matches(after, listed))) < len(list(matches(before, listed))):
                    yield (
                        f"It shortens a list in which a price range names {quoted(path)} by its "
                        "place. Keep the entry, and set its amount to 0."
                    )


def in_risk(base: Draft, path: str, fault: Fault, after_others: bool = False) -> Fault:
    """Returns a fault that a risk's changes cause, as a fault of the risk at a path."""
    located = base.locate(f"{path}.set", fault.description)
    text = f"{fault.field}: {fault.description}".removeprefix(": ")
    return replace(
        located, description="If the earlier risks come true too, " * after_others + text
    )
