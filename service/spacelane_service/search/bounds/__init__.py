"""Finds lower bounds on the cost of a program that has no vehicles to size.

The bounds come from relaxations, cuts, and branch and bound.
"""
