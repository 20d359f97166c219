"""Collects the model's rules: every Rule in this package's modules is in every program."""

from spacelane_service.program.rule import Rule
from spacelane_service.program.rules import (
    criteria,
    flows,
    limits,
    missions,
    recovery,
    stacks,
    vehicles,
)

RULES = [
    rule
    for module in (stacks, vehicles, limits, flows, missions, criteria, recovery)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
]
