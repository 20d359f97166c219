"""Searches a program for its best plan, and proves how near the optimum that plan is.

The vehicle designs of a plan lie on the true sizing curves.
"""
