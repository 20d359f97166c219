"""Holds the job that a worker process runs for each kind of request."""
