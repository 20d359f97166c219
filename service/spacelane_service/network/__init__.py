"""Builds the network of flights and holds for each of the four models, without any solver."""
