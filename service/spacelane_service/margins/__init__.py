"""Finds how far each parameter of a scenario can worsen before a plan can no longer fly."""
