"""Reads scenarios, overrides and options as people write them, with units, dates and prices."""
