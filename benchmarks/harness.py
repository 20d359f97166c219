"""What the benchmarks share: timed solves, memory and CPU of a server's processes, and tables."""

import argparse
import math
import os
import platform
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

import spacelane

MB = 2**20


@dataclass
class Timing:
    plan: spacelane.Plan
    improvements: list[tuple[float, float]]  # each better plan's time and cost
    total_s: float
    peak_mb: float

    def time_to(self, cost):
        return next((s for s, objective in self.improvements if objective <= cost), None)

    def cost_at(self, time_s):
        return min((cost for s, cost in self.improvements if s <= time_s), default=math.inf)

    @property
    def proof(self):
        if self.plan.status == "OPTIMAL":
            return f"{self.total_s:.1f}"
        gap = "no plan" if self.plan.gap is None else f"gap {self.plan.gap:.1%}"
        return f"more than {self.total_s:.0f} ({gap})"


class PeakMemory:
    """The most that any one of a process's descendants, or the process alone, holds."""

    def __init__(self, pid, descendants=True):
        self.mb, self.samples = 0.0, []
        self._process, self._descendants = psutil.Process(pid), descendants
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._done.set()
        self._thread.join()

    def _watch(self):
        while not self._done.wait(0.1):
            with suppress(psutil.Error):
                watched = self._process.children(True) if self._descendants else [self._process]
                self.samples.append(max(p.memory_info().rss for p in watched) / MB)
                self.mb = max(self.mb, self.samples[-1])


def timed_solve(server, scenario, **options):
    """On a warm server, as its client sees it."""
    improvements = []

    def note(progress):
        if progress.improved:
            improvements.append((time.monotonic() - started, progress.objective))

    with spacelane.Client(server.address) as client, PeakMemory(server.pid) as memory:
        client.solve("lunar-sortie")
        started = time.monotonic()
        plan = client.solve(scenario, on_progress=note, **options)
        return Timing(plan, improvements, time.monotonic() - started, memory.mb)


def cpu_s(pid):
    """Of a process and all its descendants, living or ended."""
    process = psutil.Process(pid)
    return sum(sum(p.cpu_times()[:4]) for p in (process, *process.children(recursive=True)))


def heading(*columns):
    print(f"\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}", flush=True)


def row(*cells):
    shown = (f"{c:.1f}" if isinstance(c, float) else "-" if c is None else str(c) for c in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def run_parts(description, parts, **flags):
    """Runs the parts that the command line names, or all. flags gives numbers with defaults."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)} (default: all)")
    for name, default in flags.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=type(default), default=default)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"There is no part {unknown.pop()}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in args.parts or parts:
        parts[name](args)
