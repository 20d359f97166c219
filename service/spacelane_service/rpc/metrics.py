"""Defines the server's Prometheus metrics.

Every label comes from a fixed list, and never from the text of a request.
"""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from spacelane._common import wire
from spacelane._common.version import __version__
from spacelane._common.words import enum_word
from spacelane.v1 import options_pb2, plan_pb2, solver_pb2

_SECONDS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3600)
_GAPS = (1e-6, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1)
_SIZES = (30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6)


class Metrics:
    """Holds the Prometheus counters, gauges and histograms of a server's calls and workers."""

    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(namespace="spacelane", registry=self.registry)
        self.calls = self._counter("calls", "Calls that have ended.", "method", "code")
        self.call_s = self._histogram("call_duration_seconds", "Calls' times.", _SECONDS, "method")
        self.solves = self._counter("solves", "Solves that have ended.", "model", "outcome")
        self.queued = self._gauge("queue_depth", "Calls that wait for a worker.")
        self.wait_s = self._histogram("queue_wait_seconds", "Waits for a worker.", _SECONDS)
        self.busy = self._gauge("busy_workers", "Workers at work.")
        self.workers = self._gauge("max_workers", "Workers that may be at work.")
        self.worker_failures = self._counter("worker_failures", "Workers that failed.", "reason")
        self.search_failures = self._counter("search_failures", "Solvers' failures in searches.")
        self._solve_s = self._histogram(
            "solve_duration_seconds", "Solves' times.", _SECONDS, "model"
        )
        self._gap = self._histogram("solve_gap_ratio", "The final gaps of plans.", _GAPS)
        self._arcs = self._histogram("model_arcs", "Flights and holds in a model.", _SIZES)
        self._variables = self._histogram("model_variables", "Variables in a model.", _SIZES)
        self._gauge("build_info", "The release, as a label.", "version").labels(__version__).set(1)
        # An alert on a counter's increase sees the first failure only if it was there at 0.
        for reason in (*wire.WORKER_FAULTS, wire.NO_WORKER):
            self.worker_failures.labels(reason)
        for method in solver_pb2.DESCRIPTOR.services_by_name["SolverService"].methods:
            for code in ("INTERNAL", "UNAVAILABLE"):
                self.calls.labels(method.name, code)

    def count_solve(self, model: options_pb2.Model.ValueType, outcome: str) -> None:
        """Counts a solve that has ended, by its model and its outcome."""
        self.solves.labels(enum_word(options_pb2.Model, model), outcome).inc()

    def count_plan(self, plan: plan_pb2.Plan) -> None:
        """Counts a solve that returned a plan, and records its time, model size and gap."""
        self.count_solve(plan.options.model, enum_word(plan_pb2.Status, plan.status))
        self._solve_s.labels(enum_word(options_pb2.Model, plan.options.model)).observe(
            plan.elapsed_s
        )
        self._arcs.observe(plan.model_size.arcs)
        self._variables.observe(plan.model_size.variables)
        if plan.HasField("gap"):
            self._gap.observe(plan.gap)

    def _counter(self, name: str, text: str, *labels: str) -> Counter:
        return Counter(f"spacelane_{name}", text, labels, registry=self.registry)

    def _gauge(self, name: str, text: str, *labels: str) -> Gauge:
        return Gauge(f"spacelane_{name}", text, labels, registry=self.registry)

    def _histogram(
        self, name: str, text: str, buckets: tuple[float, ...], *labels: str
    ) -> Histogram:
        return Histogram(f"spacelane_{name}", text, labels, registry=self.registry, buckets=buckets)
