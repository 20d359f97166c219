"""Turns a SpaceNet file's missions into a scenario that demands the same deliveries."""

from collections import defaultdict

from spacelane._spacenet.builder import Builder
from spacelane._spacenet.days import settle_days, stays_of
from spacelane._spacenet.demand_models import is_known
from spacelane._spacenet.history import Element, History
from spacelane._spacenet.items import add_items
from spacelane._spacenet.limits import add_limits
from spacelane._spacenet.routes import Routes

_Totals = dict[tuple[int, str, str, int], float]  # by day, node, item and days of stay


def add_campaign(builder: Builder, history: History) -> None:
    """Adds the items, routes, supplies, demands and limits of replayed missions to a scenario."""
    settle_days(history)
    items = add_items(builder, history)
    routes = Routes(builder, history, items)
    _add_deliveries(builder, history, items, routes)
    add_limits(builder, routes.services, items)
    builder.supply_launch_sites()
    builder.scenario.calendar.setup_days = history.now.day + 1
    _account_for_models(builder, history)
    notes = builder.account.notes
    notes += history.notes
    if unpacked_kg := sum(flow.mass_kg for flow in history.flows if not flow.is_packed):
        notes.append(
            f"The missions use {unpacked_kg:,.0f} kg that they do not pack. The optimum must "
            "carry it, without packaging, and their own launch mass does not count it."
        )
    if unused := [n.name for n in builder.catalogue.nodes.values() if n not in builder.place_names]:
        notes.append(f"No mission goes to these nodes, so they are left out: {', '.join(unused)}.")
    if any(builder.catalogue.root.record("manifest").fields.values()):
        notes.append("The manifest is left out. The optimiser assigns cargo to flights itself.")
    notes.append(
        "Each element is demanded where the file leaves it. The optimiser picks the fuel loads, "
        "and the flight for each piece of cargo. Remove a demand to let it leave a stage at home."
    )
    notes.append("The holds of a stack are pooled, and so are its tanks of one propellant.")


def _add_deliveries(
    builder: Builder, history: History, items: dict[Element, str], routes: Routes
) -> None:
    """Adds the supplies and demands that put elements and resources where the missions do."""
    supplies: _Totals = defaultdict(float)
    demands: _Totals = defaultdict(float)
    tanks = {vehicle.name for vehicle in builder.scenario.vehicles}
    for element, item in items.items():
        first, last = element.stops[0], element.stops[-1]
        node, day = routes.place(first.spot, first.arrives)
        supplies[day, node, item, 0] += 1
        for stop, until, _ in stays_of(element):
            node, day = routes.place(stop.spot, stop.arrives)
            if until.day > day:
                demands[day, node, item, until.day - day] += 1
                # Without this, cargo could wait on the way while its container goes and returns.
                for resource, mass_kg in stop.kept_kg.items():
                    if stop.leaves and mass_kg > 1e-6 and not element.has_burned:
                        demands[day, node, builder.resource(resource), until.day - day] += mass_kg
        # A tank must be there as long as its propellant is.
        ends = last.arrives, last.explores_until, last.last_handled if item in tanks else None
        node, day = routes.place(last.spot, max(filter(None, ends), key=lambda end: end.day))
        demands[day, node, item, 0] += 1
    for flow in history.flows:
        item = builder.resource(flow.resource)
        if not flow.is_packed and item in builder.propellants:
            item = builder.resource(flow.resource, " as cargo")  # No tank has room for it.
        node, day = routes.place(flow.spot, flow.moment)
        (demands if flow.mass_kg > 0 else supplies)[day, node, item, 0] += abs(flow.mass_kg)
    for (day, node, item, _), amount in sorted(supplies.items()):
        builder.scenario.supplies.add(node=node, item=item, amount=round(amount, 9), day=day)
    for (day, node, item, stay_days), amount in sorted(demands.items()):
        builder.scenario.demands.add(
            node=node, item=item, amount=round(amount, 9), day=day, stay_days=stay_days or None
        )


def _account_for_models(builder: Builder, history: History) -> None:
    """Records in the import's account what became of each SpaceNet demand model."""
    catalogue = builder.catalogue
    elements = [*catalogue.elements.values(), *(e.record for e in history.elements.values())]
    owners = [*catalogue.missions, *(state for e in elements for state in e.records("states"))]
    models = [model for owner in owners for model in catalogue.demand_models(owner)]
    used = {model.text("templateId") for model in models}
    models += [model for key, model in catalogue.models.items() if key not in used]
    for name, model in {model.name: model for model in models}.items():
        if not is_known(model):
            builder.account.leave_out("demand model", name, "its kind is not known")
        elif name not in history.model_kg:
            builder.account.leave_out("demand model", name, "it is never in force")
        else:
            mass_kg = history.model_kg[name]
            builder.account.keep(
                "demand model",
                name,
                f"it {'makes' if mass_kg < 0 else 'uses'} {abs(mass_kg):,.1f} kg in all",
                "spares are one commodity, in kg" if model.is_a("sparing") else "",
                "what is not packed is one commodity" if model.is_a("crew") else "",
            )
