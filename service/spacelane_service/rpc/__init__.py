"""The gRPC server: calls, admission, tokens, metrics and logs."""
