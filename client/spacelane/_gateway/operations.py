"""Defines what each HTTP path of the gateway does, and the parameters that it takes.

The OpenAPI document is made from these definitions.
"""

import json
import re
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, cast

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.messages import to_data
from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import enum_words
from spacelane._gateway.problems import ProblemError, fault_data
from spacelane._gateway.trades import trade_json
from spacelane._input.draft import Draft
from spacelane._input.load import read_draft, read_untrusted
from spacelane._input.options import Options
from spacelane._input.text import decode
from spacelane._input.tree import MAX_FILE_MIB
from spacelane._plan import Plan
from spacelane._plan.explanation import Explanation
from spacelane._report.findings import Findings, findings_of
from spacelane._report.plan_page import plan_page
from spacelane._rpc.errors import ServerError
from spacelane._sdk.client import Client
from spacelane._sdk.run import Progress
from spacelane._show.plan_tables import TABLES
from spacelane._study.trades import alternatives_study, front_study
from spacelane._trades.settings import USUAL_COUNT, USUAL_WITHIN
from spacelane.v1 import options_pb2
from spacelane.v1.plan_pb2 import TERMINATION_INTERRUPTED

JSON, CSV, HTML = "application/json", "text/csv", "text/html"
SCENARIO, PLAN = "Scenario", "Plan"
MOST_BODY_MIB = {SCENARIO: MAX_FILE_MIB, PLAN: 32}
_BODY = "body"
_DRAWING = threading.Lock()  # matplotlib's settings are shared by all threads.


class Parameter(NamedTuple):
    """Describes a query or path parameter of an HTTP operation: its help, type and choices."""

    description: str
    kind: str = "string"  # or boolean, or array if it may be repeated
    choices: Sequence[str] = ()


class Call(NamedTuple):
    """Holds one HTTP request's inputs, with the client and the progress callback that serve it."""

    client: Client
    body: bytes
    given: Mapping[str, Any]  # the parameters
    accept: str
    tell: Callable[[str], None]  # reports progress, given as JSON

    @property
    def is_called_off(self) -> bool:
        """Returns whether the HTTP caller has hung up, or a shutdown has ended the call."""
        return self.client._connection.is_closed


class Reply(NamedTuple):
    """Holds the body and media type of a successful HTTP response."""

    content: str | bytes
    media_type: str = JSON


class Operation(NamedTuple):
    """One POST endpoint of the gateway: its path, handler, body, parameters and replies."""

    path: str
    summary: str
    run: Callable[[Call], Reply]
    takes: str
    gives: Mapping[str, str]  # the name of each media type's schema, or "" for plain text
    parameters: Mapping[str, Parameter]
    last_event: str = ""  # names the final event, if the operation can stream its progress


def _solve(call: Call) -> Reply:
    def tell(now: Progress) -> None:
        names = ("elapsed_s", "objective", "bound", "gap", "improved", "reason")
        call.tell(json.dumps({name: getattr(now, name) for name in names}))

    return Reply(call.client.solve(_scenario(call), on_progress=tell, **_options(call)).to_json())


def _validate(call: Call) -> Reply:
    found = call.client.validate(_scenario(call), **_options(call))
    warnings = list(map(fault_data, found.warnings))
    return Reply(json.dumps({"model": found.model, "warnings": warnings}))


def _verify(call: Call) -> Reply:
    violations = call.client.verify(_plan(call))
    return Reply(json.dumps({"violations": list(map(to_data, violations))}))


def _explain(call: Call) -> Reply:
    heard: list[Explanation] = []

    def tell(so_far: Explanation) -> None:
        heard[:] = [so_far]
        call.tell(so_far.to_json())

    try:
        return Reply(call.client.explain(_plan(call), on_progress=tell, **call.given).to_json())
    except ServerError:
        if not (heard and call.is_called_off):
            raise
        heard[0].message.termination = TERMINATION_INTERRUPTED
        return Reply(heard[0].to_json())


def _front(call: Call) -> Reply:
    options, base = _options(call), _scenario(call)
    of, points, step = (options.pop(name, None) for name in ("of", "points", "step"))
    study = front_study(base, of or (), _whole("points", points), step, cast(Options, options))
    return Reply(trade_json(study, call.client, call.tell))


def _alternatives(call: Call) -> Reply:
    options, base = _options(call), _scenario(call)
    within, count = options.pop("within", USUAL_WITHIN), _whole("count", options.pop("count", None))
    count = USUAL_COUNT if count is None else count
    study = alternatives_study(base, within, count, cast(Options, options))
    return Reply(trade_json(study, call.client, call.tell))


def _whole(name: str, text: str | None) -> int | None:
    if text is not None and not re.fullmatch("[0-9]{1,9}", text):
        raise invalid(name, f"{quoted(text)} is not a whole number. Give one, like 5.")
    return None if text is None else int(text)


def _table(call: Call) -> Reply:
    if (name := call.given["name"]) not in TABLES:
        raise ProblemError(404, f"There is no table {quoted(name)}. {suggestion(name, TABLES)}")
    if violations := _audit(call, plan := _plan(call)):
        raise InvalidInputError(
            Fault(v.place, f"It fails the audit: {v.description}") for v in violations
        )
    table = TABLES[name](plan.message)
    if call.given.get("format", "csv" if CSV in call.accept else "json") == "csv":
        return Reply(table.csv(), CSV)
    return Reply(json.dumps(table.records()))


def _report(call: Call) -> Reply:
    violations = _audit(call, plan := _plan(call))
    findings = findings_of(plan, call.client, **call.given) if violations == [] else Findings()
    with _DRAWING:
        if call.is_called_off:  # It may have waited long for its turn.
            raise ProblemError(503, "The request was cancelled. Try again.")
        return Reply(plan_page(plan.message, violations, findings).html(), HTML)


