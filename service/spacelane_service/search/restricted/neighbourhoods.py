"""Defines the neighbourhoods of a plan, which choose what an improvement step may change.

Each neighbourhood yields moves, and a step takes as many as it has room for.
"""

from collections.abc import Callable, Iterator

from spacelane_service.search.restricted.opening import Move
from spacelane_service.search.restricted.outlook import Outlook, allowed_options, copied, starting
from spacelane_service.search.restricted.timetable import Flights, Repeat

Neighbourhood = Callable[[Outlook], Iterator[list[Move]]]

_LEAST_WAITING = 3  # A step that makes room for a mission lets at least this many others wait.


def move_missions(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that plan missions afresh at other starts, and shift those linked to them."""
    earlier, whole_days = plan.draw.choice(((0, False), (0, True), (2, True), (8, False)))
    for repeat in plan.nearest_repeats():
        for at in [
            *repeat.chosen(plan.values),
            *plan.other_options(repeat, plan.draw.randint(1, 3)),
        ]:
            (_, *pushed) = plan.pushed(repeat, at)
            own = starting(plan.timetable, repeat, at, earlier)
            if whole_days:
                own = own._replace(flights=plan.timetable.whole_days(own.flights))
            yield [
                own,
                Move(plan.trips_of(repeat)),
                *(m for each in pushed for m in copied(plan, *each)),
            ]


def move_trips(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that drop missions' trips, or copy them to other starts.

    The copies keep the same vehicle types and launchers.
    """
    most = plan.draw.randint(2, 5)
    for repeat in plan.nearest_repeats():
        for at in plan.other_options(repeat, most):
            yield [move for each in plan.pushed(repeat, at) for move in copied(plan, *each)]


def add_mission(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that try a skipped mission at some starts, freeing the flights before each."""
    if not (repeat := plan.skipped_repeat()):
        return
    allowed = allowed_options(repeat, plan.values, {})
    for at in plan.draw.sample(allowed, len(allowed)):
        day = repeat.options[at].day + repeat.mission.reach_days
        before = [each for each in plan.flown_days if each <= day][-plan.draw.randint(1, 6) :]
        flown = plan.flown & plan.timetable.between(before[0], day) if before else Flights()
        flown = plan.timetable.whole_days(flown) if plan.draw.random() < 0.5 else flown
        pushed = (move for each in plan.pushed(repeat, at) for move in copied(plan, *each))
        yield [*pushed, Move(flown, carriers=plan.carriers(flown))]


def make_room(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that try a skipped mission, and let later missions be put off.

    Those later missions may hold the money or the vehicles that it needs.
    """
    if not (repeat := plan.skipped_repeat()):
        return
    allowed = allowed_options(repeat, plan.values, {})
    first_day = repeat.options[allowed[0]].day
    flying = [(each, at) for each in plan.timetable.repeats for at in each.chosen(plan.values)]
    later = [(each, at) for each, at in flying if each.options[at].day >= first_day]
    later.sort(key=lambda start: -start[0].skip_price * plan.draw.uniform(0.5, 1.5))

    def waiting(other: Repeat, earliest: int, last: int) -> list[Move]:
        starts = {last, plan.draw.randint(earliest, last)}
        return [m for at in starts for each in plan.pushed(other, at) for m in copied(plan, *each)]

    moves = waiting(repeat, allowed[0], allowed[-1])
    for number, (other, now) in enumerate(later, 1):
        moves += waiting(other, now, len(other.options) - 1)
        if number >= min(_LEAST_WAITING, len(later)):
            yield moves
            moves = []


def shift_run(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that shift a run of flights earlier or later, by the same number of days.

    The mission starts that those flights serve may shift with them.
    """
    timetable, at = plan.timetable, plan.days.index(plan.nearest(plan.days)[0])
    shifts = {
        plan.days[(at + n) % len(plan.days)] - plan.days[at]
        for n in plan.draw.sample((-3, -2, -1, 1, 2, 3), 2)
    }
    for day in plan.nearest(plan.flown_days):
        trips = plan.flown & timetable.between(day, day)
        copies = (timetable.shifted(trips, by_days) for by_days in shifts)
        yield [Move(trips.union(*copies), carriers=plan.carriers(trips))]


def replan_days(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that free every flight of some days in use, and of a few days near them."""
    spread = plan.draw.choice((1, 3, 8))
    for day in plan.nearest(plan.flown_days or plan.days):
        days = [day]
        if plan.draw.random() < 0.5:
            at = plan.days.index(day) + plan.draw.randint(-spread, spread)
            days.append(plan.days[at % len(plan.days)])
        yield [Move(plan.timetable.onward(plan.timetable.between(each, each))) for each in days]


def change_carriers(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that let the flights already flown change their vehicles and launchers.

    Every count of those flights is freed, and no other flights are opened.
    """
    for day in plan.nearest(plan.flown_days):
        yield [Move(plan.flown & plan.timetable.between(day, day))]


def open_span(plan: Outlook) -> Iterator[list[Move]]:
    """Yields moves that open every flight of an ever wider span of days, one day at a time."""
    for day in sorted(plan.days, key=lambda day: abs(day - plan.day)):
        yield [Move(plan.timetable.between(day, day))]


NEIGHBOURHOODS = (
    add_mission,
    make_room,
    move_trips,
    move_missions,
    replan_days,
    shift_run,
    change_carriers,
    open_span,
)
