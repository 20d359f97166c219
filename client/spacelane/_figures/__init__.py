"""Draws the figures of plans, hedges, studies and transfers with matplotlib."""
