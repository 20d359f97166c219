"""Simulates the burns of a SpaceNet mission, stage by stage.

Each stage gives the delta-v that its tank allows, and the next stage takes the rest.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from spacelane._spacenet.catalogue import isp_of
from spacelane._spacenet.history import Burn, Element, Flight, History
from spacelane._spacenet.records import Record
from spacelane._spacenet.stocks import Stocks

G0_M_S2 = 9.8
SPACENET_G0_M_S2 = 9.81
_SLACK_M_S = 1e-3


class Action(NamedTuple):
    """One step of a burn's staging sequence: an element either fires or is dropped."""

    is_drop: bool
    element: Element


class _Ignition(NamedTuple):
    """Holds a stage's exhaust speed and fuel, and its stack's mass, when it first fires."""

    exhaust_m_s: float
    stack_kg: float
    fuel_kg: float


class Burns:
    """Simulates burns during a replay of SpaceNet missions, using up fuel and dropping stages."""

    def __init__(
        self, history: History, stocks: Stocks, drop: Callable[[Element], None], g0_m_s2: float
    ) -> None:
        self._history, self._stocks, self._drop, self._g0_m_s2 = history, stocks, drop, g0_m_s2
        self._ignitions: dict[Flight, dict[Element, _Ignition]] = {}

    def play(
        self, burn: Record, actions: list[Action], stack: list[Element], place: Record | Flight
    ) -> None:
        """Simulates one burn of a stack, firing and dropping stages in the order of `actions`.

        A burn that lacks an engine or enough fuel is noted as a flaw in the file.
        """
        left_m_s = burn.number("deltaV", None)
        is_rcs = "RCS" in (burn.text("burnType").upper(), burn.text("type").upper())
        is_launch = isinstance(place, Flight) and place.trip.is_launch
        where = place.trip.edge.name if isinstance(place, Flight) else place.name
        actions = [a for a in actions if a.element.place is place and (a.is_drop or _can_burn(a))]
        if left_m_s and not is_launch and all(action.is_drop for action in actions):
            self._history.flaw(f"no engine makes a burn on {where}. Any that is aboard is used.")
            spare = (Action(False, element) for element in stack if element.place is place)
            actions = [*[action for action in spare if _can_burn(action)][:1], *actions]
        engines_left = sum(not action.is_drop for action in actions)
        if isinstance(place, Flight) and left_m_s and not engines_left:
            place.burns.append(Burn(None, left_m_s))
        for is_drop, element in actions:
            if is_drop:
                self._drop(element)
            elif element.place is place:
                engines_left -= 1
                stack_kg = sum(e.total_kg for e in stack if e.place is place)
                given_m_s = self._fire(element, place, stack_kg, left_m_s, is_rcs)
                if not engines_left and left_m_s - given_m_s > _SLACK_M_S:
                    self._history.falls_short |= not is_launch
                    short = f"{left_m_s - given_m_s:,.1f} m/s"
                    self._history.flaw(f"{element.name} runs dry on {where}, {short} short.")
                share_m_s = given_m_s if engines_left else left_m_s
                left_m_s -= share_m_s
                element.has_burned |= share_m_s > 0 and not is_launch
                if isinstance(place, Flight) and share_m_s > 0:
                    # The main engine stands in for thrusters, with a Δv that uses the same fuel.
                    scale = isp_of(element.record) / isp_of(element.record, is_rcs)
                    place.burns.append(Burn(element, share_m_s * scale, scale != 1, left_m_s > 0))

    def spare_lift_kg(self, launch: Flight) -> float | None:
        """Returns the extra mass that a launch's stages could lift, or None with no stages."""
        if not (ignitions := self._ignitions.get(launch)):
            return None
        if any(element.place for element in ignitions):
            return 0  # More would be paid for by the fuel of a stage that goes on.
        needed_m_s = sum(burn.number("deltaV") for burn in launch.trip.edge.records("burns"))
        low_kg, high_kg = 0.0, 1e9
        while high_kg - low_kg > 0.01:
            more_kg = (low_kg + high_kg) / 2
            given_m_s = sum(
                -exhaust_m_s * math.log1p(-fuel_kg / (stack_kg + more_kg))
                for exhaust_m_s, stack_kg, fuel_kg in ignitions.values()
            )
            low_kg, high_kg = (more_kg, high_kg) if given_m_s >= needed_m_s else (low_kg, more_kg)
        return math.floor(low_kg)

    def _fire(
        self,
        element: Element,
        place: Record | Flight,
        stack_kg: float,
        wanted_m_s: float,
        is_rcs: bool,
    ) -> float:
        """Burns an element's fuel, and returns the delta-v achieved in m/s, up to `wanted_m_s`.

        `is_rcs` selects the reaction control thrusters instead of the main engine.
        """
        assert element.tank
        fuel = element.tank.resource
        # Only SpaceNet simulates a launch's ascent, so a launch uses SpaceNet's g0.
        is_launch = isinstance(place, Flight) and place.trip.is_launch
        g0_m_s2 = SPACENET_G0_M_S2 if is_launch else self._g0_m_s2
        exhaust_m_s = isp_of(element.record, is_rcs) * g0_m_s2
        held_kg = element.stock_kg.get(fuel, 0)
        needed_kg = -stack_kg * math.expm1(-wanted_m_s / exhaust_m_s)
        element.stock_kg[fuel] = max(held_kg - needed_kg, 0)
        if isinstance(place, Flight):
            ignition = _Ignition(exhaust_m_s, max(stack_kg, held_kg), held_kg)
            self._ignitions.setdefault(place, {}).setdefault(element, ignition)
        else:
            self._stocks.record(place, fuel, needed_kg)
            element.stops[-1].last_handled = self._history.now
            self._history.notes.append(
                f"A burn at {place.name} is a demand for the fuel that it takes in the file."
            )
        return (
            wanted_m_s if needed_kg <= held_kg else -exhaust_m_s * math.log1p(-held_kg / stack_kg)
        )


def _can_burn(action: Action) -> bool:
    return bool(action.element.tank and isp_of(action.element.record))
