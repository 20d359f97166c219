"""Defines the rules by which large-neighbourhood search chooses what to replan in each step.

Each rule is a generator of lists of `Move`s, which are sets of flights and mission starts. A step
takes lists from one rule until enough integer columns are free, and then solves for them.
"""

from collections.abc import Callable, Iterator

from spacelane_service.search.restricted.opening import Move
from spacelane_service.search.restricted.outlook import Outlook, allowed_options, copied, starting
from spacelane_service.search.restricted.timetable import Flights, Repeat

Neighbourhood = Callable[[Outlook], Iterator[list[Move]]]

_LEAST_WAITING = 3  # A step that makes room for a mission lets at least this many others wait.


def move_missions(plan: Outlook) -> Iterator[list[Move]]:
    """Yields sets of choices to replan, so that missions can take new start days and flights.

    Missions that must precede or follow a moved mission can shift with it.
    """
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
    """Yields sets of choices to replan, so that missions can shift in time with their flights.

    The old flights may be dropped. The shifted ones keep the same vehicle types and launchers.
    """
    most = plan.draw.randint(2, 5)
    for repeat in plan.nearest_repeats():
        for at in plan.other_options(repeat, most):
            yield [move for each in plan.pushed(repeat, at) for move in copied(plan, *each)]


def add_mission(plan: Outlook) -> Iterator[list[Move]]:
    """Yields sets of choices to replan, so that a skipped mission can be added to the plan.

    Each set has one start day for the mission, and the plan's last few flights before it ends.
    """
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
    """Yields sets of choices to replan, so that a skipped mission can fly if later ones wait.

    Those later missions may be using the money or the vehicles that it needs.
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
    """Yields sets of flights to replan, so that neighbouring flights can shift by equal days.

    Each set has one day's flights and their earlier or later copies. The mission starts that those
    flights serve may shift with them.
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
    """Yields sets of flights to replan, each with all the flights of a day that the plan uses.

    About half the time, the flights of a random nearby day are added.
    """
    spread = plan.draw.choice((1, 3, 8))
    for day in plan.nearest(plan.flown_days or plan.days):
        days = [day]
        if plan.draw.random() < 0.5:
            at = plan.days.index(day) + plan.draw.randint(-spread, spread)
            days.append(plan.days[at % len(plan.days)])
        yield [Move(plan.timetable.onward(plan.timetable.between(each, each))) for each in days]


def change_carriers(plan: Outlook) -> Iterator[list[Move]]:
    """Yields the plan's own flights day by day, to have their vehicles and launchers replanned.

    All the integer columns of those flights are freed, and no new flights are allowed.
    """
    for day in plan.nearest(plan.flown_days):
        yield [Move(plan.flown & plan.timetable.between(day, day))]


def open_span(plan: Outlook) -> Iterator[list[Move]]:
    """Yields all the possible flights of each day for replanning, outward from the focus day."""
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
