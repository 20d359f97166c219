"""Works out how losses and processes change the load of an arc as time passes."""

import math
from dataclasses import dataclass

import numpy as np

from spacelane_service.campaign.model import Campaign, Process
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.network.graph import Arc
from spacelane_service.physics.rates import Matrix, evolve

_MOST_GROWTH = 1e9
_NEGLIGIBLE = 1e-13


Source = str | Process
"""A commodity's name, or a process that can idle, standing for the part of its driver in use."""


def item_of(source: Source) -> str:
    """Returns a commodity's name unchanged or, given a process, the name of its driver.

    The driver is the commodity, such as a plant, whose amount sets the process's rates.
    """
    return source if isinstance(source, str) else source.driver


@dataclass(frozen=True)
class Transit:
    """The linear effect of losses and processes on a load during one flight or wait."""

    processes: tuple[Process, ...]
    arriving: dict[str, dict[Source, float]]  # [a][b]: how much a arrives for each b that sets out
    driver_days: dict[Process, dict[Source, float]]  # how long each process runs, likewise


class Transits:
    """Computes and caches how losses and processes change the load on each arc.

    Arcs with the same processes and duration share one result, a Transit.
    """

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._known: dict[tuple[str | None, float], Transit] = {}

    def __getitem__(self, arc: Arc) -> Transit:
        key = (None if arc.route or not arc.days else arc.origin.name, arc.days)
        if key not in self._known:
            self._known[key] = self._work_out(*key)
        return self._known[key]

    def _work_out(self, node: str | None, days: float) -> Transit:
        commodities = self._campaign.commodities
        processes = tuple(p for p in self._campaign.processes if days and p.runs_at(node))
        idlers = [process for process in processes if process.can_idle]
        sources: list[Source] = [*commodities, *idlers]
        index = {source: position for position, source in enumerate(sources)}
        decaying = [*commodities, *(process.driver for process in idlers)]
        rates = np.diag([math.log1p(-commodities[name].loss_per_day) for name in decaying])
        drivers = {p: index[p if p.can_idle else p.driver] for p in processes}
        for process, driver in drivers.items():
            for name, kg in process.made_kg_per_day.items():
                rates[index[name], driver] += kg
            for name, kg in process.used_kg_per_day.items():
                rates[index[name], driver] -= kg
        arriving, exposure = evolve(rates, days)
        if not np.all(np.abs(arriving) < _MOST_GROWTH):
            remedy = "Check each rate and per_days, and any process that makes its own driver."
            problem = f"In {days:g} days the processes multiply a load over {_MOST_GROWTH:g} times."
            raise InvalidRequestError([("processes", f"{problem} {remedy}")])

        def by_source(row: Matrix) -> dict[Source, float]:
            factors = zip(sources, row.tolist(), strict=True)
            return {source: factor for source, factor in factors if abs(factor) > _NEGLIGIBLE}

        return Transit(
            processes,
            {name: by_source(arriving[index[name]]) for name in commodities},
            {process: by_source(exposure[driver]) for process, driver in drivers.items()},
        )
