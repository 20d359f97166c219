"""Finds why a scenario is infeasible, and which changes (cures) would give it a plan."""
