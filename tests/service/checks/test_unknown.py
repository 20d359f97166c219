"""A field that the server does not know is refused, as ignoring it could drop a limit."""

import copy

import pytest

import spacelane
from spacelane.v1.options_pb2 import SolveOptions
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.plan import check_verifiable
from spacelane_service.checks.request import check_request
from support.scenarios import hop

FIELD_99 = b"\x98\x06\x01"


def test_it_is_named_by_its_path_and_number():
    scenario, options = spacelane.load_scenario(hop()), SolveOptions()
    for message in (scenario, scenario.routes[1].windows[0], options):
        message.MergeFromString(FIELD_99)
    with pytest.raises(InvalidRequestError) as caught:
        check_request(scenario, options)
    assert [path for path, _ in caught.value.faults] == [
        "scenario.99",
        "routes.transfer.windows.0.99",
        "options.99",
    ]


def test_a_plan_to_verify_may_have_none_and_a_start_may(client, sortie_plan):
    plan = copy.copy(sortie_plan.message)
    plan.flights[0].MergeFromString(FIELD_99)
    with pytest.raises(InvalidRequestError, match=r"flights\.0\.99"):
        check_verifiable(plan)
    assert client.solve("lunar-sortie", start=plan).status == "OPTIMAL"
