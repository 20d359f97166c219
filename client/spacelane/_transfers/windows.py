"""Lists the best transfer of each launch window in a span of dates, for use in a route."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple, overload

from spacelane._base.errors import invalid
from spacelane._transfers.arguments import (
    YEARS,
    Altitudes,
    read_choice,
    read_day,
    read_flight_days,
    read_leg,
)
from spacelane._transfers.leg import MEASURES
from spacelane._transfers.planets import FIRST_DATE, LAST_DATE
from spacelane._transfers.search import WAYS, Search, usual_max_flight_days
from spacelane._transfers.transfer import Transfer, fly, table_of


class Envelope(NamedTuple):
    """The mean period, highest delta-v and longest flight time of a series of launch windows.

    A model whose windows repeat exactly must assume these figures to cover all the real windows.
    """

    period_days: float
    """The mean time between departures, or the synodic period if there is only one window."""
    delta_v_km_s: float
    """The highest total delta-v of any window's transfer."""
    flight_days: int
    """The longest flight time of any window's transfer."""
    offsets_days: tuple[int, ...]
    """The days by which each real departure is later than its periodic date.

    The periodic dates start at the first departure, and repeat at the period rounded to whole days.
    """


class Transfers(Sequence[Transfer]):
    """A sequence of the best `Transfer` of each launch window, in order of departure.

    `find_transfers` returns it, and it prints as a table. If it is empty, it prints the nearest
    windows instead, and `windows`, `envelope` and `to_yaml` raise InvalidInputError.
    """

    def __init__(self, search: Search, transfers: Iterable[Transfer], if_none: str) -> None:
        self._search, self._transfers, self._if_none = search, list(transfers), if_none

    @overload
    def __getitem__(self, index: int) -> Transfer: ...
    @overload
    def __getitem__(self, index: slice) -> list[Transfer]: ...
    def __getitem__(self, index: int | slice) -> Transfer | list[Transfer]:
        return self._transfers[index]

    def __len__(self) -> int:
        return len(self._transfers)

    def __repr__(self) -> str:
        return "\n".join([*self._heading(), "", table_of(self)]) if self else self._if_none

    def windows(self, *, c3: bool = False) -> list[dict[str, Any]]:
        """Returns the transfers as the `windows` list of a route in a scenario.

        Each entry has `day`, `delta_v_km_s` and `flight_days`. The delta-v counts both burns. The
        day is a date, so the scenario needs a `calendar.start`.

        With `c3`, the windows are for a launch route. Each has `c3_km2_s2` in place of the delta-v,
        and leaves out the burn on arrival.
        """
        self._require_some()
        if c3:
            return [
                {
                    "day": transfer.depart.isoformat(),
                    "c3_km2_s2": round(transfer.c3_km2_s2, 3),
                    "flight_days": transfer.flight_days,
                }
                for transfer in self
            ]
        return [
            {
                "day": transfer.depart.isoformat(),
                "delta_v_km_s": round(transfer.delta_v_km_s, 3),
                "flight_days": transfer.flight_days,
            }
            for transfer in self
        ]

    def envelope(self) -> Envelope:
        """Returns the mean period, highest delta-v and longest flight time of the transfers.

        A periodic model must assume these figures to cover every window. They are the result's
        `period_days`, `delta_v_km_s` and `flight_days`. Its `offsets_days` says how many days after
        its periodic date each real departure falls.
        """
        self._require_some()
        days = [(transfer.depart - self[0].depart).days for transfer in self]
        period_days = days[-1] / (len(days) - 1) if days[1:] else self._search.leg.synodic_days
        return Envelope(
            period_days,
            max(transfer.delta_v_km_s for transfer in self),
            max(transfer.flight_days for transfer in self),
            tuple(day - n * round(period_days) for n, day in enumerate(days)),
        )

    def to_yaml(self, *, c3: bool = False) -> str:
        """Returns the transfers as YAML `windows`, to paste into a route of a scenario.

        Comments in the YAML give the figures for a periodic model, as `envelope` does. With `c3`,
        the windows are for a launch route, and the comments give each burn on arrival.
        """
        envelope, first = self.envelope(), self[0].depart
        lines = [
            *(f"# {line}" for line in self._heading()),
            f"# The calendar needs a start on or before {first}, and must outlast the arrival on "
            f"{max(transfer.arrive for transfer in self)}.",
            "windows:",
        ]
        if c3:
            for window, each in zip(self.windows(c3=True), self, strict=True):
                text = "  - {{day: {day}, c3_km2_s2: {c3_km2_s2:.3f}, flight_days: {flight_days}}}"
                burn = f"{each.arrival_delta_v_km_s:.3f} km/s"
                lines.append(f"{text.format(**window)}  # arrives {each.arrive}, and burns {burn}")
            lines.append("# A launcher makes no burn on arrival. Give that a route of its own.")
            return "\n".join(lines) + "\n"
        lines += [
            *(
                "  - {{day: {day}, delta_v_km_s: {delta_v_km_s:.3f}, flight_days: {flight_days}}}"
                "  # {:+} days from the periodic date".format(offset, **window)
                for window, offset in zip(self.windows(), envelope.offsets_days, strict=True)
            ),
            f"# The envelope, for a periodic model: the mean period is {envelope.period_days:.1f} "
            "days, and with the worst",
            "# delta-v and the longest flight, the route would have:",
            f"#   delta_v_km_s: {envelope.delta_v_km_s:.3f}",
            f"#   flight_days: {envelope.flight_days}",
            f"#   windows: [{{day: {first}, every_days: {round(envelope.period_days)}}}]",
        ]
        return "\n".join(lines) + "\n"

    def _heading(self) -> list[str]:
        search = self._search
        way = "" if search.ways[1:] else f" the {search.ways[0]} way,"
        limit = f"in flights of up to {search.max_flight_days:,} days"
        return [f"{search.leg}.", f"The least {search.measure.noun} of each window,{way} {limit}."]

    def _require_some(self) -> None:
        if not self:
            raise invalid("", self._if_none)


