"""Builds the network of flights and waits at nodes for each model of time, without any solver."""
