"""How long the recoveries of a large plan take, and how long a whole event tree takes."""

import time
from concurrent.futures import ThreadPoolExecutor

from harness import heading, row, run_parts

import spacelane
from spacelane.testing import Server
from spacelane.v1.plan_pb2 import STATUS_OPTIMAL

FAILING = ["launchers.*.failure_probability=2 %", "launchers.*.stand_down_days=180"]


def singles(args):
    with Server() as server, spacelane.Client(server.address) as client:
        plan = client.solve("lunar-base", overrides=FAILING, time_limit_s=30)
        launches = [n for n, flight in enumerate(plan.message.flights) if flight.launcher]
        asked = {"overrides": FAILING, "start": plan, "threads": 1, "time_limit_s": args.limit_s}
        started = time.monotonic()
        with ThreadPoolExecutor(2) as pool:
            found = list(pool.map(lambda n: client.solve("lunar-base", lose=n, **asked), launches))
        took_s = time.monotonic() - started
    proven = [
        sum(stage.status == STATUS_OPTIMAL for stage in each.message.stages[:3]) == 3
        for each in found
    ]
    heading("Launches of lunar-base", "Recovered", "Harms proven", "All proven", "Time, s")
    row(
        len(launches),
        sum(each.objective is not None for each in found),
        sum(proven),
        sum(each.status == spacelane.Status.OPTIMAL for each in found),
        took_s,
    )


def tree(args):
    heading("two-launch-landing", "Sequences", "Unexamined", "Time, s")
    for jobs in (1, 2):
        with Server() as server, spacelane.Client(server.address) as client:
            started = time.monotonic()
            found = client.risk("two-launch-landing", jobs=jobs)
            took_s = time.monotonic() - started
        row(f"{jobs} at a time", len(found.sequences), f"{found.unexamined:.2%}", took_s)


if __name__ == "__main__":
    run_parts(__doc__, {"singles": singles, "tree": tree}, limit_s=20.0)
