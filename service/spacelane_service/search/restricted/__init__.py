"""Constructs and improves plans by solving a program with only a few columns free at a time."""
