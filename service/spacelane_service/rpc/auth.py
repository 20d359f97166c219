"""Who may call: bearer tokens, and the credentials for TLS."""

import hashlib
import hmac
import ssl
from pathlib import Path

import grpc

from spacelane_service.rpc.failures import CallError
from spacelane_service.rpc.settings import Settings, SettingsError


class Tokens:
    def __init__(self, file: Path) -> None:
        lines = _read(file, "--token-file").removeprefix(b"\xef\xbb\xbf").splitlines()
        tokens = [line.strip() for line in lines if line.strip()]
        if not tokens or not all(32 < byte < 127 for token in tokens for byte in token):
            raise SettingsError(
                f"--token-file: {file} must hold one token to a line, in ASCII without spaces."
            )
        # Digests are all of one length, so comparing them shows nothing of a token's.
        self._digests = [hashlib.sha256(token).digest() for token in tokens]

    def check(self, authorization: str) -> None:
        scheme, _, token = authorization.partition(" ")
        digest = hashlib.sha256(token.strip().encode(errors="replace")).digest()
        matches = sum(hmac.compare_digest(digest, known) for known in self._digests)
        if scheme.lower() != "bearer" or not matches:
            problem = "The token is not valid." if authorization else "This server needs a token."
            raise CallError(
                grpc.StatusCode.UNAUTHENTICATED, f"{problem} Send `authorization: Bearer TOKEN`."
            )


def tls_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    if not (settings.tls_cert and settings.tls_key):
        return None
    pair = _read(settings.tls_key, "--tls-key"), _read(settings.tls_cert, "--tls-cert")
    clients = _read(settings.tls_client_ca, "--tls-client-ca") if settings.tls_client_ca else None
    # gRPC would report a bad file only as a port that it cannot bind.
    trial, flags = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), "--tls-cert and --tls-key"
    try:
        trial.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
        if settings.tls_client_ca:
            flags = "--tls-client-ca"
            trial.load_verify_locations(settings.tls_client_ca)
    except ssl.SSLError as error:
        raise SettingsError(
            f"{flags}: Give PEM files, with a matching key that is not encrypted ({error.reason})."
        ) from None
    return grpc.ssl_server_credentials([pair], clients, require_client_auth=bool(clients))


def _read(file: Path, flag: str) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise SettingsError(f"{flag}: Cannot read {file}: {error.strerror}.") from None
