"""Bounds on a program with nothing to size: relaxations, cuts, and branch and bound."""
