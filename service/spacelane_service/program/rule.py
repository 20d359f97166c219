"""Defines Rule: a named family of MILP constraints, with the items that help to satisfy it.

Pruning, which drops the variables of useless items, reads only the list of those items.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from spacelane_service.campaign.items import Propulsion
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import Arc, Network, Vertex
from spacelane_service.network.transit import Transit
from spacelane_service.program.builder import Builder
from spacelane_service.program.part import Part
from spacelane_service.program.stack import Stack

Items = frozenset[str]


class Load(NamedTuple):
    """The items that may be aboard an arc, and the items that are wanted where it ends."""

    campaign: Campaign
    arc: Arc
    transit: Transit
    aboard: Items  # the items aboard at departure
    asked: Items  # the items wanted at the arc's head

    @property
    def systems(self) -> list[Propulsion]:
        """Returns the propulsion systems that may have to burn to move this load."""
        route = self.arc.route
        names = route.systems if route and self.aboard and self.arc.burns else ()
        return [self.campaign.propulsion[name] for name in names]


class Needs(NamedTuple):
    """Functions that list the items which could help to satisfy a constraint of the model.

    For example, a burn needs propellant. An item that no constraint needs on an arc gets no
    variable there.
    """

    aboard: Callable[[Load], Iterable[str]] = lambda load: ()  # because of what else is aboard
    at: Callable[[Network], Iterable[tuple[Vertex | Arc, str]]] = lambda network: ()


NOTHING = Needs()
"""The needs of a rule that is never harder to satisfy with less aboard."""

Rows = Callable[[Builder, Part], None]
StackRows = Callable[[Builder, Campaign, Stack], None]


class Rule(NamedTuple):
    """A named constraint of the model, with the function that adds its rows to the MILP.

    `needs` lists the items that could help to satisfy the constraint.
    """

    name: str
    add_rows: Rows
    needs: Needs | None  # With None, which is always safe, nothing that can be there is pruned.


def rule(needs: Needs | None = None) -> Callable[[Rows], Rule]:
    """Returns a decorator that makes a Rule from a function that adds a scenario's rows."""
    return lambda add_rows: Rule(add_rows.__name__, add_rows, needs)


def stack_rule(needs: Needs | None = None) -> Callable[[StackRows], Rule]:
    """Returns a decorator that makes a Rule from a function that adds one stack's rows."""

    def of(add_rows: StackRows) -> Rule:
        def add_all(builder: Builder, part: Part) -> None:
            for stack in part.stacks:
                add_rows(builder, part.campaign, stack)

        return Rule(add_rows.__name__, add_all, needs)

    return of
