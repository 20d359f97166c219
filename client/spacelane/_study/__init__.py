"""Runs studies of many solves: sweeps, comparisons, hedges, fronts and alternatives."""
