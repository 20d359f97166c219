"""A digest of each example's program. `make digests` writes them to programs.csv."""

import hashlib
import re

import spacelane
from spacelane.v1.solver_pb2 import ExportModelRequest
from spacelane_service.deadline import NEVER
from spacelane_service.jobs import export
from support.solving import faults, request_for

MODELS = ("partially-periodic", "time-expanded", "static", "fully-periodic")
COLUMNS = "example,model,rows,coefficients,digest"


def digest(name, model):
    """Of the exported program, whatever the order of its rows and columns, to seven figures."""
    overrides = {"calendar.cycles": 2} if model == "time-expanded" else None
    asked, pieces = request_for(name, overrides, model=model), []
    request = ExportModelRequest(scenario=asked.scenario, options=asked.options)
    export.run(request, NEVER, lambda piece: pieces.append(piece.text))
    head, _, body = "".join(pieces).partition("NAME spacelane\n")[2].partition("COLUMNS\n")
    figures = re.sub(r" (-?\d[\d.e+-]*)$", lambda m: f" {float(m[1]) + 0:.6e}", body, flags=re.M)
    lines = sorted([*head.splitlines(), *figures.splitlines()])
    hashed = hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]
    coefficients = body.partition("\nRHS\n")[0].count("\n")
    return f"{name},{model},{len(head.splitlines()) - 2},{coefficients},{hashed}"


def digests(name):
    return [digest(name, model) for model in MODELS if not faults(name, model=model)]


if __name__ == "__main__":
    print(COLUMNS, *(row for name in spacelane.example_files() for row in digests(name)), sep="\n")
