"""Finds launch windows between planets from their positions, without a server."""
