"""Implements the gRPC server, with its queues, authentication, metrics and logs."""
