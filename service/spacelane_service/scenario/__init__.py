"""Checks a request, and turns its Scenario into frozen domain objects."""
