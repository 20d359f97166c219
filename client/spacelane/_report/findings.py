"""Asks a server for the parts of a plan's report that take more solves."""

from typing import NamedTuple

from spacelane._plan import Plan
from spacelane._report.business import has_mission_values
from spacelane._sdk.client import Client
from spacelane.v1.explanation_pb2 import Explanation

_VALUES_S = 30  # A report that was asked for no explanation should not take long.


class Findings(NamedTuple):
    """A plan's explanation, margins and values of optional missions, or None for each not found."""

    why: Explanation | None = None
    margins: Explanation | None = None
    mission_values: Explanation | None = None


def findings_of(
    plan: Plan,
    client: Client,
    explain: bool = False,
    margins: bool = False,
    time_limit_s: float | str | None = None,
    threads: int | str | None = None,
) -> Findings:
    """Returns what was asked for of an audited plan, and its missions' values if it has income."""
    why, room = (
        client.explain(plan, time_limit_s=time_limit_s, threads=threads, margins=is_margins).message
        if is_wanted
        else None
        for is_margins, is_wanted in ((False, explain), (True, margins))
    )
    if why or not has_mission_values(plan.message):
        return Findings(why, room, why)
    server = client.server_info()
    if server.version.startswith(("0.1.", "0.2.", "0.3.")):
        return Findings(why, room)
    time_s = time_limit_s or min(_VALUES_S, server.max_time_s or _VALUES_S)
    values = client._explain(plan, time_s, threads, only_mission_values=True)
    return Findings(why, room, values.message)
