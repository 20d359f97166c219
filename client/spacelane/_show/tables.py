"""Presents the parts of a plan as tables of raw data, for pandas, CSV files and workbooks."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from spacelane._common.entries import entries_in, name_of
from spacelane._common.words import enum_word
from spacelane._history.contents import contents, launch_flights, unit_masses_kg
from spacelane._history.launch_energy import c3_margin_km2_s2
from spacelane._history.money import cost_kinds, cost_of
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb


def of_fields(messages: Iterable[Any], *columns: str) -> Table:
    """Returns a table with a row for each message and a column for each named field."""
    return Table(columns, [[_value(message, name) for name in columns] for message in messages])


def of_entries(plan: pb.Plan, field: str, messages: Sequence[Any], *columns: str) -> Table:
    """Returns a table of messages that each refer to a supply or a demand of the scenario.

    `field` is "supplies" or "demands", and the first column holds an index into that list. If the
    scenario names any supply or demand, a last column gives the names.
    """
    table = of_fields(messages, *columns)
    if not any(entry.name for _, entry in entries_in(plan.scenario)):
        return table
    names = (name_of(plan.scenario, field, m.mission, getattr(m, columns[0])) for m in messages)
    return Table([*columns, "name"], [[*r, n] for r, n in zip(table.rows, names, strict=True)])


def designs(plan: pb.Plan) -> Table:
    """Returns a table of each vehicle type's propulsion, dry mass and capacities."""
    columns = ("vehicle", "propulsion", "dry_mass_kg", "propellant_kg", "payload_kg")
    return of_fields(plan.designs, *columns)


def flights(plan: pb.Plan) -> Table:
    """Returns a table with a row for each of a plan's flights.

    Each vehicle type and each commodity has a column, named as in the plan's JSON.
    """
    plain = ("phase", "day", "slot", "arrival_day", "repeats", "route", "origin", "destination")
    plain_too = ("propulsion", "mass_kg", "cost")
    vehicles = [vehicle.name for vehicle in plan.scenario.vehicles]
    commodities = [commodity.name for commodity in plan.scenario.commodities]
    columns = [*plain, *plain_too, "burn_kg"]
    columns += [*(f"vehicles.{name}" for name in vehicles), *(f"load.{n}" for n in commodities)]
    added = (
        "date",
        "arrival_date",
        "launcher",
        "launches",
        "spare_kg",
        *["c3_km2_s2"] * _has_c3(plan),
        *_lost(plan),
    )
    rows = [
        [
            *(_value(flight, name) for name in (*plain, *plain_too)),
            float(sum(flight.burn_kg.values())),
            *(flight.vehicles.get(name, 0) for name in vehicles),
            *(flight.load.get(name, 0.0) for name in commodities),
            *(_value(flight, name) for name in added),
        ]
        for flight in plan.flights
    ]
    return Table([*columns, *added], rows)


def _lost(plan: pb.Plan) -> list[str]:
    """Returns the name of the column that marks lost flights, which only a recovery has."""
    return ["lost"] * plan.HasField("recovery")


def launches(plan: pb.Plan) -> Table:
    """Returns a table with a row for each item on each launch, with its amount and mass."""
    plain, unit_mass_kg = ("phase", "day", "repeats", "route"), unit_masses_kg(plan)

    def rows() -> Iterator[list[object]]:
        for flight in launch_flights(plan):
            for item, amount in contents(flight):
                mass_kg = amount * unit_mass_kg.get(item, 0)
                when = (_value(flight, name) for name in plain)
                yield [
                    *when,
                    item,
                    amount,
                    mass_kg,
                    mass_kg * flight.repeats,
                    flight.date,
                    flight.launcher,
                    *(flight.lost for _ in _lost(plan)),
                ]

    return Table(
        [*plain, "item", "amount", "mass_kg", "campaign_kg", "date", "launcher", *_lost(plan)],
        rows(),
    )


def manifest(plan: pb.Plan) -> Table:
    """Returns a table with a row for each launch and a column for each item that is launched."""
    plain = ("phase", "day", "date", "repeats", "route", "launcher", "launches", "mass_kg")
    plain_too = ("spare_kg", "cost", *_lost(plan))
    launched, energy = launch_flights(plan), ["c3_km2_s2", "spare_c3_km2_s2"] * _has_c3(plan)
    items = list(dict.fromkeys(item for flight in launched for item, _ in contents(flight)))
    rows = [
        [
            *(_value(flight, name) for name in (*plain, *plain_too)),
            *(dict(contents(flight)).get(item, 0) for item in items),
            *[_value(flight, "c3_km2_s2"), c3_margin_km2_s2(plan, flight)][: len(energy)],
        ]
        for flight in launched
    ]
    return Table([*plain, *plain_too, *(f"carries.{item}" for item in items), *energy], rows)


def costs(plan: pb.Plan) -> Table:
    """Returns a table of a plan's cost by kind, which is empty if no plan was found."""
    cost = cost_of(plan)
    rows = [(kind, getattr(cost, kind), cost.currency) for kind in cost_kinds(plan)]
    return Table(("kind", "cost", "currency"), rows if plan.HasField("objective") else [])


def purchases(plan: pb.Plan) -> Table:
    """Returns a table of what a plan buys from each supply, with the day, amount and cost."""
    columns = ("supply", "node", "item", "day", "date", "repeats", "amount", "cost")
    more = ["mission"] if plan.scenario.missions else []
    more += ["order_day", "order_date"] * any(x.HasField("order_day") for x in plan.purchases)
    return of_entries(plan, "supplies", plan.purchases, *columns, *more)


def shortfalls(plan: pb.Plan) -> Table:
    """Returns a table of the demands that a plan leaves unmet, with the amount and the penalty."""
    columns = ("demand", "node", "item", "day", "date", "repeats", "amount", "short_by", "cost")
    return of_entries(plan, "demands", plan.shortfalls, *columns)


def stocks(plan: pb.Plan) -> Table:
    """Returns a table of the items that wait at nodes, with amounts before and after each wait."""
    plain = ("phase", "day", "slot", "days", "opens_cycle", "repeats", "node")

    def rows() -> Iterator[list[object]]:
        for stock in plan.stocks:
            start, end = dict(contents(stock)), {**stock.arriving, **stock.vehicles}
            for item in sorted({*start, *end}):
                when = (_value(stock, name) for name in plain)
                yield [*when, item, start.get(item, 0.0), end.get(item, 0.0), stock.date]

    return Table([*plain, "item", "amount", "amount_at_end", "date"], rows())


def _has_c3(plan: pb.Plan) -> bool:
    return any(flight.HasField("c3_km2_s2") for flight in plan.flights)


def _value(message: Any, name: str) -> object:
    value = getattr(message, name)
    if name == "phase":
        return enum_word(pb.Phase, value) if value else None
    is_optional = message.DESCRIPTOR.fields_by_name[name].has_presence
    return None if is_optional and not message.HasField(name) else value
