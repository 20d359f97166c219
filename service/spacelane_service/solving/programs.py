"""A scenario's program, with whatever it must keep of an earlier plan."""

from collections.abc import Callable

from spacelane.v1 import options_pb2, scenario_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.criteria import Criteria
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.foldings import fold
from spacelane_service.program.build import Program, build
from spacelane_service.program.problem import Problem
from spacelane_service.solving.keeping import kept_campaign, with_past_kept


def program_for(
    scenario: scenario_pb2.Scenario,
    options: options_pb2.SolveOptions,
    keep: pb.Keep,
    *,
    adjust: Callable[[Campaign], Campaign] = lambda campaign: campaign,
    elastic: bool = False,
    eased: bool = False,
) -> Program:
    network = fold(adjust(kept_campaign(scenario, keep)), options.model)
    problem = Problem(network, Criteria.of(scenario, options), elastic, eased)
    return with_past_kept(problem, keep) if keep.until_day else build([problem])
