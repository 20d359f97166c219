"""How far each parameter of a scenario can move before a plan can no longer fly."""
