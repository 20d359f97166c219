"""Imports the scenarios and databases of SpaceNet, a space logistics simulator."""
