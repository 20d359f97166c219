"""Runs `spacelane gateway`, which offers the solver service over HTTP."""

import json
import math
import os
import socket
from argparse import Namespace
from contextlib import suppress
from importlib.util import find_spec

from spacelane._base.errors import invalid
from spacelane._cli import exits
from spacelane._cli.arguments import say
from spacelane._common.addresses import is_local, split_address
from spacelane._rpc.settings import Credentials, server_addresses
from spacelane._sdk.client import Client

_OWN_IDENTITY = ("SPACELANE_TOKEN_FILE", "SPACELANE_CLIENT_CERT", "SPACELANE_CLIENT_KEY")


def run_gateway(args: Namespace) -> int:
    """Serves the HTTP gateway until it is stopped, and returns the exit status."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise invalid("", "The gateway needs the extra `http`. Install 'spacelane[http]'.")
    from spacelane._gateway.app import build_app
    from spacelane._gateway.serving import DrainingServer

    for name in (name for name in _OWN_IDENTITY if os.environ.pop(name, None)):
        say(f"warning: {name} is ignored, as the gateway sends only its callers' own tokens.")
    if not 0 <= args.grace_s < math.inf:
        raise invalid("--grace-s", "Give a number of seconds, 0 or more.")
    credentials = Credentials(
        tls=args.tls, ca_file=args.ca_file, tls_server_name=args.tls_server_name
    )
    with (
        _listening(args) as listener,
        Client(args.server, credentials=credentials, retries=1, busy_wait_s=0) as client,
    ):
        server = DrainingServer(build_app(client, is_local(args.listen)), args.grace_s)
        address = f"{args.listen.rpartition(':')[0]}:{listener.getsockname()[1]}"
        print(json.dumps({"address": address, "url": f"http://{address}"}), flush=True)
        with suppress(KeyboardInterrupt):
            server.run([listener])
    return exits.OK


def _listening(args: Namespace) -> socket.socket:
    try:
        host, port = split_address(args.listen)
    except ValueError as error:
        raise invalid("--listen", str(error)) from None
    if not (is_local(args.listen) or server_addresses(args.server) or args.allow_unauthenticated):
        raise invalid(
            "--listen",
            "Anyone on the network could solve here. Give a --server that takes tokens, listen "
            "on 127.0.0.1, or add --allow-unauthenticated.",
        )
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise invalid("--listen", f"Cannot listen there: {error.strerror}. Give another.") from None
