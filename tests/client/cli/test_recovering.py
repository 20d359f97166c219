"""Asking for a recovery on the command line, and reading it."""

import json

import pytest

import spacelane
from support.upsets import ONE_PAYLOAD, RISK

LANDING = "solve", "two-launch-landing", "--start", RISK / "two-launch-landing.plan.json"


@pytest.mark.parametrize("flight", ["5", "heavy@2030-12-27", "Crew-Launch @ 360"])
def test_a_flight_is_named_by_its_number_or_by_its_launcher_or_route_and_day(cli, flight):
    result = cli(*LANDING, "--lose", flight, "--json")
    recovery = json.loads(result.out)["recovery"]
    assert (result.status, recovery["upsets"][0]["flight"], recovery["overrun"]) == (0, 5, 180)


def test_a_recovery_says_what_happened_and_can_be_recovered_from(cli, tmp_path):
    first = cli(*LANDING, "--lose", "5", "-o", path := tmp_path / "first.json").out
    assert "2 crew are lost in flight" in first
    assert "landing is broken off, and starts again on 2031-04-26, 180 days later" in first
    assert "heavy cannot launch again before 2031-05-27" in first
    assert cli("verify", path).status == 0
    news = "--recover-from", "2031-02-01", "--set", "launchers.heavy.last_day=400"
    second = cli("solve", "two-launch-landing", "--start", path, *news)
    assert (second.status, "landing is dropped" in second.out) == (0, True)
    assert "Explain the plan that it recovers" in cli("explain", path).err
    assert "--recover-from" in cli(*LANDING[:3], path, "--keep-until", "9").err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--lose", "9"], "from 0 to 8"),
        (["--lose", "heavy"], "like heavy@"),
        (["--lose", "havy@120"], "Did you mean 'heavy'"),
        (["--lose", "heavy@121"], "0, on 2030-05-01 with 1 lander and 1 habitat"),
        (["--lose", "0", "--recover-from", "0"], "one upset"),
        (["--lose", "0", "--keep-designs"], "by itself"),
    ],
)
def test_an_upset_that_is_not_clear_is_refused(cli, flags, words):
    result = cli(*LANDING, *flags)
    assert (result.status, words in result.err) == (2, True)


def test_a_second_upset_shows_the_totals_and_marks_the_lost_flights(client):
    plan = client.solve(ONE_PAYLOAD, start=RISK / "one-payload.plan.json", lose=0)
    again = client.solve(ONE_PAYLOAD, start=plan, lose=1)
    assert "the overrun is 400 days" in str(again)
    assert again.flights.lost.tolist() == again.manifest.lost.tolist() == [True, True, False]
    with pytest.raises(spacelane.InvalidInputError, match="lose: That flight is already lost"):
        client.solve(ONE_PAYLOAD, start=plan, lose=0)


def test_news_after_news_warns_that_the_first_must_be_repeated(client):
    late = ["launchers.medium.first_day=130"]
    plan = client.solve(
        ONE_PAYLOAD, start=RISK / "one-payload.plan.json", recover_from=0, overrides=late
    )
    again = client.solve(ONE_PAYLOAD, start=plan, recover_from=10)
    assert any("repeat its --set" in each.description for each in again.warnings)
