"""Rescales each price from the multiple that it was written in, such as B$, to the scenario's."""

from collections.abc import Iterator
from fractions import Fraction

from spacelane._common.paths import quoted
from spacelane._input.prices import is_price, is_same_currency, label_fault, multiple
from spacelane._input.sources import Source, Sources, values_in
from spacelane._input.tree import Place
from spacelane.v1.scenario_pb2 import Scenario


def own_sources(scenario: Scenario) -> Sources:
    """Returns a map from each price's field path to a record of the currency that it is in.

    That is always the scenario's own currency. The result is empty if the scenario names no
    currency.
    """
    if not (currency := scenario.economics.currency):
        return {}
    source = Source(Place(), currency)
    return {each.path: source for each in values_in(scenario) if is_price(each.field)}


def has_other_currency(sources: Sources, currency: str) -> bool:
    """Returns whether any price was written in a currency not spelt exactly as `currency`."""
    return any(each.currency and each.currency != currency for each in sources.values())


def convert_prices(scenario: Scenario, sources: Sources) -> Iterator[tuple[str, str]]:
    """Converts each price to the scenario's currency in place, and yields any that fail.

    Each failure is the price's path and a description of the fault. Only multiples of one currency,
    such as B$ and M$, can be converted.
    """
    currency, refused_files = scenario.economics.currency, set[str | None]()
    chooser = sources.get("economics.currency", Source(Place())).place.file
    for path, message, field, key in values_in(scenario):
        source = sources.get(path)
        if not (source and source.currency):
            continue
        if not (currency or source.is_labelled):  # The prices must still agree with each other.
            currency, chooser = source.currency, source.place.file
        if is_same_currency(source.currency, currency):
            continue
        if factor := multiple(source.currency, currency, source.is_labelled):
            if key is None:
                setattr(message, field.name, _times(getattr(message, field.name), factor))
            else:
                prices = getattr(message, field.name)
                prices[key] = _times(prices[key], factor)
        elif source.is_labelled:
            yield path, label_fault(source.currency, currency, _by(chooser, source))
        elif source.place.file not in refused_files:
            refused_files.add(source.place.file)
            of_file = f" of {source.place.file}" if source.place.file else ""
            yield (
                path,
                f"The prices{of_file} are in {quoted(source.currency)}, but the scenario's "
                f"currency is {quoted(currency)}{_by(chooser, source)}. Convert them yourself, "
                "as Spacelane knows no rates.",
            )


def _times(price: float, factor: Fraction) -> float:
    return float(min(Fraction(price) * factor, Fraction(10**308)))


def _by(chooser: str | None, source: Source) -> str:
    return f", as {chooser} says" if chooser and chooser != source.place.file else ""
