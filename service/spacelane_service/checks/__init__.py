"""Validates requests to the service, and reports each fault under the path of its field."""
