"""Makes a campaign longer by flying all its missions again, several times over."""

from copy import deepcopy

from spacelane.v1.scenario_pb2 import Scenario

_ALIGNED_DAYS = 30  # With no step_days, the copies are shifted by a multiple of this.


def lengthened(scenario: Scenario, times: int) -> Scenario:
    """Returns a campaign with no period at so many times its missions and its horizon."""
    longer, calendar = deepcopy(scenario), scenario.calendar
    step_days = calendar.step_days or _ALIGNED_DAYS
    horizon_days = -(-calendar.setup_days // step_days) * step_days
    longer.calendar.setup_days += (times - 1) * horizon_days
    for mission in longer.missions:
        if mission.every_days and not mission.times:
            last_day = calendar.setup_days - 1 - max(mission.day, mission.by_day)
            mission.times = last_day // mission.every_days + 1
    missions = deepcopy(list(longer.missions))
    for copy in range(1, times):
        by_days, suffix = copy * horizon_days, f"-{copy + 1}"
        for mission in deepcopy(missions):
            for named in (mission, *mission.supplies, *mission.demands):
                named.name += suffix if named.name else ""
            if mission.on_days:
                mission.on_days[:] = [day + by_days for day in mission.on_days]
            else:
                mission.day += by_days
            if mission.HasField("by_day"):
                mission.by_day += by_days
            for link in mission.after:
                link.mission += suffix
            longer.missions.append(mission)
        for own, listed in (
            (scenario.supplies, longer.supplies),
            (scenario.demands, longer.demands),
        ):
            for entry in deepcopy([each for each in own if each.amount and not each.every_days]):
                entry.name += suffix if entry.name else ""
                entry.day += by_days
                listed.append(entry)
    return longer
