"""Defines the keyword arguments of a solve, and reads them into a SolveOptions message."""

from collections.abc import Mapping
from typing import TypedDict

from spacelane._common.formats import unmark
from spacelane._common.measures import COST, LAUNCH_MASS, elements_of
from spacelane._common.paths import quoted, suggestion
from spacelane._input.draft import Draft
from spacelane._input.measures import Limits, Names, read_limits, read_measures, read_names
from spacelane._input.python_tree import from_python
from spacelane._input.reader import Reader
from spacelane._input.tree import Place
from spacelane.v1.options_pb2 import OBJECTIVE_LAUNCH_MASS, SolveOptions
from spacelane.v1.solver_pb2 import DIAGNOSIS_DEPTH_CURES, DIAGNOSIS_DEPTH_NONE, DiagnosisDepth


class Options(TypedDict, total=False):
    """The keyword arguments that say how to solve a scenario, as in `solve(path, gap=0.01)`.

    Every key is optional. Giving None is the same as leaving the key out.
    """

    model: str | None
    """The way that the campaign's time is modelled.

    "partially-periodic" plans the setup and one cycle that repeats. "time-expanded" plans every day
    of the horizon. "static" leaves time out, and "fully-periodic" plans the cycle alone: these two
    give a lower bound, and not a plan that can be flown. Default: "partially-periodic", or
    "time-expanded" if the scenario has no period.
    """
    gap: float | None
    """The relative optimality gap at which the search stops, so that 0.01 means 1%.

    The gap is (objective - bound) / objective. It must be below 1, and anything from 0 to 1e-6 is
    taken as 1e-6. Default: 0.001.
    """
    time_limit_s: float | None
    """The seconds after which the solve returns the best plan so far. Default: no limit."""
    threads: int | None
    """The most processor cores to use. Default: all that the server may use.

    With 1 and no time limit, a request always gives the same plan on the same machine.
    """
    solver: str | None
    """The MILP solver to use: "auto", "scip", "highs" or "cp-sat".

    Default: "auto", with which the server picks.
    """
    formulation: str | None
    """The method for sizing vehicles: "auto" or "textbook".

    "auto", the default, searches over ranges of sizes on the true sizing curve. "textbook" solves
    one MILP with a piecewise linear curve, and is a slow baseline.
    """
    objective: Names | None
    """The measure to minimise, or several in order of priority. Default: "cost".

    The measures are "cost", "spending", "peak-spending", "launch-mass", "launches" and
    "start:MISSION", with a mission's name. Give several as a list, or with commas between them.
    Each is minimised among the plans that are best by the measures before it.
    """
    limits: Limits | None
    """Upper limits on measures, like "launches<=20" or {"launch-mass": "500 t"}.

    The measures are those of `objective`. Give several limits as a list or a dict. Default: none.
    """
    without: Names | None
    """The names of the vehicle types, launchers and processes that the plan may not use.

    Give a list, or one text with commas between the names. Only a process that has `nodes` can be
    named. If two share a name, put "vehicle:", "launcher:" or "process:" before it.
    """
    allow_shortfalls: bool | None
    """Whether demands that have a `shortfall_cost` may go unmet, whatever is minimised.

    By default they may go unmet only if cost is the first objective.
    """
    diagnose: bool | None
    """Whether to work out why a scenario has no plan, and which changes would give it one.

    By default a solve finds both the reason and the changes, and a study finds only the reason.
    True finds both, even in a study. False finds neither, which is quicker.
    """


_WITH_THE_SCENARIO = ("objective", "limits", "without")


def read_options(options: Mapping[str, object], draft: Draft) -> SolveOptions:
    """Returns the SolveOptions message for a solve's keyword arguments.

    A faulty value is recorded in the draft, to be reported with the scenario's faults. An unknown
    keyword raises TypeError.
    """
    for name in options:
        if name not in Options.__annotations__:
            hint = suggestion(name, Options.__annotations__)
            raise TypeError(f"There is no option {quoted(name)}. {hint}")
    message = SolveOptions()
    plain = {k: v for k, v in options.items() if k not in (*_WITH_THE_SCENARIO, "diagnose")}
    Reader(draft).fill(message, from_python(plain, Place()), "options")
    unmark(message)
    if (objective := options.get("objective")) is not None:
        # An objective that earlier releases knew goes in its old field, so the request is the same.
        if (ranked := read_measures(objective, draft.written)) == [LAUNCH_MASS]:
            message.objective = OBJECTIVE_LAUNCH_MASS
        elif ranked != [COST]:
            message.objectives.extend(ranked)
    if (without := options.get("without")) is not None:
        message.without.extend(sorted({*read_names(without, elements_of(draft.written))}))
    if (limits := options.get("limits")) is not None:
        try:
            for measure, most in sorted(read_limits(limits, draft.scenario).items()):
                message.limits.add(measure=measure, at_most=most)
        except ValueError as error:
            draft.add_fault(Place(), "options.limits", str(error))
    return message


def diagnosis_of(options: Options, usual: DiagnosisDepth.ValueType) -> DiagnosisDepth.ValueType:
    """Returns how far to diagnose an infeasible scenario: as `diagnose` says, or else `usual`."""
    if (is_wanted := options.get("diagnose")) is None:
        return usual
    return DIAGNOSIS_DEPTH_CURES if is_wanted else DIAGNOSIS_DEPTH_NONE
