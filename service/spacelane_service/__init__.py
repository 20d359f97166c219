"""Implements the Spacelane server, which checks, solves and audits scenarios.

Nothing here is public. Call the server over gRPC, or through the `spacelane` package.
"""
