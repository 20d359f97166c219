"""The blocking client, which solves, checks, explains and exports by calling a server."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from typing import Any, Self, Unpack

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import FilePath, writing
from spacelane._base.inputs import protecting_inputs
from spacelane._common.formats import as_saved, marked
from spacelane._common.words import enum_word
from spacelane._input.days import Day
from spacelane._input.draft import Draft
from spacelane._input.load import ScenarioSource, read_draft
from spacelane._input.measures import Limits, Names
from spacelane._input.options import Options, diagnosis_of, read_options
from spacelane._input.overrides import Overrides
from spacelane._plan import Plan, PlanSource, as_plan
from spacelane._plan.explanation import Explanation
from spacelane._plan.hedge import Hedge, is_hedge_folder
from spacelane._rpc.channels import Link
from spacelane._rpc.connection import Connection, Errand, Metadata, check_size
from spacelane._rpc.errors import OutdatedServerError, ServerError
from spacelane._rpc.settings import Credentials, Servers, server_addresses
from spacelane._rpc.solve_call import set_start
from spacelane._sdk.keeping import Earlier, options_keeping
from spacelane._sdk.run import Progress, Run
from spacelane._sdk.streams import Stream
from spacelane._sdk.verifying import verify_hedge, verify_plan
from spacelane.v1 import options_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.plan_pb2 import TERMINATION_TIME_LIMIT, Keep


@dataclass(frozen=True, kw_only=True)
class Validation:
    """The result of checking a valid scenario: its warnings, and the model it was checked for."""

    model: str
    """The name of the model that the scenario was checked for, such as `time-expanded`."""
    warnings: tuple[Fault, ...]
    """A Fault for each thing in the scenario that is legal but suspicious."""


class Client:
    """A connection to one or more Spacelane servers, which threads may share.

    `server` is HOST:PORT, or several addresses in a list or with commas between them. The default
    is SPACELANE_SERVER, or else a private server that ends when the client is closed. `credentials`
    holds any token and TLS settings. A call is tried `retries` more times while no server answers,
    and for `busy_wait_s` seconds while all servers are full.

    Use the client in a `with` block, or call `close` when you are done.
    """

    def __init__(
        self,
        server: Servers | None = None,
        *,
        credentials: Credentials | None = None,
        retries: int = 5,
        busy_wait_s: float = 30,
    ) -> None:
        addresses = server_addresses(server)
        self._connection = Connection(addresses, credentials or Credentials(), retries, busy_wait_s)

    def solve(
        self,
        scenario: ScenarioSource,
        *,
        overrides: Overrides | None = None,
        start: PlanSource | None = None,
        keep_designs: bool = False,
        keep_until: Day | None = None,
        lose: int | str | None = None,
        recover_from: Day | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        **options: Unpack[Options],
    ) -> Plan:
        """Finds the best plan for a scenario.

        A scenario that has no plan is not an error: the result's `status` is INFEASIBLE, and its
        `diagnosis` says why.

        `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides`
        changes its fields by path, as in `{"demands.0.amount": "30 t"}`.

        `start` is an earlier plan, or its file, which the search tries first. By itself it is only
        a hint. `keep_designs` keeps that plan's vehicle designs. `keep_until`, a day or a date,
        keeps the designs and all that the plan does before that day.

        `lose` asks for a recovery from the loss of one of that plan's flights, given by its number
        from 0 or as in "heavy@2030-05-01". `recover_from` asks for a recovery from news on a day or
        a date, and the news is whatever `overrides` changes.

        `on_progress` is called with a `Progress` for each better plan, and about every second. The
        other keywords, such as `gap` and `time_limit_s`, are those of `Options`.
        """
        with self.submit(
            scenario,
            overrides=overrides,
            start=start,
            keep_designs=keep_designs,
            keep_until=keep_until,
            lose=lose,
            recover_from=recover_from,
            **options,
        ) as run:
            for progress in run:
                if on_progress:
                    on_progress(progress)
            return run.result()

    def submit(
        self,
        scenario: ScenarioSource,
        *,
        overrides: Overrides | None = None,
        start: PlanSource | None = None,
        keep_designs: bool = False,
        keep_until: Day | None = None,
        lose: int | str | None = None,
        recover_from: Day | None = None,
        **options: Unpack[Options],
    ) -> Run:
        """Starts a solve in the background, and returns a `Run` with which to follow or stop it.

        `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides`
        changes its fields by path, as in `{"demands.0.amount": "30 t"}`.

        `start` is an earlier plan, or its file, which the search tries first. By itself it is only
        a hint. `keep_designs` keeps that plan's vehicle designs. `keep_until`, a day or a date,
        keeps the designs and all that the plan does before that day.

        `lose` asks for a recovery from the loss of one of that plan's flights, given by its number
        from 0 or as in "heavy@2030-05-01". `recover_from` asks for a recovery from news on a day or
        a date, and the news is whatever `overrides` changes.

        The other keywords, such as `gap` and `time_limit_s`, are those of `Options`.
        """
        draft, earlier = read_draft(scenario, overrides), None if start is None else as_plan(start)
        keep = Earlier(earlier, keep_designs, keep_until, lose, recover_from).kept_in(draft)
        return self._submit(draft, options_keeping(options, keep), earlier, keep)

    def validate(
        self,
        scenario: ScenarioSource,
        *,
        overrides: Overrides | None = None,
        **options: Unpack[Options],
    ) -> Validation:
        """Checks a scenario without solving it, and returns its warnings in a `Validation`.

        If the scenario is not valid, an InvalidInputError lists every fault.

        `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides`
        changes its fields by path, as in `{"demands.0.amount": "30 t"}`. The other keywords are the
        `Options` to check it with.
        """
        return self._validate(*self._read(scenario, overrides, options))

    def verify(self, plan: PlanSource | Hedge) -> list[pb.Violation]:
        """Audits a plan and returns the rules that it breaks, or an empty list if it passes.

        `plan` is a Plan, a Hedge, a plan's file or a hedge's folder. For a hedge, the list also
        says where its plans disagree before the known day, and where its totals are wrong. The
        audit checks that a plan can be flown and adds up, not that it is the best.
        """
        if isinstance(plan, str | os.PathLike) and is_hedge_folder(plan):
            plan = Hedge.load(plan)
        if isinstance(plan, Hedge):
            return verify_hedge(self._connection, plan.message)
        return verify_plan(self._connection, as_plan(plan).message)

    def explain(
        self,
        plan: PlanSource,
        *,
        time_limit_s: float | str | None = None,
        threads: int | str | None = None,
        margins: bool = False,
        on_progress: Callable[[Explanation], object] | None = None,
    ) -> Explanation:
        """Works out why a plan costs what it does.

        The explanation says what one more unit of each demand costs, which limits hold the plan
        back, and what each vehicle, launcher, process and depot is worth. With `margins`, it says
        instead how far each input figure can move before the plan cannot fly.

        `plan` is a Plan or its file. All the solves that the explanation needs share
        `time_limit_s`, which is 60 by default. `threads` is the most cores to use. `on_progress` is
        called about every second with the explanation so far, and an error that it raises stops the
        work.
        """
        if margins and self.server_info().version.startswith(("0.1.", "0.2.")):
            raise OutdatedServerError("This server is too old to work out margins. Upgrade it.")
        return self._explain(plan, time_limit_s, threads, on_progress, margins=margins)

    @protecting_inputs()
    def export(
        self,
        scenario: ScenarioSource,
        path: FilePath,
        *,
        overrides: Overrides | None = None,
        model: str | None = None,
        format: str | None = None,
        objective: str | None = None,
        limits: Limits | None = None,
        without: Names | None = None,
    ) -> None:
        """Writes a scenario's mixed-integer program to a file, for another solver to read.

        `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides`
        changes its fields by path, as in `{"demands.0.amount": "30 t"}`.

        `format` is `mps` or `lp`, and by default follows the ending of `path`. `model`,
        `objective`, `limits` and `without` are as in `Options`, except that there can be only one
        objective.
        """
        kind = (format or os.path.splitext(path)[1][1:]).upper()
        if kind not in ("MPS", "LP"):
            raise invalid("format", "End the file's name in .mps or .lp, or give --format.", path)
        draft, options = self._read(
            scenario,
            overrides,
            {"model": model, "objective": objective, "limits": limits, "without": without},
        )
        request = pb.ExportModelRequest(
            scenario=draft.scenario, options=marked(draft.scenario, options)
        )
        request.format = pb.ExportFormat.Value(f"EXPORT_FORMAT_{kind}")

        def attempt(link: Link, metadata: Metadata) -> None:
            with writing(path) as file:
                for piece in link.stub.ExportModel(request, metadata=metadata):
                    file.write(piece.text.encode())

        try:
            self._connection.call(attempt)
        except InvalidInputError as error:
            raise (
                error if error.faults[0].file else draft.with_server_faults(error.faults)
            ) from None

    def server_info(self) -> pb.GetServerInfoResponse:
        """Returns the version, solver back ends and limits of one of the client's servers."""
        request = pb.GetServerInfoRequest()
        return self._connection.call(lambda at, md: at.stub.GetServerInfo(request, metadata=md))

    def close(self) -> None:
        """Closes the client's connections, and ends its private server if it has one."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _errand(self, authorization: str | None = None) -> Self:
        """Returns a client that shares this client's channels, but can be closed separately.

        Closing it stops only its own calls. `authorization`, if given, is the header that it sends
        in place of this client's.
        """
        other = copy(self)
        other._connection = Errand(self._connection, authorization)
        return other

    def _explain(
        self,
        plan: PlanSource,
        time_limit_s: float | str | None,
        threads: int | str | None,
        on_progress: Callable[[Explanation], object] | None = None,
        **parts: Any,
    ) -> Explanation:
        """Calls Explain for a plan, with `parts` as further fields of the request."""
        options = read_options({"time_limit_s": time_limit_s, "threads": threads}, draft := Draft())
        draft.raise_faults()
        given = {field.name: value for field, value in options.ListFields()}
        request = pb.ExplainRequest(plan=as_saved(as_plan(plan).message), **parts, **given)
        latest = Explanation(pb.ExplainResponse().explanation)

        def hear(event: pb.ExplainResponse) -> None:
            nonlocal latest
            latest = Explanation(event.explanation)
            if on_progress:
                on_progress(latest)

        Stream[pb.ExplainResponse](self._connection, "Explain", request).follow(hear)
        latest.message.termination = latest.message.termination or TERMINATION_TIME_LIMIT
        return latest

    def _submit(
        self,
        source: Draft,
        options: Options,
        start: Plan | None,
        keep: Keep,
        diagnosis: pb.DiagnosisDepth.ValueType = pb.DIAGNOSIS_DEPTH_UNSPECIFIED,
    ) -> Run:
        """Starts a background solve of a scenario that is already parsed, and returns its `Run`.

        `diagnosis` is how far to diagnose an infeasible scenario, unless the options say otherwise.
        """
        draft, request = self._solve_request(source, options, start, keep, diagnosis)
        return Run(self._connection, request, draft)

    def _solve_request(
        self,
        source: Draft,
        options: Options,
        start: Plan | None,
        keep: Keep,
        diagnosis: pb.DiagnosisDepth.ValueType = pb.DIAGNOSIS_DEPTH_UNSPECIFIED,
    ) -> tuple[Draft, pb.SolveRequest]:
        """Returns a scenario's draft and the request to solve it, or raises the faults in them."""
        draft, message = self._read(source, None, options)
        request = pb.SolveRequest(
            scenario=draft.scenario, options=message, diagnosis=diagnosis_of(options, diagnosis)
        )
        if keep.ByteSize():
            request.keep.CopyFrom(keep)
            check_size(request)
        if start is not None:
            set_start(request, start.message)
        if keep.HasField("upset"):
            check_size(request)
        return draft, request

    def _read(
        self, scenario: ScenarioSource, overrides: Overrides | None, options: Mapping[str, object]
    ) -> tuple[Draft, options_pb2.SolveOptions]:
        """Parses a scenario and its solve options, and returns both, or raises all their errors."""
        draft = read_draft(scenario, overrides)
        message = read_options(options, draft)
        check_size(draft.scenario)
        if draft.all_faults:
            with suppress(ServerError):
                self._validate(draft, message)  # so that one report has the server's faults too
            draft.raise_faults()
        return draft, message

    def _validate(self, draft: Draft, options: options_pb2.SolveOptions) -> Validation:
        """Has a server check a parsed scenario, and returns warnings with their file and line."""
        request = pb.ValidateRequest(
            scenario=draft.scenario, options=marked(draft.scenario, options)
        )
        try:
            reply = self._connection.call(lambda at, md: at.stub.Validate(request, metadata=md))
        except InvalidInputError as error:
            raise draft.with_server_faults(error.faults) from None
        found = (draft.locate(warning.field, warning.description) for warning in reply.warnings)
        model = enum_word(options_pb2.Model, reply.model)
        return Validation(model=model, warnings=(*draft.warnings, *found))
