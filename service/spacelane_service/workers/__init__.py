"""The processes that checks and jobs run in, and the limits on them. Knows no gRPC."""
