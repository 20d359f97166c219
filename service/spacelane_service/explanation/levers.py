"""Works out what easing a limit, a delta-v, a specific impulse (Isp) or a dry mass would save."""

import math
from collections.abc import Iterator
from typing import cast

from spacelane._common.overrides import locate
from spacelane._common.paths import entries
from spacelane._common.words import figure
from spacelane.v1.explanation_pb2 import Lever
from spacelane_service.campaign.easings import Step, easings
from spacelane_service.campaign.options import is_periodic
from spacelane_service.deadline import Deadline
from spacelane_service.explanation.what_if import PROBE, Resolved, WhatIf
from spacelane_service.plan.performance import delta_vs, is_as_given
from spacelane_service.program.parameters import Parameter

_LEAP = 0.1  # of a parameter: large enough to be worth a new schedule
_NEGLIGIBLE = 1e-5  # A leap that saves less than this share of the objective saves nothing.
_DELTA_V_STEP_KM_S = 0.01


def eased_limit(what_if: WhatIf, limit: Parameter) -> Lever:
    """Returns a Lever message with the saving from raising a limit by one unit.

    The plan's flights are kept. If that saves nothing, or the limit is a whole number, the message
    says that the saving is not known.
    """
    lever = Lever(kind=limit.kind, name=limit.name, field=limit.field, step=1)
    lever.description = f"{_more(limit, 1)} may save something. Time ran out, so it is not known."
    if not limit.is_whole and (saving := _slope(what_if, limit, 1)):
        lever.saving, lever.description = (
            saving,
            f"{_more(limit, 1)} saves {what_if.words(saving)}.",
        )
    return lever


def try_new_schedule(what_if: WhatIf, lever: Lever, limit: Parameter, deadline: Deadline) -> bool:
    """Solves again with a limit raised, and writes the saving into a Lever message.

    The limit rises by a tenth, or by one if it is a whole number. The lever is left alone if
    keeping the plan's flights saves as much. It returns True if the solve ended with a proof,
    rather than being cut short.
    """
    step = 1 if limit.is_whole else float(f"{_LEAP * limit.value:.2g}")
    solved = what_if.solved_again(what_if.instance.changed([limit.raised(step)]), deadline)
    least = _NEGLIGIBLE * what_if.plan.objective
    if solved.change is None or (lever.saving and -solved.change <= lever.saving * step + least):
        return solved.is_proven
    solved = solved._replace(change=solved.change if -solved.change > least else 0.0)
    lever.step, lever.status, lever.gap = step, solved.result.status, solved.result.gap
    lever.description = saving_in_words(what_if, _more(limit, step), solved)
    if solved.saving is not None:
        lever.saving = solved.saving
    return solved.is_proven


def saving_in_words(what_if: WhatIf, more: str, solved: Resolved) -> str:
    """Returns a sentence on what a change, described by `more`, saves with a new schedule."""
    if solved.saving is None:
        return f"{more} may save something with a new schedule. Time ran out, so it is not known."
    if not solved.saving:
        return f"{more} saves nothing, even with a new schedule."
    least = "" if solved.is_proven else "at least "
    return f"{more} saves {least}{what_if.words(solved.saving)}, with a new schedule."


def sensitivities(what_if: WhatIf) -> Iterator[Lever]:
    """Yields what a small improvement in each delta-v, Isp and dry mass saves, as a Lever.

    A parameter that no flight uses saves nothing.
    """
    plan = what_if.plan

    def lever(of: Parameter, step: float, words: str, is_used: bool) -> Lever:
        saving = _slope(what_if, of, step) if is_used else 0.0
        saves = what_if.words(saving) if saving else "nothing, with the schedule kept"
        text = f"What {words} saves was not found." if saving is None else f"{words} saves {saves}."
        return Lever(
            kind=of.kind, name=of.name, field=of.field, step=step, saving=saving, description=text
        )

    for delta_v, is_flown in delta_vs(plan):
        step = min(_DELTA_V_STEP_KM_S, delta_v.value)
        yield lever(delta_v, -step, f"{1000 * step:g} m/s less {delta_v.words}", is_flown)
    for path, system in entries("propulsion", plan.scenario.propulsion):
        isp = Parameter("isp", name := system.name, f"{path}.isp_s", system.isp_s, "s")
        yield lever(
            isp, 1, f"1 s more Isp for {name}", any(f.propulsion == name for f in plan.flights)
        )
    built_kg = {design.vehicle: design.dry_mass_kg for design in plan.designs}
    for path, vehicle in entries("vehicles", plan.scenario.vehicles):
        name, margin = vehicle.name, plan.scenario.margins.dry_mass_fraction
        field = f"{path}.fixed.dry_mass_kg" if is_as_given(plan, name) else ""
        dry = Parameter("dry-mass", name, field, built_kg[name] / (1 + margin), "kg")
        is_flown = any(name in flight.vehicles for flight in plan.flights)
        yield lever(dry, -1, f"1 kg less dry mass in {name}", is_flown and dry.value > 0)


def _slope(what_if: WhatIf, parameter: Parameter, step: float) -> float | None:
    """Returns the saving in the objective from changing a parameter by `step`, or None.

    The plan's flights are kept, and the saving is extrapolated from a very small change. None means
    that the change could not be priced.
    """
    probe = math.copysign(PROBE * parameter.value, step)
    if parameter.kind == "dry-mass":  # A type that is sized has no field to change.
        change = what_if.on_schedule([], lighter=parameter.name)
    else:
        change = what_if.on_schedule([parameter.raised(probe)])
    if change is None:
        return None
    is_negligible = abs(change) * _LEAP / PROBE <= _NEGLIGIBLE * what_if.plan.objective
    return 0.0 if is_negligible else -change * step / probe


def _more(limit: Parameter, step: float) -> str:
    if limit.is_whole and limit.kind != "capacity":
        return f"One more {limit.words}"
    return f"{f'{figure(step)} {limit.unit}'.rstrip()} more of {limit.words}"


def eased_rules(what_if: WhatIf) -> Iterator[tuple[Lever, Step]]:
    """Yields a Lever with no saving yet, and the step to try, for each rule that can be eased.

    These are the rules that remove choices, such as a turnaround or a life in days.
    """
    plan, model = what_if.plan, what_if.plan.options.model
    used = {each.item for each in plan.purchases}
    for each in easings(plan.scenario, is_periodic(model)) if plan.flyable else ():
        if each.kind != "lead-time" or each.name in used:
            step = next((step for step in each.steps if step.size >= _LEAP), each.steps[-1])
            text = f"To {step.words} may save something. Time ran out, so it is not known."
            lever = Lever(kind=each.kind, name=each.name, field=each.field, description=text)
            is_number = isinstance(step.value, int | float) and not isinstance(step.value, bool)
            was = getattr((at := locate(plan.scenario, each.field)).message, at.field.name)
            lever.step = cast(float, step.value) - was if is_number else 1
            yield lever, step


def try_step(what_if: WhatIf, lever: Lever, step: Step, deadline: Deadline) -> bool:
    """Solves again with a rule eased, fills in the lever, and returns whether that is proven."""
    solved = what_if.solved_again(what_if.instance.changed([(lever.field, step.value)]), deadline)
    if solved.change is not None and -solved.change <= _NEGLIGIBLE * what_if.plan.objective:
        solved = solved._replace(change=0.0)
    lever.status, lever.gap = solved.result.status, solved.result.gap
    lever.description = saving_in_words(what_if, f"To {step.words}", solved)
    if solved.saving is not None:
        lever.saving = solved.saving
    return solved.is_proven
