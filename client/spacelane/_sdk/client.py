"""The blocking client."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from typing import Self, Unpack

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
    """A valid scenario's warnings, and the model that it was checked for."""

    model: str
    warnings: tuple[Fault, ...]


class Client:
    """Calls one server or several, or with no address a private one. Threads may share it.

    server is HOST:PORT, several with commas or in a list; by default SPACELANE_SERVER. A call is
    tried `retries` more times while no server answers, and for `busy_wait_s` while all are full.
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
        on_progress: Callable[[Progress], object] | None = None,
        **options: Unpack[Options],
    ) -> Plan:
        """The best plan. An infeasible scenario is a result too, with a diagnosis."""
        with self.submit(
            scenario,
            overrides=overrides,
            start=start,
            keep_designs=keep_designs,
            keep_until=keep_until,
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
        **options: Unpack[Options],
    ) -> Run:
        """Begins a solve, and returns at once.

        `start` alone is a hint. keep_designs keeps its hardware, and keep_until that and all that
        it does before a day or a date.
        """
        draft, earlier = read_draft(scenario, overrides), None if start is None else as_plan(start)
        keep = Earlier(earlier, keep_designs, keep_until).kept_in(draft)
        return self._submit(draft, options_keeping(options, keep), earlier, keep)

    def validate(
        self,
        scenario: ScenarioSource,
        *,
        overrides: Overrides | None = None,
        **options: Unpack[Options],
    ) -> Validation:
        """Checks a scenario without solving it. An InvalidInputError lists every fault."""
        return self._validate(*self._read(scenario, overrides, options))

    def verify(self, plan: PlanSource | Hedge) -> list[pb.Violation]:
        """Each rule that a plan breaks; none if it passes the audit.

        Of a hedge or its folder, each that its plans break, or where they do not agree.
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
        """Why a plan costs what it does. Its solves share time_limit_s, by default 60.

        With `margins` it says instead how far each figure can move before the plan cannot fly.
        on_progress is given all that is known so far, each second. An error in it stops the work.
        """
        options = read_options({"time_limit_s": time_limit_s, "threads": threads}, draft := Draft())
        draft.raise_faults()
        if margins and self.server_info().version.startswith(("0.1.", "0.2.")):
            raise OutdatedServerError("This server is too old to work out margins. Upgrade it.")
        given = {field.name: value for field, value in options.ListFields()}
        request = pb.ExplainRequest(plan=as_saved(as_plan(plan).message), margins=margins, **given)
        latest = Explanation(pb.ExplainResponse().explanation)

        def hear(event: pb.ExplainResponse) -> None:
            nonlocal latest
            latest = Explanation(event.explanation)
            if on_progress:
                on_progress(latest)

        Stream[pb.ExplainResponse](self._connection, "Explain", request).follow(hear)
        latest.message.termination = latest.message.termination or TERMINATION_TIME_LIMIT
        return latest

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
        """Writes the mixed-integer program as `mps` or `lp`; by default as the path ends."""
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
        """The version, back ends and limits of a server."""
        request = pb.GetServerInfoRequest()
        return self._connection.call(lambda at, md: at.stub.GetServerInfo(request, metadata=md))

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _errand(self, authorization: str | None = None) -> Self:
        """A client on the same channels, whose calls end when it is closed."""
        other = copy(self)
        other._connection = Errand(self._connection, authorization)
        return other

    def _submit(
        self,
        source: Draft,
        options: Options,
        start: Plan | None,
        keep: Keep,
        diagnosis: pb.DiagnosisDepth.ValueType = pb.DIAGNOSIS_DEPTH_UNSPECIFIED,
    ) -> Run:
        draft, message = self._read(source, None, options)
        request = pb.SolveRequest(
            scenario=draft.scenario, options=message, diagnosis=diagnosis_of(options, diagnosis)
        )
        if keep.ByteSize():
            request.keep.CopyFrom(keep)
            check_size(request)
        if start is not None:
            set_start(request, start.message)
        return Run(self._connection, request, draft)

    def _read(
        self, scenario: ScenarioSource, overrides: Overrides | None, options: Mapping[str, object]
    ) -> tuple[Draft, options_pb2.SolveOptions]:
        draft = read_draft(scenario, overrides)
        message = read_options(options, draft)
        check_size(draft.scenario)
        if draft.all_faults:
            with suppress(ServerError):
                self._validate(draft, message)  # so that one report has the server's faults too
            draft.raise_faults()
        return draft, message

    def _validate(self, draft: Draft, options: options_pb2.SolveOptions) -> Validation:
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
