"""Validates each kind of request to the service, and fills in its default options."""

from spacelane._common.claims import blank_plan
from spacelane._common.measures import COST, LAUNCH_MASS, OVERDUE, mission_of, objectives_of
from spacelane.v1 import options_pb2, plan_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane_service.campaign.lone_batches import lone_batches
from spacelane_service.campaign.options import resolve_model, with_defaults
from spacelane_service.checks import ranges
from spacelane_service.checks.criteria import require_one_objective
from spacelane_service.checks.faults import Faults, InvalidRequestError
from spacelane_service.checks.futures import check_futures, check_keep, outgrown_designs
from spacelane_service.checks.limits import Allowance
from spacelane_service.checks.plan import check_start, check_verifiable
from spacelane_service.checks.request import check_request
from spacelane_service.checks.upsets import prepare_recovery
from spacelane_service.checks.warnings import find_warnings

_EXPLAIN_S = 60


def check_scenario(request: pb.SolveRequest | pb.ValidateRequest, most: Allowance) -> plan_pb2.Plan:
    """Validates a solve or validate request, and returns an empty plan for it.

    The plan holds the scenario, the options with their defaults filled in, and any warnings. An
    invalid request raises InvalidRequestError.
    """
    scenario, options, keep = request.scenario, request.options, None
    is_recovery, warnings = False, []
    if isinstance(request, pb.SolveRequest) and (is_recovery := request.keep.HasField("upset")):
        warnings = list(prepare_recovery(request))
    campaign = check_request(scenario, options, is_recovery)
    _check_time("options.time_limit_s", options.time_limit_s, most)
    if isinstance(request, pb.SolveRequest):
        check_start(request.start)
        check_keep(keep := request.keep, scenario, resolve_model(scenario, options))
    options.CopyFrom(with_defaults(scenario, options, most.threads))
    plan = blank_plan(scenario, options, keep)
    plan.warnings.extend([*warnings, *find_warnings(scenario, campaign)])
    plan.warnings.extend(outgrown_designs(plan.keep, campaign))
    if options.model == options_pb2.MODEL_PARTIALLY_PERIODIC:
        for path, text in lone_batches(campaign):
            plan.warnings.add(field=path, description=text)
    may_skip = any(mission.HasField("skip_cost") for mission in scenario.missions)
    objectives = objectives_of(options)
    if may_skip and objectives[0] not in (COST, OVERDUE) and mission_of(objectives[0]) is None:
        best = (
            "lightest plan"
            if objectives[0] == LAUNCH_MASS
            else f"plan with the least {objectives[0]}"
        )
        plan.warnings.add(
            field="options.objective",
            description=f"The {best} skips every mission that it may. To fly one, remove its "
            "skip_cost.",
        )
    return plan


def check_verify(request: pb.VerifyPlanRequest) -> None:
    """Raises InvalidRequestError if a request to verify a plan is invalid."""
    check_verifiable(request.plan)
    if request.HasField("other_future"):
        check_verifiable(request.other_future)


def check_history(request: pb.GetHistoryRequest) -> None:
    """Raises InvalidRequestError if a request for a plan's history is invalid."""
    check_verifiable(request.plan)


def check_export(request: pb.ExportModelRequest) -> None:
    """Validates a request to export a model, and sets its formulation and default options."""
    faults = Faults()
    faults.choice("request", request, "format")
    faults.raise_any()
    require_one_objective(request.options, "An exported model")
    request.options.formulation = options_pb2.FORMULATION_TEXTBOOK
    check_request(request.scenario, request.options)
    request.options.CopyFrom(with_defaults(request.scenario, request.options, cores=1))


def check_explain(request: pb.ExplainRequest, most: Allowance) -> None:
    """Validates a request to explain a plan, and sets its time limit and threads."""
    faults = Faults()
    faults.number("options", request, "time_limit_s", ranges.TIME_LIMIT)
    faults.number("options", request, "threads", ranges.THREADS)
    faults.raise_any()
    _check_time("options.time_limit_s", request.time_limit_s, most)
    check_verifiable(request.plan)
    if request.plan.HasField("recovery"):
        text = "A recovery may give up any demand, so it has no marginal costs or margins."
        raise InvalidRequestError([("plan", f"{text} Explain the plan that it recovers.")])
    if request.margins and not request.plan.flyable:
        text = "Its model gives only a bound, and has no margins. Give a plan that can be flown."
        raise InvalidRequestError([("plan", text)])
    request.time_limit_s = request.time_limit_s or min(_EXPLAIN_S, most.time_s)
    request.threads = min(request.threads or most.threads, most.threads)


def check_hedge(request: pb.SolveHedgeRequest, most: Allowance) -> None:
    """Validates a request to plan for several futures at once, and sets its default options."""
    options = request.options
    require_one_objective(options, "A hedge")
    check_futures(request)
    _check_time("options.time_limit_s", options.time_limit_s, most)
    options.CopyFrom(with_defaults(request.futures[0].scenario, options, most.threads))


def _check_time(path: str, time_s: float, most: Allowance) -> None:
    if time_s > most.time_s:
        text = f"This server allows {most.time_s:g} s at most. Ask for no more."
        raise InvalidRequestError([(path, text)])
