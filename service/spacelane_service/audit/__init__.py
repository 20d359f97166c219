"""Replays a plan from its scenario. It shares no code with the rest, so as to share no mistake."""
