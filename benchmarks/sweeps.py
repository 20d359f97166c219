"""What starting from a neighbour saves, and a long sweep's memory."""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product

from harness import PeakMemory, cpu_s, heading, row, run_parts

import spacelane
from spacelane.testing import Server

GRID = {"processes.isru.rate": [3, 3.5, 4, 4.5, 5], "demands.0.amount": range(46_000, 56_001, 2000)}


def starts(args):
    def swept(client):
        return spacelane.sweep("mars-cargo", vary=GRID, server=client).imleo_kg.tolist()

    def cold(client):
        cases = [dict(zip(GRID, values, strict=True)) for values in product(*GRID.values())]
        with ThreadPoolExecutor(client.server_info().max_solves) as pool:
            return list(
                pool.map(
                    lambda c: client.solve("mars-cargo", overrides=c, threads=1).imleo_kg, cases
                )
            )

    heading("30 cases of mars-cargo", "server CPU s", "wall s")
    masses = []
    for name, solve_all in (("as a sweep", swept), ("solved cold, one thread each", cold)):
        with Server() as server, spacelane.Client(server.address) as client:
            started = time.monotonic()
            masses.append(solve_all(client))
            row(name, round(cpu_s(server.pid)), round(time.monotonic() - started))
    difference = max(abs(a / b - 1) for a, b in zip(*masses, strict=True))
    print(f"\nThe answers differ by at most {difference:.3%}.")


def memory(args):
    with tempfile.TemporaryDirectory() as out:
        words = [
            "sweep",
            "lunar-sortie",
            "--vary",
            "demands.1.amount=1001..2000",
            "--out",
            out,
            "-q",
        ]
        started = time.monotonic()
        sweep = subprocess.Popen([sys.executable, "-m", "spacelane", *words])
        with PeakMemory(sweep.pid, descendants=False) as client:
            sweep.wait()
        cases = len(spacelane.load_results(out))
    heading("Client's MB", "at 10%", "at 50%", "at 90%", "peak")
    at = (client.samples[int(share * len(client.samples))] for share in (0.1, 0.5, 0.9))
    row(f"{cases:,} cases of lunar-sortie, in {time.monotonic() - started:.0f} s", *at, client.mb)


if __name__ == "__main__":
    run_parts(__doc__, {"starts": starts, "memory": memory})
