"""Many clients on one server: no answer lost or wrong, and nothing leaked."""

import random
import statistics
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import psutil
from harness import MB, heading, row, run_parts

import spacelane
from spacelane.testing import Server

AMOUNTS_KG = range(1000, 2001, 50)


def solves(args):
    scenario, outcomes = spacelane.load_scenario("lunar-sortie"), []
    with Server() as server:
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
        for done in range(0, 4 * quarter, quarter):
            numbers = range(done, done + quarter)
            with ThreadPoolExecutor(args.clients) as pool:
                list(pool.map(caller, [numbers[at :: args.clients] for at in range(args.clients)]))
            time.sleep(1)
            held = process.memory_info().rss / MB, process.num_threads(), process.num_fds()
            row(len(outcomes), *held, len(process.children(recursive=True)))
    print(f"\n{dict(Counter(outcomes))} in {time.monotonic() - started:.0f} s")
    if set(outcomes) != {"right", "cancelled"}:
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
    run_parts(__doc__, {"solves": solves, "cancels": cancels}, clients=50, solves=1000)
