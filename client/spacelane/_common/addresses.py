"""Parses network addresses, in the form that both the server and the client take."""

import ipaddress
import re


def split_address(address: str) -> tuple[str, int]:
    """Returns the host and the port of a HOST:PORT address, or raises ValueError."""
    match = re.fullmatch(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+)):(\d{1,5})", address, re.ASCII)
    if not match or int(match[3]) > 65535:
        raise ValueError(f"{address!r} is not HOST:PORT. Write it like 127.0.0.1:50051.")
    return match[1] or match[2], int(match[3])


def is_local(address: str) -> bool:
    """Returns whether only this machine can reach an address: a Unix socket or a loopback host."""
    if address.startswith("unix:"):
        return True
    try:
        host, _ = split_address(address)
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
