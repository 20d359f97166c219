"""Loads the server's TLS credentials, and loads them again when their files are renewed."""

import ssl
import threading
from pathlib import Path
from typing import Any

import grpc
import structlog

from spacelane_service.rpc.auth import read_secret
from spacelane_service.rpc.settings import Settings, SettingsError

_Contents = tuple[bytes, bytes, bytes | None]
_log = structlog.get_logger()


def tls_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    """Returns TLS credentials that reload when their files change, or None if TLS is off."""
    if not (settings.tls_cert and settings.tls_key):
        return None
    files = _Files(settings.tls_key, settings.tls_cert, settings.tls_client_ca)
    fetch: Any = files.renewed  # gRPC's stubs do not know that it may give None.
    return grpc.dynamic_ssl_server_credentials(
        files.first, fetch, require_client_authentication=bool(settings.tls_client_ca)
    )


class _Files:
    """Reads and validates the server's TLS key and certificates, and notices when they change."""

    def __init__(self, key: Path, cert: Path, client_ca: Path | None) -> None:
        self._key, self._cert, self._client_ca = key, cert, client_ca
        self._in_use = self._read()
        self._complaint = ""
        self._lock = threading.Lock()
        self.first = self._configuration(self._in_use)

    def renewed(self) -> grpc.ServerCertificateConfiguration | None:
        """Returns the new TLS configuration if the files have changed and are valid, or else None.

        gRPC calls this before each handshake, and keeps its old configuration if it gets None. That
        covers files which are only half written.
        """
        with self._lock:
            try:
                if (contents := self._read()) == self._in_use:
                    return None
                configuration = self._configuration(contents)
                if self._read() != contents:
                    return None  # What was tried is not what was read.
            except SettingsError as error:
                if str(error) != self._complaint:
                    _log.warning("keeping the old certificates", error=str(error))
                self._complaint = str(error)
                return None
            self._in_use, self._complaint = contents, ""
            _log.info("loaded new certificates")
            return configuration

    def _read(self) -> _Contents:
        clients = read_secret(self._client_ca, "--tls-client-ca") if self._client_ca else None
        return read_secret(self._key, "--tls-key"), read_secret(self._cert, "--tls-cert"), clients

    def _configuration(self, contents: _Contents) -> grpc.ServerCertificateConfiguration:
        # gRPC would report a bad file only as a port that it cannot bind.
        trial, flags = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), "--tls-cert and --tls-key"
        try:
            trial.load_cert_chain(self._cert, self._key, password="")
            if self._client_ca:
                flags = "--tls-client-ca"
                trial.load_verify_locations(self._client_ca)
        except OSError as error:
            reason = error.reason if isinstance(error, ssl.SSLError) else error.strerror
            raise SettingsError(
                f"{flags}: Give PEM files, with a matching key that is not encrypted ({reason})."
            ) from None
        key, cert, clients = contents
        return grpc.ssl_server_certificate_configuration([(key, cert)], clients)
