"""Builds hedges (two-stage stochastic programs), and the solves that they are compared with."""
