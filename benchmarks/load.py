"""Many clients on one server: no answer lost or wrong, nothing leaked, and health kept quick."""

import multiprocessing
import random
import statistics
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import grpc
import psutil
from grpc_health.v1 import health_pb2, health_pb2_grpc
from harness import MB, heading, row, run_parts

import spacelane
from spacelane.testing import Server
from spacelane.v1 import solver_pb2 as pb

AMOUNTS_KG = range(1000, 2001, 50)
HEALTH_MS = 100
SOLVE, VALIDATE = (f"/spacelane.v1.SolverService/{name}" for name in ("Solve", "Validate"))
SMALL_WINDOW = [("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)]


def awkward_calls(junk_mb):
    """Each has a method, a request, and whether its answer is read."""
    windows = [{"day": day, "every_days": 1, "open_days": 10**6} for day in range(100)]
    long_open = {
        "calendar": {"setup_days": 100, "period_days": 1, "cycles": 1, "step_days": 1},
        "commodities": [{"name": "cargo"}],
        "nodes": [{"name": "Earth"}, {"name": "LEO"}],
        "routes": [{"name": "up", "origin": "Earth", "destination": "LEO", "windows": windows}],
    }
    largest, wordy = (spacelane.load_scenario("lunar-sortie") for _ in range(2))
    largest.demands.extend([largest.demands[1]] * (50_000 - len(largest.demands)))
    wordy.description = "x" * 10**6
    one_route = pb.SolveRequest(scenario={"routes": [{}]}).SerializeToString()
    return [
        (VALIDATE, pb.ValidateRequest(scenario=long_open).SerializeToString(), True),
        (SOLVE, pb.SolveRequest(scenario=wordy).SerializeToString(), False),
        (VALIDATE, pb.ValidateRequest(scenario=largest).SerializeToString(), True),
        *([(SOLVE, one_route * (junk_mb * 10**6 // len(one_route)), True)] if junk_mb else []),
    ]


def pester(done, results, address, clients, junk_mb):
    """Each client sends one kind of awkward call again and again, and gives up on it after 4 s."""
    calls, ends = awkward_calls(junk_mb), []

    def send(method, request, reads):
        with grpc.insecure_channel(address, SMALL_WINDOW) as channel:
            kept = []
            while not done.wait(0.5):
                kept.append(call := channel.unary_stream(method)(request, 4 if reads else None))
                if reads:
                    with suppress(grpc.RpcError):
                        list(kept.pop())
                ends.append(call.code().name if reads else "unread")

    with ThreadPoolExecutor(max(clients, 1)) as pool:
        list(pool.map(lambda at: send(*calls[at % len(calls)]), range(clients)))
    results.put(dict(Counter(ends)))


def probe(done, results, address):
    waits_ms = []
    with grpc.insecure_channel(address) as channel:
        check = health_pb2_grpc.HealthStub(channel).Check
        check(health_pb2.HealthCheckRequest())
        while not done.wait(0.1):
            started = time.monotonic()
            serves = check(health_pb2.HealthCheckRequest()).status == 1
            waits_ms.append(1000 * (time.monotonic() - started) if serves else float("inf"))
    results.put(sorted(waits_ms))


@contextmanager
def beside(target, *arguments):
    """In a process of its own, lest it wait for the callers' threads. Its result is in the list."""
    context, found = multiprocessing.get_context("spawn"), []
    done, results = context.Event(), context.Queue()
    process = context.Process(target=target, args=(done, results, *arguments), daemon=True)
    process.start()
    yield found
    done.set()
    found.append(results.get(timeout=60))
    process.join()


def solves(args):
    """A tenth of the clients send checks that are slow, or do not read.

    With --junk-mb, some also send requests of that size that are nothing but empty routes.
    """
    awkward = args.clients // 10
    honest = args.clients - awkward
    scenario, outcomes = spacelane.load_scenario("lunar-sortie"), []
    with Server() as server, Server() as idle:
        with spacelane.Client(server.address) as client:
            right = {
                kg: client.solve(scenario, overrides={"demands.1.amount": kg}).imleo_kg
                for kg in AMOUNTS_KG
            }

        def one(client, number):
            draw = random.Random(number)
            kg = draw.choice(AMOUNTS_KG)
            run = client.submit(
                scenario, overrides={"demands.1.amount": kg, "name": str(number)}, threads=1
            )
            if number % 10 == 0:
                # Some while they wait, and some once they are at work.
                next(iter(run)) if number % 20 else time.sleep(draw.uniform(0, 0.2))
                run.stop()
                return "cancelled"
            plan = run.result()
            is_right = (
                plan.scenario.name == str(number) and abs(plan.imleo_kg / right[kg] - 1) < 1e-3
            )
            return "right" if is_right and plan.status == "OPTIMAL" else "wrong"

        def caller(numbers):
            with spacelane.Client(server.address, busy_wait_s=600) as client:
                for number in numbers:
                    try:
                        outcomes.append(one(client, number))
                    except spacelane.SpacelaneError as error:
                        outcomes.append(f"lost: {error}")

        heading("After solves", "server MB", "threads", "descriptors", "child processes")
        started, process, quarter = time.monotonic(), psutil.Process(server.pid), args.solves // 4
        with (
            beside(pester, server.address, awkward, args.junk_mb) as ends,
            beside(probe, server.address) as waits,
            beside(probe, idle.address) as idle_waits,
        ):
            for done in range(0, 4 * quarter, quarter):
                numbers = range(done, done + quarter)
                with ThreadPoolExecutor(honest) as pool:
                    list(pool.map(caller, [numbers[at::honest] for at in range(honest)]))
                time.sleep(1)
                held = process.memory_info().rss / MB, process.num_threads(), process.num_fds()
                row(len(outcomes), *held, len(process.children(recursive=True)))
    print(f"\n{dict(Counter(outcomes))} in {time.monotonic() - started:.0f} s")
    print(f"The {awkward} awkward clients' calls: {ends[0]}")
    heading("Health of", "checks", "median ms", "99th percentile", "worst")
    for name, (ms,) in (("this server", waits), ("an idle one beside it", idle_waits)):
        row(name, len(ms), statistics.median(ms), ms[len(ms) * 99 // 100], ms[-1])
    if set(outcomes) != {"right", "cancelled"} or waits[0][-1] >= HEALTH_MS:
        sys.exit(1)


def cancels(args):
    """From a client's cancelling to its worker's being gone."""
    waits_ms = []
    with Server() as server, spacelane.Client(server.address) as client:
        for _ in range(10):
            run = client.submit("mars-cargo")
            next(progress for progress in run if progress.improved)
            (worker,) = (
                w for child in psutil.Process(server.pid).children() for w in child.children()
            )
            started = time.monotonic()
            run.stop()
            while worker.is_running():
                time.sleep(0.002)
            waits_ms.append(1000 * (time.monotonic() - started))
    median_ms, worst_ms = statistics.median(waits_ms), max(waits_ms)
    print(f"\nA cancelled worker is gone in {median_ms:.0f} ms; at worst {worst_ms:.0f} ms.")


if __name__ == "__main__":
    run_parts(__doc__, {"solves": solves, "cancels": cancels}, clients=50, solves=1000, junk_mb=0)
