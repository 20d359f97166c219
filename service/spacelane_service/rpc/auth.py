"""Authenticates callers by their bearer tokens."""

import hashlib
import hmac
from pathlib import Path

import grpc

from spacelane_service.rpc.failures import CallError
from spacelane_service.rpc.settings import SettingsError


class Tokens:
    """The bearer tokens that the server accepts, read from a file that has one on each line."""

    def __init__(self, file: Path) -> None:
        lines = read_secret(file, "--token-file").removeprefix(b"\xef\xbb\xbf").splitlines()
        tokens = [line.strip() for line in lines if line.strip()]
        if not tokens or not all(32 < byte < 127 for token in tokens for byte in token):
            raise SettingsError(
                f"--token-file: {file} must hold one token to a line, in ASCII without spaces."
            )
        # Digests are all of one length, so comparing them shows nothing of a token's.
        self._digests = [hashlib.sha256(token).digest() for token in tokens]

    def check(self, authorization: str) -> None:
        """Raises CallError unless an `authorization` header holds an accepted bearer token."""
        scheme, _, token = authorization.partition(" ")
        digest = hashlib.sha256(token.strip().encode(errors="replace")).digest()
        matches = sum(hmac.compare_digest(digest, known) for known in self._digests)
        if scheme.lower() != "bearer" or not matches:
            problem = "The token is not valid." if authorization else "This server needs a token."
            raise CallError(
                grpc.StatusCode.UNAUTHENTICATED, f"{problem} Send `authorization: Bearer TOKEN`."
            )


def read_secret(file: Path, flag: str) -> bytes:
    """Returns a file's bytes, or raises a SettingsError that names the flag which gave the file."""
    try:
        return file.read_bytes()
    except OSError as error:
        raise SettingsError(f"{flag}: Cannot read {file}: {error.strerror}.") from None
