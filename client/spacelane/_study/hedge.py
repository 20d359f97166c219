"""Solves a hedge: one campaign that is planned for several possible futures at once."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import FilePath
from spacelane._base.inputs import protecting_inputs
from spacelane._common.claims import Bound, conclude
from spacelane._common.formats import NEWEST_FORMAT
from spacelane._common.paths import entry_keys
from spacelane._input.days import Day, read_day
from spacelane._input.draft import Draft
from spacelane._input.load import ScenarioSource, read_draft
from spacelane._input.options import Options, read_options
from spacelane._input.overrides import Override, Overrides
from spacelane._input.units import FRACTION, read_quantity
from spacelane._plan.hedge import Hedge, claiming_for_hedge
from spacelane._rpc.settings import Servers
from spacelane._sdk.client import Client
from spacelane._sdk.keeping import Earlier
from spacelane._sdk.run import Progress
from spacelane._sdk.shortcuts import client_for
from spacelane._sdk.streams import Stream
from spacelane._study.cases import OPTIONS, Variation, request_of
from spacelane._study.checking import checked_cases
from spacelane._study.sweep import listed_cases, python_warning
from spacelane.v1 import hedge_pb2, plan_pb2
from spacelane.v1.solver_pb2 import SolveHedgeRequest, SolveHedgeResponse

if TYPE_CHECKING:
    import pandas as pd

_PROBABILITY = "probability"


@dataclass(frozen=True, kw_only=True)
class HedgeProgress(Progress):
    """Holds the state of a running hedge, as `hedge` passes it to `on_progress`.

    `objective` is the expected cost over the futures. `best_hedge` is the best hedge found so far,
    or None if there is none yet. `best_plan` is always None.
    """

    best_hedge: Hedge | None


@protecting_inputs()
def hedge(
    scenario: ScenarioSource,
    *,
    cases: FilePath | Iterable[Mapping[str, object]] | pd.DataFrame,
    known_day: Day,
    out: FilePath | None = None,
    overrides: Overrides | None = None,
    on_progress: Callable[[HedgeProgress], object] | None = None,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> Hedge:
    """Plans one campaign for several possible futures, for the least expected cost.

    The result has a plan for each future. The plans agree on all that happens before `known_day`.

    - `cases` gives the futures, in the same forms as for `sweep`. Each case also needs a
      `probability`, such as 0.3, "30 %" or "1/3", and the probabilities must add up to 1.
    - `known_day` is the day or date on which it becomes known which future is the true one.
    - `out` is a folder in which to save the hedge.
    - `on_progress` is called with a `HedgeProgress` as the solve goes on. An error that it raises
      stops the solve.

    `overrides`, `server` and the options are as in `solve`, and apply to every future.
    """
    base = read_draft(scenario, overrides)
    variations = listed_cases(cases, base)
    with nullcontext() if out is None else claiming_for_hedge(out), client_for(server) as client:
        result = solve_hedge(
            client, base, variations, known_day, options, python_warning, on_progress
        )
        if out is not None:
            result._save(out)
    return result


def solve_hedge(
    client: Client,
    base: Draft,
    cases: Sequence[Variation],
    known_day: Day,
    options: Options,
    on_warning: Callable[[Fault], object],
    on_progress: Callable[[HedgeProgress], object] | None,
) -> Hedge:
    """Checks the cases, solves them on the server as the futures of a hedge, and returns it."""
    chances = _chances(cases)
    variations = [
        c._replace(overrides=[o for o in c.overrides if not _is_chance(o)]) for c in cases
    ]
    request_for = partial(request_of, base, options, earlier=Earlier())
    names = [case.label for case in checked_cases(client, request_for, variations, on_warning)]
    drafts = [request_for(variation).draft for variation in variations]
    own_names = [draft.scenario.name for draft in drafts]
    if len(set(own_names)) == len(names) > 1 and not any(case.label for case in cases):
        names = own_names  # A column `name` sets each scenario's, and is meant as a label.
    request = SolveHedgeRequest(
        futures=[
            hedge_pb2.Future(name=name, probability=chance, scenario=draft.scenario)
            for name, chance, draft in zip(names, chances, drafts, strict=True)
        ],
        known_day=read_day(known_day, drafts[0].scenario, "known_day"),
        options=read_options(options, drafts[0].copy()),
    )
    best = hedge_pb2.Hedge(format_version=NEWEST_FORMAT, known_day=request.known_day)

    def hear(event: SolveHedgeResponse) -> None:
        nonlocal best
        now = event.progress
        best = event.hedge if event.HasField("hedge") else best
        if not best.termination and best.HasField("objective"):
            conclude(best, plan_pb2.TERMINATION_UNSPECIFIED, Bound(unconfirmed=now.bound))
        if on_progress:
            progress = HedgeProgress(
                elapsed_s=now.elapsed_s,
                objective=now.objective if now.HasField("objective") else None,
                bound=now.bound,
                gap=now.gap if now.HasField("gap") else None,
                improved=event.HasField("hedge") and not event.hedge.termination,
                best_plan=None,
                model_size=plan_pb2.ModelSize(),
                best_hedge=Hedge(best) if best.HasField("objective") else None,
            )
            on_progress(progress)

    try:
        Stream[SolveHedgeResponse](client._connection, "SolveHedge", request).follow(hear)
    except InvalidInputError as error:
        by_path = dict(zip((f"futures.{key}." for key in entry_keys(names)), drafts, strict=True))
        raise InvalidInputError(_located(fault, by_path) for fault in error.faults) from None
    conclude(best, best.termination or plan_pb2.TERMINATION_TIME_LIMIT)
    return Hedge(best)


def _chances(cases: Sequence[Variation]) -> list[float]:
    chances, faults = [], []
    for number, case in enumerate(cases, 1):
        for option in (override for override in case.overrides if override.path in OPTIONS):
            faults.append(
                option.place.fault(option.path, "All futures share this. Give it as an option.")
            )
        given = next(filter(_is_chance, case.overrides), None)
        if not given:
            raise invalid(
                _PROBABILITY, f"Case {case.label or number} has none. Give each future one."
            )
        try:
            ratio = re.fullmatch(r"(\d{1,9}) ?/ ?([1-9]\d{0,8})", text := str(given.value).strip())
            chances.append(
                int(ratio[1]) / int(ratio[2])
                if ratio
                else float(read_quantity(text, FRACTION, given.style)[0])
            )
        except ValueError as error:
            faults.append(given.place.fault(_PROBABILITY, str(error)))
    if faults:
        raise InvalidInputError(faults)
    if cases and abs(sum(chances) - 1) > 1e-6:
        text = f"They add up to {sum(chances):.7g}. Make them add up to 1: 0.3, 30 % or 1/3."
        raise invalid(_PROBABILITY, text)
    return chances


def _is_chance(override: Override) -> bool:
    return override.path.strip().lower() == _PROBABILITY


def _located(fault: Fault, drafts: Mapping[str, Draft]) -> Fault:
    for prefix, draft in drafts.items():
        if fault.field.startswith(prefix):
            found = draft.locate(fault.field.removeprefix(prefix), fault.description)
            return replace(
                found, description=f"{found.description} (In case {prefix.split('.')[1]}.)"
            )
    return fault
