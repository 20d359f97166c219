"""A solve, from a checked request to its plan."""

from collections.abc import Callable

from spacelane._common.claims import conclude
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.solver_pb2 import (
    DIAGNOSIS_DEPTH_NONE,
    DIAGNOSIS_DEPTH_REASON,
    Progress,
    SolveRequest,
    SolveResponse,
)
from spacelane_service.deadline import Deadline
from spacelane_service.diagnosis.diagnose import diagnose
from spacelane_service.jobs.answers import AuditError, audited_plan, precision_warning
from spacelane_service.jobs.past import impossible_past
from spacelane_service.jobs.reporter import Reporter
from spacelane_service.program.build import Program
from spacelane_service.search.run import first_milp
from spacelane_service.search.tidy import tidy_schedule
from spacelane_service.solving.coarse_start import coarse_start
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.ranked import solve_ranked
from spacelane_service.solving.solve import Result, warm_start

_WIND_UP_SHARE, _WIND_UP_S_A_COLUMN = 0.08, 1e-4


def run(request: SolveRequest, deadline: Deadline, emit: Callable[[SolveResponse], None]) -> None:
    """Emits progress and then the plan; again each time that a diagnosis grows."""
    instance = Instance.of(request)
    options, program = instance.options, instance.program
    emit(SolveResponse(model_size=_model_size(program, options)))

    # Writing and tidying the last plan take time too, and it is lost if the worker is late.
    whole, left_s = deadline, deadline.left_s
    deadline = Deadline(
        left_s - min(_WIND_UP_SHARE * left_s, _WIND_UP_S_A_COLUMN * program.milp.width)
    )
    objectives, blank = program.problem.criteria.objectives, instance.blank_plan()
    blank.stages.extend(pb.Stage(measure=name) for name in objectives if len(objectives) > 1)

    def send_plan(found: Result) -> None:
        plan = audited_plan(blank, found.program, found.solutions[0])
        conclude(plan, pb.TERMINATION_UNSPECIFIED, found.bound, found.later_bounds)
        emit(SolveResponse(progress=Progress(best_plan=plan)))

    with Reporter(send_plan) as reporter:
        result = solve_ranked(
            program,
            options,
            deadline,
            warm_start(program, request.start),
            coarse_start(instance),
            reporter.report,
            lambda bound: emit(SolveResponse(progress=Progress(bound=bound.highest))),
        )
    plan = result.conclude(_best_that_passes(blank, result, deadline))
    is_linearised = options.formulation == options_pb2.FORMULATION_TEXTBOOK and program.sized
    if plan.termination == pb.TERMINATION_PRECISION_LIMIT and not is_linearised:
        plan.warnings.append(precision_warning(program))
    if plan.status == pb.STATUS_NO_PLAN_FOUND and result.timed_out and not result.best:
        plan.warnings.add(description=_what_was_tried(program))
    if plan.status != pb.STATUS_INFEASIBLE:
        emit(SolveResponse(plan=plan))
        return
    is_asked = bool(program.problem.criteria.missions or options.limits or options.without)
    plan.diagnosis.summary = (
        f"No plan meets every demand{' within these options' if is_asked else ''}."
    )
    emit(SolveResponse(plan=plan))
    if request.diagnosis == DIAGNOSIS_DEPTH_NONE:
        return
    past, wants_cures = (
        impossible_past(instance, whole),
        request.diagnosis != DIAGNOSIS_DEPTH_REASON,
    )
    for diagnosis in (
        [pb.Diagnosis(summary=past)] if past else diagnose(instance, whole, wants_cures)
    ):
        plan.diagnosis.CopyFrom(diagnosis)
        emit(SolveResponse(plan=plan))


def _best_that_passes(blank: pb.Plan, result: Result, deadline: Deadline) -> pb.Plan:
    if result.best:
        for solution in (tidy_schedule(result.program, result.best, deadline), *result.solutions):
            try:
                return audited_plan(blank, result.program, solution)
            except AuditError as error:
                fault = error
        blank.warnings.add(description=f"A plan was found and withheld, as {fault}")
    del blank.stages[:]
    return blank


def _what_was_tried(program: Program) -> str:
    ways = "boxes of vehicle sizes" if program.sized else "building a plan a span of days at a time"
    return (
        f"In the time allowed, neither a coarser network, nor {ways}, nor branch and bound gave a "
        f"plan for these {program.milp.width:,} variables. A longer step_days, fewer starts, or "
        "--start with a plan of a like scenario makes one easier to find."
    )


def _model_size(program: Program, options: options_pb2.SolveOptions) -> pb.ModelSize:
    milp, network = first_milp(program, options), program.problem.network
    return pb.ModelSize(
        vertices=len(network.vertices),
        arcs=len(network.arcs),
        variables=milp.width,
        integer_variables=int(milp.integer.sum()),
        constraints=len(milp.rhs),
    )
