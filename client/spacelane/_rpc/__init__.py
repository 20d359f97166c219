"""Calls servers over gRPC, with credentials, retries and a private server when none is given."""
