"""Explores the trade space: the Pareto front of two measures, and the alternative architectures."""

import warnings
from collections.abc import Callable
from dataclasses import asdict
from typing import TypeVar, Unpack

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath
from spacelane._base.inputs import protecting_inputs
from spacelane._common import measures
from spacelane._input.draft import Draft
from spacelane._input.load import ScenarioSource, read_draft
from spacelane._input.measures import Names, read_amount, read_measures
from spacelane._input.numbers import Style
from spacelane._input.options import Options, read_options
from spacelane._input.overrides import Overrides
from spacelane._input.units import FRACTION, read_quantity
from spacelane._rpc.settings import Servers
from spacelane._sdk.client import Client
from spacelane._sdk.shortcuts import client_for
from spacelane._study.exploration import Exploration
from spacelane._study.study import folder_for
from spacelane._study.sweep import python_warning
from spacelane._study.trade_results import ALTERNATIVES, FRONT, Alternatives, Front
from spacelane._trades.settings import SettingError, architectures_of, check_measures, pareto_of

Result = TypeVar("Result", Front, Alternatives)


@protecting_inputs()
def front(
    scenario: ScenarioSource,
    *,
    of: Names,
    points: int | None = None,
    step: float | str | None = None,
    out: FilePath | None = None,
    overrides: Overrides | None = None,
    jobs: int | None = None,
    progress: bool = False,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> Front:
    """Finds the Pareto front of two measures: the plans that trade one against the other.

    - `of` names the two measures, as a list or as a text like "cost,launch-mass". The measures are
      cost, spending, peak-spending, launch-mass, launches and start:MISSION.
    - `points` is the most points to find, 10 by default.
    - `step`, in place of `points`, asks for all the points that are at least this far apart in the
      second measure.
    - `out` is a folder in which each plan is kept as it is found. A second run with the same folder
      does only the solves that are left.
    - `jobs` is the number of solves to run at once: by default, as many as the servers can take.
    - `progress` shows a progress bar.

    `overrides`, `server` and the options are as in `solve`, except that `time_limit_s` is for the
    whole study and `objective` may not be given.
    """
    study = front_study(read_draft(scenario, overrides), of, points, step, options)
    return _run(study, out, jobs, progress, server, Front.load)


@protecting_inputs()
def alternatives(
    scenario: ScenarioSource,
    *,
    within: float | str = 0.2,
    count: int = 5,
    out: FilePath | None = None,
    overrides: Overrides | None = None,
    jobs: int | None = None,
    progress: bool = False,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> Alternatives:
    """Finds the best plans that differ in architecture, and returns them best first.

    An architecture is the set of vehicles, launchers and processes that a plan uses. Each
    alternative does without at least one of those that each earlier alternative uses.

    - `within` is how much worse than the best plan an alternative may be, by the first objective,
      as a fraction like 0.2 or a text like "20%".
    - `count` is the most alternatives to return, the best plan included.
    - `out` is a folder in which each plan is kept as it is found. A second run with the same folder
      does only the solves that are left.
    - `jobs` is the number of solves to run at once: by default, as many as the servers can take.
    - `progress` shows a progress bar.

    `overrides`, `server` and the options are as in `solve`, except that `time_limit_s` is for the
    whole study.
    """
    study = alternatives_study(read_draft(scenario, overrides), within, count, options)
    return _run(study, out, jobs, progress, server, Alternatives.load)


def front_study(
    base: Draft, of: Names, points: int | None, step: float | str | None, options: Options
) -> Exploration:
    """Checks the arguments of a Pareto front, and returns the study, ready to run."""
    base.raise_faults()
    scenario, names = base.scenario, read_measures(of, base.scenario)
    if options.get("objective") is not None:
        raise invalid("objective", "A front minimises its two measures. Leave this out.")
    try:
        check_measures(names, scenario)
        size = None if step is None else read_amount(names[1], step, scenario, is_step=True)
        pareto = pareto_of(names, points, size)
    except SettingError as error:
        raise invalid(*error.args) from None
    except ValueError as error:
        raise invalid("step", str(error)) from None
    own = options | {"objective": names}
    if measures.COST in names and options.get("allow_shortfalls") is None:
        own["allow_shortfalls"] = True  # Both ends must choose among the same plans.
    return Exploration(kind=FRONT, settings=asdict(pareto), strategy=pareto, base=base, options=own)


def alternatives_study(
    base: Draft, within: float | str, count: int, options: Options
) -> Exploration:
    """Checks the arguments of a search for alternatives, and returns the study, ready to run."""
    given = read_options(options, base.copy())
    try:
        fraction, has_unit = read_quantity(str(within), FRACTION, Style.TYPED)
        if fraction > 1 and not has_unit:  # It is probably a percentage without its sign.
            raise ValueError("Give a fraction of the best, like 0.2 or 20%.")
        search = architectures_of(given, float(fraction), count)
    except SettingError as error:
        raise invalid(*error.args) from None
    except ValueError as error:
        raise invalid("within", str(error)) from None
    settings = asdict(search) | {"without": list(given.without)}
    return Exploration(
        kind=ALTERNATIVES, settings=settings, strategy=search, base=base, options=options
    )


def _run(
    study: Exploration,
    out: FilePath | None,
    jobs: int | None,
    progress: bool,
    server: Servers | Client | None,
    load: Callable[[FilePath], Result],
) -> Result:
    study.jobs, study.shows_progress, study.on_warning = jobs, progress, python_warning
    with client_for(server) as client, folder_for(out) as folder:
        study.run(client, folder)
        if study.failure:
            warnings.warn(study.failure, stacklevel=4)
        return load(folder.path)
