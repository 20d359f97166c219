"""Prices, with the scenario's currency or without."""

import pytest

from spacelane import load_scenario
from support.commands import fault_of


def priced(currency="M$", **sections):
    crew = {"name": "crew", "integer": True}
    return {"economics": {"currency": currency}, "commodities": [crew], **sections}


@pytest.mark.parametrize("currency", ["M$", "$M"])
@pytest.mark.parametrize("text", ["90", "90 M$", "$90M", "90 $M", "M$ 90", "90 M$/kg", "9e4 M$/t"])
def test_ways_to_write_one_price(currency, text):
    assert load_scenario(priced(currency, supplies=[{"cost": text}])).supplies[0].cost == 90


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (priced(launchers=[{"cost": "$90"}]), "currency is 'M$'"),
        (priced(launchers=[{"cost": "2 B\u20ac"}]), "currency is 'M$'"),
        (priced("", launchers=[{"cost": "90 M$"}]), "no currency"),
        (priced(launchers=[{"cost": "1,500 M$"}]), "could be 1500"),
        (priced(launchers=[{"cost": "1 M$/kg"}]), "paid once"),
        (priced(launchers=[{"cost": "1 M$/yr"}]), "not for a span of time"),
        (priced(supplies=[{"cost": "1 M$/kg", "item": "crew"}]), "counted"),
        (priced(routes=[{"cost": {"per_item": {"crew": "1 M$/kg"}}}]), "counted"),
    ],
)
def test_a_price_is_never_converted_or_guessed(scenario, words):
    assert words in fault_of(load_scenario, scenario).description


def test_an_override_may_mend_a_label_or_make_it_wrong():
    scenario = priced(launchers=[{"cost": "80 M\u20ac"}])
    for change in ("economics.currency=M\u20ac", "launchers.0.cost=80"):
        assert load_scenario(scenario, overrides=[change]).launchers[0].cost == 80
    sound = priced(launchers=[{"cost": "80 M$"}])
    fault = fault_of(load_scenario, sound, overrides=["economics.currency=M\u20ac"])
    assert fault.field == "launchers.0.cost"
    assert load_scenario(sound, overrides=["economics.currency=$"]).launchers[0].cost == 80e6
