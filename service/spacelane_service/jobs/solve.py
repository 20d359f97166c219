"""Runs the job that solves a checked request and returns its audited plan."""

from collections.abc import Callable

import structlog

from spacelane._common.claims import Bound, conclude
from spacelane.v1 import options_pb2, solver_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.solver_pb2 import Progress, SolveRequest, SolveResponse
from spacelane_service.deadline import Deadline
from spacelane_service.diagnosis.diagnose import diagnose
from spacelane_service.jobs.answers import AuditError, audited_plan, precision_warning
from spacelane_service.jobs.past import impossible_past
from spacelane_service.jobs.reporter import reporting
from spacelane_service.program.build import Program
from spacelane_service.search.run import first_milp
from spacelane_service.search.tidy import tidy_schedule
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.ranked import solve_ranked
from spacelane_service.solving.solve import Result

_log = structlog.get_logger()

_WIND_UP_SHARE, _WIND_UP_S_A_COLUMN = 0.08, 1e-4


def run(request: SolveRequest, deadline: Deadline, emit: Callable[[SolveResponse], None]) -> None:
    """Solves a request's scenario, emitting the model's size, progress and then the plan.

    If the scenario is infeasible, the plan is emitted again each time that its diagnosis grows.
    """
    instance = Instance.of(request)
    options, program = instance.options, instance.program
    emit(SolveResponse(model_size=_model_size(program, options)))

    # Writing and tidying the last plan take time too, and it is lost if the worker is late.
    wind_up_s = min(_WIND_UP_SHARE * deadline.left_s, _WIND_UP_S_A_COLUMN * program.milp.width)
    search = Deadline(deadline.left_s - wind_up_s)
    objectives, blank = program.problem.criteria.objectives, instance.blank_plan()
    blank.stages.extend(pb.Stage(measure=name) for name in objectives if len(objectives) > 1)

    def send_plan(found: Result) -> None:
        plan = audited_plan(blank, found.program, found.solutions[0])
        conclude(plan, pb.TERMINATION_UNSPECIFIED, found.bound, found.later_bounds)
        emit(SolveResponse(progress=Progress(best_plan=plan)))

    def send_bound(bound: Bound) -> None:
        emit(SolveResponse(progress=Progress(bound=bound.highest)))

    with reporting(send_plan) as report:
        result = solve_ranked(instance, search, request.start, report, send_bound)
    plan = result.conclude(_best_that_passes(blank, result, search))
    is_linearised = options.formulation == options_pb2.FORMULATION_TEXTBOOK and program.sized
    if plan.termination == pb.TERMINATION_PRECISION_LIMIT and not is_linearised:
        plan.warnings.append(precision_warning(program))
    if plan.status == pb.STATUS_NO_PLAN_FOUND and result.timed_out and not result.best:
        plan.warnings.add(description=_what_was_tried(program))
    if plan.status == pb.STATUS_INFEASIBLE:
        is_asked = program.problem.criteria.missions or options.limits or options.without
        within = " within these options" if is_asked else ""
        plan.diagnosis.summary = f"No plan meets every demand{within}."
    emit(SolveResponse(plan=plan))
    if plan.status == pb.STATUS_INFEASIBLE and request.diagnosis != solver_pb2.DIAGNOSIS_DEPTH_NONE:
        past = impossible_past(instance, deadline)
        steps = diagnose(instance, deadline, request.diagnosis != solver_pb2.DIAGNOSIS_DEPTH_REASON)
        for diagnosis in [pb.Diagnosis(summary=past)] if past else steps:
            plan.diagnosis.CopyFrom(diagnosis)
            emit(SolveResponse(plan=plan))


def _best_that_passes(blank: pb.Plan, result: Result, deadline: Deadline) -> pb.Plan:
    """Returns the best plan found that passes the audit, or `blank` if there is none.

    `blank` is a plan with the scenario and options, but no results.
    """
    if result.best:
        for solution in (tidy_schedule(result.program, result.best, deadline), *result.solutions):
            try:
                return audited_plan(blank, result.program, solution)
            except AuditError as error:
                fault = error
                _log.warning("a plan failed the audit and was held back", error=str(error))
        blank.warnings.add(description=f"A plan was found and withheld, as {fault}")
    del blank.stages[:]
    return blank


def _what_was_tried(program: Program) -> str:
    way = "a coarser network" if program.sized else "inserting one mission at a time"
    return (
        f"In the time allowed, neither {way} nor branch and bound gave a "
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
