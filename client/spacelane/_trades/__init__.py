"""Chooses the solves of a front or of alternatives, for the client and the server alike."""
