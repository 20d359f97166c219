"""Provides the gateway: a thin, stateless HTTP front end to Spacelane's gRPC service."""
