"""Checks a request for a front or for alternatives, with the plans that it sends back to resume."""

from spacelane._common.measures import COST, objectives_of
from spacelane._trades.pareto import Pareto
from spacelane._trades.rounds import USUAL_GAP
from spacelane._trades.settings import SettingError, TradeRequest, strategy_of
from spacelane.v1 import plan_pb2
from spacelane.v1.solver_pb2 import SolveFrontRequest, ValidateRequest
from spacelane_service.checks.calls import check_scenario
from spacelane_service.checks.faults import Faults, InvalidRequestError
from spacelane_service.checks.limits import Allowance
from spacelane_service.checks.plan import check_verifiable
from spacelane_service.checks.unknown import check_known

_NO_PLAN = (plan_pb2.STATUS_INFEASIBLE, plan_pb2.STATUS_NO_PLAN_FOUND)


def check_trade(request: TradeRequest, most: Allowance) -> None:
    """Validates a request for a front or for alternatives, and fills in its default options."""
    options, is_front = request.options, isinstance(request, SolveFrontRequest)
    if is_front and (options.objective or options.objectives):
        text = "A front minimises its two measures. Leave this out."
        raise InvalidRequestError([("options.objectives", text)])
    if isinstance(request, SolveFrontRequest) and len(request.of) == 1:
        request.of[:] = request.of[0].split(",")
    try:
        strategy = strategy_of(request)
    except SettingError as error:
        check_scenario(ValidateRequest(scenario=request.scenario, options=options), most)
        raise InvalidRequestError([error.args]) from None
    if isinstance(strategy, Pareto):
        options.objectives.extend([strategy.first, strategy.second])
        options.allow_shortfalls |= COST in options.objectives  # Both ends have the same choice.
    if not options.HasField("gap"):
        options.gap = USUAL_GAP
    checked = check_scenario(ValidateRequest(scenario=request.scenario, options=options), most)
    options.CopyFrom(checked.options)
    for at, plan in enumerate(request.plans):
        _check_sent_back(f"plans.{at}", plan, request)


def _check_sent_back(path: str, plan: plan_pb2.Plan, request: TradeRequest) -> None:
    if not _is_of(plan, request):
        text = "This is not a result of this study. Send back only what the same call streamed."
        raise InvalidRequestError([(path, text)])
    if plan.options.gap > request.options.gap:
        text = "It was solved to a wider gap than this request's. Leave it out, or keep that gap."
        raise InvalidRequestError([(path, text)])
    if plan.status in _NO_PLAN and not plan.HasField("objective"):
        check_known(path, plan, faults := Faults())
        faults.raise_any()
        return
    try:
        check_verifiable(plan)
    except InvalidRequestError as error:
        raise InvalidRequestError([(f"{path}.{at}", text) for at, text in error.faults]) from None


def _is_of(plan: plan_pb2.Plan, request: TradeRequest) -> bool:
    """Returns whether a plan answers a question that a request's study could have asked."""
    own, theirs = request.options, plan.options
    ranked, wanted = objectives_of(theirs), objectives_of(own)
    limits, own_limits = ({x.measure: x.at_most for x in each.limits} for each in (theirs, own))
    narrowed = {name for name, most in limits.items() if most != own_limits.get(name)}
    if isinstance(request, SolveFrontRequest):
        is_free_end = ranked == wanted[::-1] and not narrowed
        fits = is_free_end or (ranked == wanted and narrowed <= {wanted[1]})
        fits &= {*theirs.without} == {*own.without}
    else:
        fits = ranked == wanted and narrowed <= {wanted[0]} and {*theirs.without} >= {*own.without}
    return (
        fits
        and all(name in limits and limits[name] <= most for name, most in own_limits.items())
        and (theirs.model, theirs.allow_shortfalls) == (own.model, own.allow_shortfalls)
        and plan.scenario == request.scenario
        and not (plan.keep.ByteSize() or plan.shared_development)
    )
