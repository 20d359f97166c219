"""A program for the sizes around a good design, where a better schedule is most often found."""

from collections.abc import Mapping

from spacelane_service.physics.sizing import Size
from spacelane_service.program.blend_fleet import Blend, BlendFleet
from spacelane_service.program.build import Program, blend_program
from spacelane_service.program.problem import Problem
from spacelane_service.scenario.campaign import Design
from spacelane_service.search.neighbourhoods import on_curve

_REACH = 1.1


def nearby_program(problem: Problem, designs: Mapping[str, Design]) -> Program[BlendFleet]:
    """It bounds nothing. A polished design fits its own schedule alone, so it needs some room."""
    blends = {}
    for name, (system, size) in designs.items():
        sizing = problem.campaign.vehicles[name].sizings[system]
        ends = (Size(*(figure * factor for figure in size)) for factor in (1 / _REACH, _REACH))
        blends[name] = Blend(system, tuple(dict.fromkeys(on_curve(sizing, end) for end in ends)))
    return blend_program(problem, blends)
