"""Collects the rule violations that an audit finds, and sets the tolerance for comparisons."""

from spacelane.v1.plan_pb2 import Flight, Stock
from spacelane.v1.solver_pb2 import Violation

_RELATIVE = 1e-6
_OF_OWN_STACK = 1e-10  # for rounding in what is worked out from the stack's whole mass
_MOST = 1000


class Findings:
    """Collects an audit's violations, and compares figures within a tolerance."""

    def __init__(self) -> None:
        self.violations: list[Violation] = []

    def add(self, rule: str, place: str, description: str, excess: float = 0.0) -> None:
        """Records a violation of a rule, unless the list of violations is already full."""
        if len(self.violations) < _MOST:
            found = Violation(rule=rule, place=place, description=description, excess=excess)
            self.violations.append(found)

    def exceeds(self, amount: float, limit: float, scale: float = 0, stack_kg: float = 0) -> bool:
        """Returns whether an amount is over a limit by more than rounding can explain.

        `scale` is the size of the figures that the two were computed from, if that is larger than
        the limit. `stack_kg` is the mass of the stack concerned, which widens the tolerance.
        """
        return not amount - limit <= _RELATIVE * max(abs(limit), scale) + _OF_OWN_STACK * stack_kg

    def at_most(self, rule: str, place: str, amount: float, limit: float, text: str) -> None:
        """Records a violation if an amount is over its limit by more than the tolerance.

        `text` is a format string with a {} for the amount and then a {} for the limit, so it must
        contain none of a user's words.
        """
        if self.exceeds(amount, limit):
            self.add(rule, place, text.format(figure(amount), figure(limit)), amount - limit)

    def reported(self, place: str, what: str, given: float, true: float, scale: float = 0) -> None:
        """Records a violation if a figure that a plan gives differs from its true value."""
        if self.exceeds(given, true, scale) or self.exceeds(true, given, scale):
            description = f"It gives {what} as {figure(given)}, but that comes to {figure(true)}."
            self.add("figures", place, description, abs(given - true))


def figure(value: float) -> str:
    """Returns a number as text, with thousands separators and up to 8 significant figures."""
    return f"{value:,.8g}"


def place_of(stack: Flight | Stock) -> str:
    """Returns the words that identify a flight or a stock in a violation."""
    name = f"flight {stack.route}" if isinstance(stack, Flight) else f"stock at {stack.node}"
    if isinstance(stack, Flight) and stack.launcher:
        name += f" by {stack.launcher}"
    if isinstance(stack, Stock) and stack.opens_cycle:
        return f"{name}, as the cycle opens"
    return f"{name}, day {stack.day}, slot {stack.slot}" if stack.HasField("day") else name
