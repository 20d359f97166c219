"""The client's calls as plain functions, for scripts and notebooks."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Unpack

from spacelane._base.files import FilePath
from spacelane._input.days import Day
from spacelane._input.load import ScenarioSource
from spacelane._input.measures import Limits, Names
from spacelane._input.options import Options
from spacelane._input.overrides import Overrides
from spacelane._plan import Plan, PlanSource
from spacelane._plan.explanation import Explanation
from spacelane._plan.hedge import Hedge
from spacelane._rpc.settings import Servers, server_addresses
from spacelane._sdk.client import Client, Validation
from spacelane._sdk.run import Progress
from spacelane.v1.solver_pb2 import Violation


def solve(
    scenario: ScenarioSource,
    *,
    overrides: Overrides | None = None,
    start: PlanSource | None = None,
    keep_designs: bool = False,
    keep_until: Day | None = None,
    lose: int | str | None = None,
    recover_from: Day | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Finds the best plan for a scenario.

    A scenario that has no plan is not an error: the result's `status` is INFEASIBLE, and its
    `diagnosis` says why.

    `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides` changes
    its fields by path, as in `{"demands.0.amount": "30 t"}`.

    `start` is an earlier plan, or its file, which the search tries first. By itself it is only a
    hint. `keep_designs` keeps that plan's vehicle designs. `keep_until`, a day or a date, keeps the
    designs and all that the plan does before that day.

    `lose` asks for a recovery from the loss of one of that plan's flights, given by its number from
    0 or as in "heavy@2030-05-01". `recover_from` asks for a recovery from news on a day or a date,
    and the news is whatever `overrides` changes.

    `on_progress` is called with a `Progress` for each better plan, and about every second. The
    other keywords, such as `gap` and `time_limit_s`, are those of `Options`.

    `server` is one or more HOST:PORT addresses, or a Client. The default is SPACELANE_SERVER, or
    else a private server that lasts as long as this process.
    """
    with client_for(server) as client:
        return client.solve(
            scenario,
            overrides=overrides,
            start=start,
            keep_designs=keep_designs,
            keep_until=keep_until,
            lose=lose,
            recover_from=recover_from,
            on_progress=on_progress,
            **options,
        )


def validate(
    scenario: ScenarioSource,
    *,
    overrides: Overrides | None = None,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> Validation:
    """Checks a scenario without solving it, and returns its warnings in a `Validation`.

    If the scenario is not valid, an InvalidInputError lists every fault.

    `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides` changes
    its fields by path, as in `{"demands.0.amount": "30 t"}`. The other keywords are the `Options`
    to check it with.

    `server` is one or more HOST:PORT addresses, or a Client. The default is SPACELANE_SERVER, or
    else a private server that lasts as long as this process.
    """
    with client_for(server) as client:
        return client.validate(scenario, overrides=overrides, **options)


def verify(plan: PlanSource | Hedge, *, server: Servers | Client | None = None) -> list[Violation]:
    """Audits a plan and returns the rules that it breaks, or an empty list if it passes.

    `plan` is a Plan, a Hedge, a plan's file or a hedge's folder. For a hedge, the list also says
    where its plans disagree before the known day, and where its totals are wrong. The audit checks
    that a plan can be flown and adds up, not that it is the best.

    `server` is one or more HOST:PORT addresses, or a Client. The default is SPACELANE_SERVER, or
    else a private server that lasts as long as this process.
    """
    with client_for(server) as client:
        return client.verify(plan)


def explain(
    plan: PlanSource,
    *,
    time_limit_s: float | str | None = None,
    threads: int | str | None = None,
    margins: bool = False,
    on_progress: Callable[[Explanation], object] | None = None,
    server: Servers | Client | None = None,
) -> Explanation:
    """Works out why a plan costs what it does.

    The explanation says what one more unit of each demand costs, which limits hold the plan back,
    and what each vehicle, launcher, process and depot is worth. With `margins`, it says instead how
    far each input figure can move before the plan cannot fly.

    `plan` is a Plan or its file. All the solves that the explanation needs share `time_limit_s`,
    which is 60 by default. `threads` is the most cores to use. `on_progress` is called about every
    second with the explanation so far, and an error that it raises stops the work.

    `server` is one or more HOST:PORT addresses, or a Client. The default is SPACELANE_SERVER, or
    else a private server that lasts as long as this process.
    """
    with client_for(server) as client:
        return client.explain(
            plan,
            time_limit_s=time_limit_s,
            threads=threads,
            margins=margins,
            on_progress=on_progress,
        )


def export(
    scenario: ScenarioSource,
    path: FilePath,
    *,
    overrides: Overrides | None = None,
    model: str | None = None,
    format: str | None = None,
    objective: str | None = None,
    limits: Limits | None = None,
    without: Names | None = None,
    server: Servers | Client | None = None,
) -> None:
    """Writes a scenario's mixed-integer program to a file, for another solver to read.

    `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides` changes
    its fields by path, as in `{"demands.0.amount": "30 t"}`.

    `format` is `mps` or `lp`, and by default follows the ending of `path`. `model`, `objective`,
    `limits` and `without` are as in `Options`, except that there can be only one objective.

    `server` is one or more HOST:PORT addresses, or a Client. The default is SPACELANE_SERVER, or
    else a private server that lasts as long as this process.
    """
    with client_for(server) as client:
        client.export(
            scenario,
            path,
            overrides=overrides,
            model=model,
            format=format,
            objective=objective,
            limits=limits,
            without=without,
        )


@contextmanager
def client_for(server: Servers | Client | None) -> Iterator[Client]:
    """Yields the client that a `server` argument asks for, and closes it only if it is new.

    A Client is used as it is, and addresses get a new client. With no address here or in
    SPACELANE_SERVER, the process's shared private client is used.
    """
    if isinstance(server, Client):
        yield server
    elif server_addresses(server):
        with Client(server) as client:
            yield client
    else:
        yield _private_client(os.getpid())


@cache
def _private_client(pid: int) -> Client:
    """Returns this process's shared client, starting a local server for it on the first call.

    The client is cached, so that only the first call waits for a server to start.
    """
    return Client([])
