"""Generated from proto/spacelane/v1 by `make stubs`."""
