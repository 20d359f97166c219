"""The Spacelane server. Nothing here is public: call it over gRPC, or through `spacelane`."""
