"""Spacelane plans space logistics campaigns for the least cost or launch mass.

    plan = spacelane.solve("mars-cargo", overrides={"calendar.cycles": 5})
    print(plan)

Modules whose names start with an underscore are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from spacelane._common.version import __version__

if TYPE_CHECKING:
    from spacelane._base.errors import Fault, InvalidInputError, SpacelaneError
    from spacelane._clients import AsyncClient, Client
    from spacelane._input.examples import example_files
    from spacelane._input.load import load_scenario
    from spacelane._input.options import Options
    from spacelane._plan import Plan, Status
    from spacelane._plan.explanation import Explanation
    from spacelane._plan.hedge import Hedge
    from spacelane._report.write import write_report
    from spacelane._rpc.errors import (
        AuthenticationError,
        ServerBusyError,
        ServerError,
        ServerUnavailableError,
        WorkerError,
    )
    from spacelane._rpc.settings import Credentials
    from spacelane._sdk.async_client import AsyncRun
    from spacelane._sdk.client import Validation
    from spacelane._sdk.run import Progress, Run
    from spacelane._sdk.scenarios import scenario_to_dict, scenario_to_yaml
    from spacelane._sdk.shortcuts import explain, export, solve, validate, verify
    from spacelane._spacenet.convert import ImportedScenario, import_spacenet
    from spacelane._study.compare import Comparison, compare
    from spacelane._study.hedge import HedgeProgress, hedge
    from spacelane._study.risk import risk
    from spacelane._study.risk_result import RiskAnalysis
    from spacelane._study.sweep import load_results, sweep
    from spacelane._study.theorems import TheoremCheck
    from spacelane._study.threshold_result import Threshold
    from spacelane._study.trade_results import Alternatives, Front
    from spacelane._study.trades import alternatives, front
    from spacelane._transfers.transfer import Transfer, transfer_between
    from spacelane._transfers.windows import Transfers, find_transfers
    from spacelane.v1.scenario_pb2 import Scenario

# Names load when they are first used, so that `spacelane --help` need not wait for gRPC or pandas.
_HOMES = {
    "_base.errors": "Fault InvalidInputError SpacelaneError",
    "_clients": "AsyncClient Client",
    "_input.examples": "example_files",
    "_input.load": "load_scenario",
    "_input.options": "Options",
    "_plan": "Plan Status",
    "_plan.explanation": "Explanation",
    "_plan.hedge": "Hedge",
    "_report.write": "write_report",
    "_rpc.errors": "AuthenticationError ServerBusyError ServerError ServerUnavailableError "
    "WorkerError",
    "_rpc.settings": "Credentials",
    "_sdk.async_client": "AsyncRun",
    "_sdk.client": "Validation",
    "_sdk.scenarios": "scenario_to_dict scenario_to_yaml",
    "_sdk.run": "Progress Run",
    "_sdk.shortcuts": "explain export solve validate verify",
    "_spacenet.convert": "ImportedScenario import_spacenet",
    "_study.compare": "Comparison compare",
    "_study.hedge": "HedgeProgress hedge",
    "_study.risk": "risk",
    "_study.risk_result": "RiskAnalysis",
    "_study.sweep": "load_results sweep",
    "_study.theorems": "TheoremCheck",
    "_study.threshold_result": "Threshold",
    "_study.trade_results": "Alternatives Front",
    "_study.trades": "alternatives front",
    "_transfers.transfer": "Transfer transfer_between",
    "_transfers.windows": "Transfers find_transfers",
    "v1.scenario_pb2": "Scenario",
}

__all__ = [
    "Alternatives",
    "AsyncClient",
    "AsyncRun",
    "AuthenticationError",
    "Client",
    "Comparison",
    "Credentials",
    "Explanation",
    "Fault",
    "Front",
    "Hedge",
    "HedgeProgress",
    "ImportedScenario",
    "InvalidInputError",
    "Options",
    "Plan",
    "Progress",
    "RiskAnalysis",
    "Run",
    "Scenario",
    "ServerBusyError",
    "ServerError",
    "ServerUnavailableError",
    "SpacelaneError",
    "Status",
    "TheoremCheck",
    "Threshold",
    "Transfer",
    "Transfers",
    "Validation",
    "WorkerError",
    "__version__",
    "alternatives",
    "compare",
    "example_files",
    "explain",
    "export",
    "find_transfers",
    "front",
    "hedge",
    "import_spacenet",
    "load_results",
    "load_scenario",
    "risk",
    "scenario_to_dict",
    "scenario_to_yaml",
    "solve",
    "sweep",
    "transfer_between",
    "validate",
    "verify",
    "write_report",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("figures", "testing"):
            return import_module(f"spacelane.{name}")
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"spacelane.{module}"), name)
        raise AttributeError(f"module 'spacelane' has no attribute {name!r}")