def _scenario(call: Call) -> Draft:
    for text in call.given.get("set", ()):
        if re.match(r"[^=]* =\S", text):
            advice = "In a URL, + means a space. Write += as %2B=, or leave the space out."
            raise invalid("set", f"{quoted(text)} has a space before its =. {advice}")
    return read_draft(read_untrusted(call.body, _BODY), call.given.get("set"))


def _options(call: Call) -> dict[str, Any]:
    names = {"limit": "limits"}
    return {names.get(name, name): value for name, value in call.given.items() if name != "set"}


def _plan(call: Call) -> Plan:
    try:
        return Plan.from_json(decode(call.body, _BODY)[0])
    except RecursionError:
        raise invalid("", "This is not a plan. Give what /v1/solve gave.", _BODY) from None


def _audit(call: Call, plan: Plan) -> list[Any] | None:
    """Returns the rules that a plan breaks, or None if the result holds no solution to check.

    With no solution, the scenario is validated instead. Either way the server is asked, and so
    checks the caller's token.
    """
    if plan.objective is not None:
        return call.client.verify(plan)
    if plan.message.flights or plan.message.stocks or plan.message.missions:
        raise invalid("objective", "This is missing. Give what /v1/solve gave.", _BODY)
    call.client.validate(plan.scenario, model=plan.model if plan.message.options.model else None)
    return None


def _choice(description: str, enum: Any) -> Parameter:
    return Parameter(description, choices=list(enum_words(enum.DESCRIPTOR)))


_OF_THE_MODEL = {
    "set": Parameter("An override, as PATH=VALUE.", "array"),
    "model": _choice("Which model of the campaign's time to solve.", options_pb2.Model),
    "objective": Parameter("A measure, or several with commas, in order of rank. Default: cost."),
    "limit": Parameter("An upper limit on a measure, like launches<=20.", "array"),
    "without": Parameter("Vehicle types, launchers or processes not to use, with commas."),
}
_OF_THE_TIME = {
    "time_limit_s": Parameter("Stop with the best result after this long, in seconds or a unit."),
    "threads": Parameter("The most cores to use."),
}
_OF_THE_SEARCH = {
    "gap": Parameter("Stop once the plan is proven this near the best. Default: 0.001."),
    **_OF_THE_TIME,
    "solver": _choice("The back end.", options_pb2.Solver),
    "formulation": _choice("How vehicles are sized.", options_pb2.Formulation),
    "allow_shortfalls": Parameter("Priced demands may go unmet, whatever is minimised.", "boolean"),
    "diagnose": Parameter("Set to false to skip finding why there is no plan.", "boolean"),
}
_OF_A_TRADE = {name: each for name, each in _OF_THE_SEARCH.items() if name != "diagnose"} | {
    "gap": Parameter("Prove each plan this near the best. Default: 0.000001.")
}
_MARGINS = {
    "margins": Parameter("How far each figure can move before the plan cannot fly.", "boolean")
}

OPERATIONS = (
    Operation(
        "/v1/solve",
        "Finds the best plan. An infeasible scenario is a result too.",
        _solve,
        SCENARIO,
        {JSON: PLAN},
        _OF_THE_MODEL | _OF_THE_SEARCH,
        "plan",
    ),
    Operation(
        "/v1/front",
        "Finds the plans that trade one measure against another.",
        _front,
        SCENARIO,
        {JSON: "FrontWithPlans"},
        {
            "of": Parameter("The two measures, like cost,launches."),
            "points": Parameter("The most points to find. Default: 10."),
            "step": Parameter("In place of points: their least distance in the second measure."),
            **{name: each for name, each in _OF_THE_MODEL.items() if name != "objective"},
            **_OF_A_TRADE,
        },
        "front",
    ),
    Operation(
        "/v1/alternatives",
        "Finds the best plans that use different vehicles, launchers or plants.",
        _alternatives,
        SCENARIO,
        {JSON: "AlternativesWithPlans"},
        {
            "within": Parameter("How much worse than the best a plan may be. Default: 0.2."),
            "count": Parameter("The most plans to list. Default: 5."),
            **_OF_THE_MODEL,
            **_OF_A_TRADE,
        },
        "alternatives",
    ),
    Operation(
        "/v1/validate",
        "Checks a scenario without solving it.",
        _validate,
        SCENARIO,
        {JSON: "Validation"},
        _OF_THE_MODEL,
    ),
    Operation(
        "/v1/verify",
        "Lists each rule that a plan breaks.",
        _verify,
        PLAN,
        {JSON: "VerifyPlanResponse"},
        {},
    ),
    Operation(
        "/v1/explain",
        "Says why a plan costs what it does, or gives its margins instead.",
        _explain,
        PLAN,
        {JSON: "Explanation"},
        _OF_THE_TIME | _MARGINS,
        "explanation",
    ),
    Operation(
        "/v1/tables/{name}",
        "Gives one of the tables of a plan that passes the audit.",
        _table,
        PLAN,
        {JSON: "Table", CSV: ""},
        {
            "name": Parameter("The table.", choices=list(TABLES)),
            "format": Parameter("Default: the Accept header, or json.", choices=("json", "csv")),
        },
    ),
    Operation(
        "/v1/report",
        "Draws a plan as one page.",
        _report,
        PLAN,
        {HTML: ""},
        {
            "explain": Parameter("Include the plan's explanation.", "boolean"),
            **_MARGINS,
            **_OF_THE_TIME,
        },
    ),
)
