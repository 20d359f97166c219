"""Asks a server for a front or for alternatives, and gives the result with its plans as JSON."""

import json
from collections.abc import Callable
from typing import Any

from spacelane._base.errors import InvalidInputError
from spacelane._base.messages import to_data
from spacelane._common import wire
from spacelane._common.formats import as_saved
from spacelane._input.options import read_options
from spacelane._rpc.errors import ServerError
from spacelane._sdk.client import Client
from spacelane._sdk.streams import Stream
from spacelane._study.exploration import Exploration
from spacelane._study.trade_results import result_data
from spacelane._trades.pareto import Pareto
from spacelane._trades.settings import TradeRequest
from spacelane._trades.streamed import Streamed
from spacelane.v1.solver_pb2 import SolveAlternativesRequest, SolveFrontRequest


def trade_json(study: Exploration, client: Client, tell: Callable[[str], None]) -> str:
    """Returns a study's result as JSON, with its points' `plans`. `tell` hears of progress.

    If the server is lost, another goes on from the plans so far. If the client is closed, as when
    the gateway shuts down, the result is what has been found by then.
    """
    client.validate(study.base, **study.options)
    method, request = _request_of(study)
    found = Streamed(request)

    def hear(event: Any) -> None:
        if (kind := event.WhichOneof("event")) == "progress":
            tell(json.dumps(to_data(event.progress) | {"plans": len(found.plans)}))
        elif kind in ("plan", "no_plan"):
            found.add(plan := getattr(event, kind))
            if request.ByteSize() + plan.ByteSize() < 0.9 * wire.MAX_REQUEST_BYTES:
                request.plans.append(plan)

    try:
        Stream[Any](client._connection, method, request).follow(hear)
    except InvalidInputError as error:
        raise study.base.with_server_faults(error.faults) from None
    except ServerError:
        if not (found.answers and client._connection.is_closed):
            raise
    data = result_data(found.result())
    points = data.get("points") or data.get("alternatives") or []
    data["plans"] = [to_data(as_saved(found.plans[each["plan_index"]])) for each in points]
    for index, each in enumerate(points):
        each["plan_index"] = index
    return json.dumps(data, ensure_ascii=False)


def _request_of(study: Exploration) -> tuple[str, TradeRequest]:
    scenario, strategy = study.base.scenario, study.strategy
    if not isinstance(strategy, Pareto):
        options = read_options(study.options, study.base.copy())
        return "SolveAlternatives", SolveAlternativesRequest(
            scenario=scenario, options=options, within=strategy.within, count=strategy.count
        )
    return "SolveFront", SolveFrontRequest(
        scenario=scenario,
        options=read_options(study.options | {"objective": None}, study.base.copy()),
        of=[strategy.first, strategy.second],
        points=None if strategy.step else strategy.points,
        step=strategy.step,
    )
