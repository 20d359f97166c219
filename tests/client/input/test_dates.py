"""Dates in place of days."""

from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from spacelane import load_scenario
from spacelane._input.days import read_day
from spacelane._input.load import read_draft
from spacelane._study.vary import grid
from support.commands import fault_of


def dated(day, start="2031-01-01"):
    return {"demands": [{"day": day}], "calendar": {"start": start}}


@pytest.mark.parametrize(
    "day",
    [
        *("2031-03-24", "2031/3/24", "24.03.2031", "3/24/2031", "2031-03-24T00:00:00Z"),
        *("24 Mar 2031", "24-MAR-2031", "Monday, March 24th, 2031", "2031\u201303\u201324"),
        *(date(2031, 3, 24), datetime(2031, 3, 24), "82", "82 days"),
    ],
)
def test_ways_to_write_one_day(day):
    assert load_scenario(dated(day)).demands[0].day == 31 + 28 + 23


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (dated("3/4/2031"), "ambiguous"),
        (dated("24/3/31"), "a full year"),
        (dated("March 2031"), "needs a day"),
        (dated("2031-02-30"), "no such date"),
        (dated("2031-03-24 15:00"), "time of day"),
        (dated("2030-12-31"), "before calendar.start"),
        (dated("2031-03-24", start=None), "no start"),
        (dated("2031-03-24", start="soon"), "not a date"),
        ({"demands": [{"stay_days": "2031-03-24"}]}, "length of time"),
    ],
)
def test_a_doubtful_date_is_refused(scenario, words):
    assert words in fault_of(load_scenario, scenario).description


def test_a_date_stays_put_when_the_start_moves_and_a_number_does_not():
    scenario = dated("2031-02-01") | {
        "launchers": [{"first_day": "2031-02-02"}],
        "routes": [{"windows": [{"day": "2031-02-03"}, {"day": 5}]}],
    }
    moved = load_scenario(scenario, overrides=["calendar.start=31 Jan 2031"])
    days = [window.day for window in moved.routes[0].windows]
    assert (moved.demands[0].day, moved.launchers[0].first_day, days) == (1, 2, [3, 5])


@pytest.mark.parametrize(
    ("text", "days"),
    [("2031-01-11..2031-01-25:1 week", [10, 17, 24]), ("2 Jan 2031..4 Jan 2031", [1, 2, 3])],
)
def test_a_range_of_dates(text, days):
    cases = grid([f"demands.0.day={text}"], read_draft(dated(0)))
    assert [case.overrides[0].value for case in cases] == days


@pytest.mark.parametrize(
    ("when", "day"),
    [
        (pd.Period("2031", "Y"), 365),
        (pd.Period("2030Q2"), 90),
        (np.datetime64("2031", "Y"), 365),
        (np.datetime64("2030-02", "M"), 31),
        (np.datetime64("2030-01-03", "ns"), 2),
        (np.timedelta64(2, "Y"), 730),
        (np.timedelta64(2 * 86400 * 10**9, "ns"), 2),
        (pd.Timedelta(days=3), 3),
    ],
    ids=str,
)
def test_a_time_from_pandas_or_numpy_is_never_taken_for_a_number_of_days(when, day):
    for demands in ([{"day": when}], pd.DataFrame({"day": [when]}, dtype=object)):
        scenario = load_scenario({"calendar": {"start": "2030-01-01"}, "demands": demands})
        assert scenario.demands[0].day == read_day(when, scenario, "") == day


def test_a_period_or_a_date_that_is_a_name_stays_as_it_prints():
    missions = [{"name": pd.Period("2031Q2")}, {"name": np.datetime64("2031-02-03")}]
    scenario = load_scenario({"calendar": {"start": pd.Period("2030", "Y")}, "missions": missions})
    assert [each.name for each in scenario.missions] == ["2031Q2", "2031-02-03"]
    assert scenario.calendar.start == "2030-01-01"
