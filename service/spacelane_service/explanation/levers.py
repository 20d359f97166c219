"""What easing a limit, a delta-v, an Isp or a dry mass saves."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from spacelane._common.paths import entries
from spacelane._common.words import figure
from spacelane.v1.explanation_pb2 import Lever
from spacelane_service.campaign.model import Campaign
from spacelane_service.explanation.what_if import Changes, Resolved, WhatIf
from spacelane_service.program.parameters import Parameter

_PROBE = 1e-5  # of a figure: small enough for a rate, and large enough to show above rounding
_LEAP = 0.1
_DELTA_V_STEP_KM_S = 0.01


def eased_limit(what_if: WhatIf, limit: Parameter) -> Lever:
    """With the schedule kept. A saving of 0 may yet be bettered by a new schedule."""
    lever = Lever(kind=limit.kind, name=limit.name, field=limit.field, step=1)
    lever.description = f"{_more(limit, 1)} saves nothing without a new schedule."
    if not limit.is_whole:
        probe = _PROBE * limit.value
        lever.saving = _saving(what_if.on_schedule([limit.raised(probe)]), probe)
        if lever.saving:
            lever.description = f"{_more(limit, 1)} saves {what_if.words(lever.saving)}."
    return lever


def leap(limit: Parameter) -> tuple[float, Changes]:
    """A step large enough to be worth a new schedule."""
    step = 1 if limit.is_whole else float(f"{_LEAP * limit.value:.2g}")
    return step, [limit.raised(step)]


def note_solve(what_if: WhatIf, lever: Lever, limit: Parameter, solved: Resolved) -> None:
    if solved.change is not None:
        lever.step, lever.status, lever.gap = (
            leap(limit)[0],
            solved.result.status,
            solved.result.gap,
        )
        lever.description = saving_in_words(what_if, _more(limit, lever.step), solved)
        lever.ClearField("saving")
        if solved.saving is not None:
            lever.saving = solved.saving


def saving_in_words(what_if: WhatIf, more: str, solved: Resolved) -> str:
    if solved.saving is None:
        return f"{more} may save something with a new schedule. Time ran out, so it is not known."
    if not solved.saving:
        return f"{more} saves nothing, even with a new schedule."
    least = "at least " * (not solved.is_proven)
    return f"{more} saves {least}{what_if.words(solved.saving)}, with a new schedule."


def sensitivities(what_if: WhatIf) -> Iterator[Lever]:
    """What no flight uses saves nothing, and is not tried."""
    plan, scenario = what_if.plan, what_if.plan.scenario

    def lever(kind: str, name: str, field: str, step: float, words: str, rate: float) -> Lever:
        saving = rate * abs(step)
        saves = what_if.words(saving) if saving else "nothing, with the schedule kept"
        text = f"{words} saves {saves}."
        return Lever(kind=kind, name=name, field=field, step=step, saving=saving, description=text)

    for path, route in entries("routes", scenario.routes):
        windows = [
            (at, w)
            for at, w in entries(f"{path}.windows", route.windows)
            if w.HasField("delta_v_km_s")
        ]
        speeds = {at: window.delta_v_km_s for at, window in windows}
        if len(windows) < max(len(route.windows), 1):
            speeds[path] = route.delta_v_km_s
        flown = [flight for flight in plan.flights if flight.route == route.name]
        for at, speed in speeds.items():
            is_flown = any(not f.HasField("delta_v_km_s") or f.delta_v_km_s == speed for f in flown)
            if speed and (is_flown or at == path):
                field, probe = f"{at}.delta_v_km_s", _PROBE * speed
                rate = (
                    _saving(what_if.on_schedule([(field, speed - probe)]), probe)
                    if is_flown
                    else 0.0
                )
                step = min(_DELTA_V_STEP_KM_S, speed)
                words = f"{1000 * step:g} m/s less on {route.name}" + " in this window" * (
                    at != path
                )
                yield lever("delta-v", route.name, field, -step, words, rate)
    for path, system in entries("propulsion", scenario.propulsion):
        probe, burns = _PROBE * system.isp_s, any(f.propulsion == system.name for f in plan.flights)
        rate = (
            _saving(what_if.on_schedule([(f"{path}.isp_s", system.isp_s + probe)]), probe)
            if burns
            else 0.0
        )
        yield lever("isp", system.name, f"{path}.isp_s", 1, f"1 s more Isp for {system.name}", rate)
    dry_kg = {design.vehicle: design.dry_mass_kg for design in plan.designs}
    for path, vehicle in entries("vehicles", scenario.vehicles):
        name, rate = vehicle.name, 0.0
        if dry_kg[name] and any(name in flight.vehicles for flight in plan.flights):
            change = what_if.on_schedule((), partial(_lightened, name))
            # The step is of the scenario's own figure, before its margin.
            rate = _saving(change, _PROBE * dry_kg[name] / (1 + scenario.margins.dry_mass_fraction))
        is_given = vehicle.HasField("fixed") and all(d.vehicle != name for d in plan.keep.designs)
        field = f"{path}.fixed.dry_mass_kg" if is_given else ""
        yield lever("dry-mass", name, field, -1, f"1 kg less dry mass in {name}", rate)


def _lightened(name: str, campaign: Campaign) -> Campaign:
    vehicle = campaign.vehicles[name]
    sizings = {system: sizing.scaled(1 - _PROBE) for system, sizing in vehicle.sizings.items()}
    return replace(
        campaign, vehicles={**campaign.vehicles, name: replace(vehicle, sizings=sizings)}
    )


def _saving(change: float | None, probe: float) -> float:
    return -change / probe if change else 0.0


def _more(limit: Parameter, step: float) -> str:
    amount = f"{figure(step)} {limit.unit}".rstrip()
    return (
        f"One more {limit.words}"
        if limit.is_whole and limit.kind != "capacity"
        else f"{amount} more of {limit.words}"
    )
