"""Explains why a plan costs what it does, by changing its scenario and pricing it again."""
