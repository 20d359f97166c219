"""Holds pure functions for the rocket equation, loss and process rates, and vehicle sizing."""
