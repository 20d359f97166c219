"""Reads server addresses and credentials from arguments and SPACELANE_* variables."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, read_bytes
from spacelane._common.addresses import split_address

Servers = str | Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Credentials:
    """The token and TLS settings with which a client connects to a remote server.

    Certificates and keys are files in PEM (Privacy-Enhanced Mail) format, and giving any of them
    turns TLS on. Whatever is left out comes from SPACELANE_TOKEN_FILE, SPACELANE_TLS,
    SPACELANE_CA_FILE, SPACELANE_CLIENT_CERT, SPACELANE_CLIENT_KEY and SPACELANE_TLS_SERVER_NAME.
    """

    token: str | None = field(default=None, repr=False)
    """The bearer token to send with every call, which takes the place of `token_file`."""
    token_file: FilePath | None = None
    """A file whose first line is the bearer token."""
    tls: bool = False
    """Whether to use TLS even though no certificate is given."""
    ca_file: FilePath | None = None
    """A file of the certificate authorities to trust when checking the server's certificate."""
    client_cert: FilePath | None = None
    """The file of the client's own certificate, for a server that asks for mutual TLS."""
    client_key: FilePath | None = None
    """The file of the private key that goes with `client_cert`."""
    tls_server_name: str | None = None
    """The name to expect in the server's certificate, if it is not the address's host name."""


def setting(credentials: Credentials, name: str) -> str | None:
    """Returns a field of the credentials as text, or else its SPACELANE_* variable, or None."""
    value = getattr(credentials, name) or os.environ.get(f"SPACELANE_{name.upper()}")
    return str(value) if value else None


def file_setting(credentials: Credentials, name: str) -> bytes | None:
    """Returns the contents of the file that a credentials setting names, or None if it is unset."""
    path = setting(credentials, name)
    return read_bytes(path, most_mib=4) if path else None


def bearer_token(credentials: Credentials) -> str | None:
    """Returns the token that the credentials give directly or in a file, or else None."""
    token = credentials.token
    if token is None and (text := file_setting(credentials, "token_file")) is not None:
        token = text.decode("utf-8-sig", "replace").strip().split("\n")[0]
    if token is not None and not re.fullmatch(r"[!-~]+", token.strip()):
        raise invalid("token", "A token is ASCII with no spaces, and not empty. Check it.")
    return token and token.strip()


def server_addresses(server: Servers | None) -> list[str]:
    """Returns the checked addresses in a `server` argument, or by default in SPACELANE_SERVER.

    An empty list means that a private server is wanted.
    """
    given = os.environ.get("SPACELANE_SERVER", "") if server is None else server
    parts = given.split(",") if isinstance(given, str) else given
    addresses = list(dict.fromkeys(filter(None, map(str.strip, parts))))
    for address in addresses:
        if not address.startswith(("unix:", "dns:")):
            try:
                split_address(address)
            except ValueError as error:
                raise invalid("server", str(error)) from None
    return addresses
