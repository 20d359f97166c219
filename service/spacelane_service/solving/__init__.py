"""The one way to build a scenario's program, and the one way to solve a program."""
