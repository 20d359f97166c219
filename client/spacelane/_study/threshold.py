"""Runs a sweep that finds the value of one input at which a condition on the best plan changes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace

from spacelane._base.errors import Fault, invalid
from spacelane._common.measures import objectives_of
from spacelane._common.paths import quoted
from spacelane._input.draft import Draft
from spacelane._input.numbers import Style
from spacelane._input.options import read_options
from spacelane._input.overrides import Override, split_assignment, targets_of
from spacelane._input.patterns import SCALES, split_operator
from spacelane._input.tree import Place
from spacelane._input.units import FRACTION, read_quantity
from spacelane._sdk.client import Client
from spacelane._study.bisection import Bisection
from spacelane._study.cases import Variation
from spacelane._study.conditions import EXACT_GAP, FEASIBLE, Verdict, read_condition
from spacelane._study.folder import Folder
from spacelane._study.study import Study
from spacelane._study.threshold_result import SETTINGS, verdicts_in
from spacelane._study.vary import check_units, numbers_of

_PLACE = Place("--find", 0)
_USUAL_TOLERANCE = 0.002


def find_threshold(
    study: Study,
    find: str,
    where: str | None,
    tolerance: float | str | None,
    client: Client,
    folder: Folder,
    on_step: Callable[[float, Verdict], object] = lambda value, verdict: None,
) -> None:
    """Solves the cases of a bisection into a folder, from which a Threshold can then be loaded.

    `study` has the scenario and options, and no cases. `find` is like PATH=LOW..HIGH, and `where`
    is the condition. `on_step` hears of each value once it has been judged.
    """
    study.base.raise_faults()
    if where is None:
        raise invalid("where", "This is missing. Say what to look for, like flies:MISSION.")
    if study.shard != (0, 1):
        raise invalid("shard", "A threshold's solves follow one another. Leave this out.")
    for name, given in (("find", find), ("where", where)):
        if not isinstance(given, str):
            raise invalid(name, 'Give one text, like find="PATH=50..300", where="flies:MISSION".')
    path, unit, search = _search(find, tolerance, study.base)
    condition, options = read_condition(where, study.base.scenario), study.options.copy()
    if options.get("gap") is None and condition.test != FEASIBLE:
        options["gap"] = EXACT_GAP
    ranked = objectives_of(read_options(options, study.base.copy()))
    if condition.tie_breaker not in (None, *ranked):
        options["objective"] = [*ranked, str(condition.tie_breaker)]
    settings = {"path": path, "search": search._asdict(), "condition": asdict(condition)}
    settings["unit"] = unit
    told: set[str] = set()

    def warn_once(warning: Fault) -> None:
        if warning.field not in told:
            told.add(warning.field)
            study.on_warning(warning)

    tried: list[float] = []
    answers: dict[float, bool | None] = {}
    while values := search.next(answers):
        tried += values
        texts = [f"{value!r} {unit}" if unit else value for value in tried]
        replace(
            study,
            options=options,
            variations=[Variation("", [Override(path, x, _PLACE, Style.POINT)]) for x in texts],
            details={SETTINGS: settings | {"tried": tried}},
            shows_progress=False,
            on_warning=warn_once,
        ).run(client, folder)
        for value, verdict in verdicts_in(folder, condition, values).items():
            answers[value] = verdict.holds
            on_step(value, verdict)


def _search(find: str, tolerance: float | str | None, base: Draft) -> tuple[str, str, Bisection]:
    """Returns the path in a text like PATH=LOW..HIGH, the unit of any rate, and the search."""
    path, text = split_assignment(find, "--find")
    ends: Sequence[str] = [end.strip() for end in re.split(r"\.\.(?!\.)", text)]
    if len(ends) != 2 or not all(ends) or ":" in text:
        advice = "Write it as LOW..HIGH, like 50..300."
        raise invalid(path, f"{quoted(text)} is not a range. {advice}", _PLACE.file)
    if not path.endswith("day"):
        check_units(path, ends, _PLACE)
    numbers, unit = numbers_of(path, ends, base, _PLACE)
    low, high = sorted(map(float, numbers))
    if low == high:
        raise invalid(path, "Both ends of this range are the same. Move one.", _PLACE.file)
    try:
        given = _USUAL_TOLERANCE if tolerance is None else tolerance
        share = float(read_quantity(str(given), FRACTION, Style.TYPED)[0])
    except ValueError as error:
        raise invalid("tolerance", str(error)) from None
    if not 1e-6 <= share < 1:
        raise invalid("tolerance", "Give a share of the range, from 0.0001% to below 100%.")
    return path, unit, Bisection(low, high, share * (high - low), _is_whole(path, base))


def _is_whole(path: str, base: Draft) -> bool:
    """Returns whether the value of an override must be a whole number, as a day or a count must."""
    scenario = base.scenario
    counted = {each.name for each in scenario.commodities if each.integer}
    counted |= {each.name for each in scenario.vehicles}
    return split_operator(path, scenario)[1] not in SCALES and any(
        field.type == field.TYPE_INT32
        or (field.name == "amount" and getattr(message, "item", None) in counted)
        for _, message, field, _ in targets_of(scenario, path)
    )