def find_transfers(
    origin: str,
    destination: str,
    start: date | str,
    end: date | str,
    *,
    minimise: str = "c3",
    max_flight_days: float | str | None = None,
    way: str | None = None,
    parking_orbit_km: Altitudes | None = None,
    capture_orbit_km: Altitudes | None = None,
    entry: bool = False,
) -> Transfers:
    """Returns the best transfer of each launch window between two planets in a span of dates.

    It needs no server. `origin` and `destination` are names of planets, from Mercury to Neptune. A
    window is included if its best transfer departs from `start` to `end`, both included, so the
    result may be empty. The dates may be text, such as "2033-04-20".

    `minimise` says what is best: "c3" (the launch energy), "arrival-v-inf" (the hyperbolic excess
    speed at arrival) or "delta-v" (the sum of both burns). `max_flight_days` limits the flight
    time, by default to twice that of a Hohmann transfer. `way` is "short" (under 180 degrees round
    the Sun) or "long", and by default either is allowed.

    `parking_orbit_km` is the orbit left at the origin, and `capture_orbit_km` is the orbit entered
    at the destination. Give one altitude for a circular orbit, or the lowest and the highest, as
    `(250, 33793)` or "250x33793". Both orbits are circular at 300 km by default. With `entry`, the
    atmosphere does the braking, so there is no arrival burn and `capture_orbit_km` must be left
    out.

    Raises InvalidInputError, naming the argument, if an argument is not valid.
    """
    leg = read_leg(origin, destination, parking_orbit_km, capture_orbit_km, entry)
    first_day, last_day = read_day("start", start), read_day("end", end)
    if last_day < first_day:
        text = f"It is before the span's start, {date.fromordinal(first_day)}. Give a later date."
        raise invalid("end", text)
    search = Search(
        leg,
        MEASURES[read_choice("minimise", minimise, MEASURES, "a measure")],
        usual_max_flight_days(leg)
        if max_flight_days is None
        else read_flight_days("max_flight_days", max_flight_days),
        WAYS if way is None else (read_choice("way", way, WAYS, "a way round the Sun"),),
    )
    around = search.around(first_day, last_day)
    within = [(day, flight_days) for day, flight_days in around if first_day <= day <= last_day]
    for day, flight_days in within:
        if day + flight_days > LAST_DATE.toordinal():
            text = f"The transfer of {date.fromordinal(day)} arrives after {YEARS}."
            raise invalid("end", f"{text} End the span before it.")
    if_none = _no_window(search, first_day, last_day, [day for day, _ in around])
    return Transfers(search, (fly(leg, *best) for best in within), if_none)


def _no_window(search: Search, first_day: int, last_day: int, departures: Sequence[int]) -> str:
    """Returns the message for a span with no launch window, naming the nearest departures."""
    before = [day for day in departures if FIRST_DATE.toordinal() <= day < first_day]
    after = [day for day in departures if last_day < day <= LAST_DATE.toordinal()]
    nearest = " and ".join(str(date.fromordinal(day)) for day in (*before[-1:], *after[:1]))
    return (
        f"No window from {search.leg.origin.name} to {search.leg.destination.name} has its best "
        f"departure from {date.fromordinal(first_day)} to {date.fromordinal(last_day)}. "
        + (f"Widen the span to reach the nearest: {nearest}." if nearest else "Widen the span.")
    )
