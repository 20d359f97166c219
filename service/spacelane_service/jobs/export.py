"""Runs the job that writes a scenario's MILP as text, for another solver to read."""

from collections.abc import Callable, Iterator
from itertools import islice

from spacelane._common.measures import objectives_of
from spacelane._common.version import __version__
from spacelane.v1 import options_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane_service.campaign.model import Campaign
from spacelane_service.deadline import Deadline
from spacelane_service.physics.sizing import TaylorCurve
from spacelane_service.program.export import lp_lines, mps_lines
from spacelane_service.program.textbook_fleet import PIECES, textbook
from spacelane_service.solving.instance import Instance

_LINES_PER_PIECE = 2000


def run(
    request: pb.ExportModelRequest,
    deadline: Deadline,
    emit: Callable[[pb.ExportModelResponse], None],
) -> None:
    """Emits a scenario's MILP in pieces, in the LP or Mathematical Programming System format."""
    instance = Instance(request.scenario, request.options)
    milp, campaign = textbook(instance.program).milp, instance.campaign
    write = lp_lines if request.format == pb.EXPORT_FORMAT_LP else mps_lines
    lines = write(milp, list(_notes(request, campaign)))
    while piece := "".join(f"{line}\n" for line in islice(lines, _LINES_PER_PIECE)):
        emit(pb.ExportModelResponse(text=piece))


def _notes(request: pb.ExportModelRequest, campaign: Campaign) -> Iterator[str]:
    model = options_pb2.Model.Name(request.options.model)
    yield f"Spacelane {__version__}: scenario {request.scenario.name[:40]!a}, {model}."
    objective = ascii(objectives_of(request.options)[0][:50])[1:-1].replace("-", " ")
    yield f"Masses are kg. The objective is the {objective} of the whole campaign."
    yield "Names are rule or variable, then route or node, day, slot, and item."
    for name, vehicle in campaign.vehicles.items():
        if any(isinstance(sizing, TaylorCurve) for sizing in vehicle.sizings.values()):
            yield f"The sizing of {name[:40]!a} is LINEARISED in {PIECES} pieces below its curve,"
            yield "  so this program's optimum is a lower bound on the true one."
