"""Checks the health of the server in this container, as `python -m spacelane_service.probe`."""

import os
import sys

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc


def main() -> int:
    """Returns the exit status 0 if the local server says that it is serving, and otherwise 1."""
    listen = os.environ.get("SPACELANE_HEALTH_LISTEN") or os.environ.get("SPACELANE_LISTEN")
    address = (listen or "127.0.0.1:50051").replace("0.0.0.0", "127.0.0.1").replace("[::]", "[::1]")
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        try:
            reply = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), 3)
        except grpc.RpcError:
            return 1
    return int(reply.status != health_pb2.HealthCheckResponse.SERVING)


if __name__ == "__main__":
    sys.exit(main())
