"""Holds the campaign: a validated scenario, converted into frozen domain objects."""
