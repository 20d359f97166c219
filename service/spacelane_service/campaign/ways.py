"""Lists the ways in which a recovery may go on with each repeat of a mission."""

from collections.abc import Iterator, Sequence

from spacelane._common.tours import ENDED, Cut, Tour, tours_of, upsets_of
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.missions import repeats_before
from spacelane_service.campaign.model import Campaign, Mission, Start, Ways


def ways_after(campaign: Campaign, keep: pb.Keep) -> dict[tuple[str, int], Ways]:
    """Returns the choices of each repeat after the upset of `keep`, by mission and number."""
    records = {(each.mission, each.repeat): each for each in keep.missions}
    end_day = campaign.calendar.horizon_days
    return {
        key: _ways(campaign.missions[key[0]], usual, records.get(key), keep, end_day)
        for key, usual in repeats_before(campaign, end_day).items()
    }


def _ways(
    mission: Mission,
    usual: Sequence[Start],
    past: pb.MissionRepeat | None,
    keep: pb.Keep,
    end_day: int,
) -> Ways:
    cut, step = Cut.of(keep.upset), mission.step_days or end_day
    setbacks = list(past.setbacks) if past else []
    if setbacks and setbacks[-1].way in ENDED:
        return Ways(usual, [], may_skip=True, past=past)

    def start(day: int, way: pb.Way.ValueType, overrun_days: int = 0) -> Start:
        return Start(*usual[0][:2], day, day - usual[0].day, way=way, overrun_days=overrun_days)

    last_day, too_late = usual[-1].day, end_day - mission.reach_days
    days, late_days = [each.day for each in usual], range(last_day + step, too_late, step)
    tour = tours_of(past, upsets_of(keep))[-1] if past and past.flown else None
    if not (past and tour and (tour.delays or not cut.is_open(past.day))):
        starts = [start(day, pb.WAY_UNSPECIFIED) for day in days if cut.is_open(day)]
        if mission.skip_cost is not None and not setbacks:
            return Ways(usual, _led(starts), may_skip=True, past=past)
        counted_day = max([last_day, *(each.day for each in setbacks)])
        starts += (
            start(day, pb.WAY_STARTED_LATE, max(day - counted_day, 0))
            for day in late_days
            if cut.is_open(day)
        )
        return Ways(usual, _led(starts), True, pb.WAY_DROPPED, past)

    if tour.start_day not in days and tour.start_day not in late_days:
        return Ways(usual, [], may_skip=False, past=past)  # News has made its start impossible.
    going_on = [start(past.day, pb.WAY_UNSPECIFIED)]
    if left := next(_what_is_left(mission, tour, cut, end_day), None) is not None:
        later_days = range(past.day + step, too_late, step)
        going_on += (start(day, pb.WAY_PUT_OFF, day - past.day) for day in later_days)
    anew = [
        start(day, pb.WAY_STARTED_ANEW, day - past.day)
        for day in (*days, *late_days)
        if left and cut.is_open(day) and day > past.day
    ]
    starts = [*(each._replace(has_begun=True) for each in _led(going_on)), *_led(anew)]
    return Ways(usual, sorted(starts, key=lambda x: x.day), left, pb.WAY_GIVEN_UP, past)


def _led(starts: list[Start]) -> list[Start]:
    """Returns some starts, with all but the first marked as alternatives to it."""
    return [each._replace(is_alternative=at > 0) for at, each in enumerate(starts)]


def _what_is_left(mission: Mission, tour: Tour, cut: Cut, end_day: int) -> Iterator[int]:
    """Yields the day of each of a tour's open entries, and of each stay that is under way."""
    others = [*(each.days for each in mission.supplies)]
    others += (each.days for each in (*mission.payments, *mission.income))
    for days in filter(None, others):
        yield from filter(cut.is_open, tour.times(days, end_day).values())
    for each in mission.demands:
        assert each.days
        for day in tour.times(each.days, end_day, is_demand=True).values():
            if day >= cut.day or day + each.stay_days > cut.day:
                yield day
