"""Connects to the Dask scheduler of ``--scheduler``."""

from typing import Any

_TLS_SCHEMES = ("tls://", "wss://")
_TLS_SETTINGS = "distributed.comm.tls.ca-file, .client.cert and .client.key in Dask's configuration"


def connect_client(address: str) -> Any:
    if not address.strip():  # Dask would start a cluster of its own, or look for one.
        raise ValueError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        from distributed import Client, Security
    except ImportError:
        raise ImportError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        _check_security(Security(), uses_tls=address.startswith(_TLS_SCHEMES))
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = str(error) or error.__cause__  # A failed TLS handshake has no text of its own.
        raise ValueError(f"cannot connect to the scheduler {address}: {cause}") from None


def _check_security(security: Any, uses_tls: bool) -> None:
    """After any of these errors, a client would wait for a minute when it is deleted."""
    try:
        ssl_context = security.get_connection_args("client")["ssl_context"]
    except OSError as error:
        raise ValueError(f"cannot load the files of {_TLS_SETTINGS}: {error}") from None
    if uses_tls and ssl_context is None:
        raise ValueError(f"TLS needs keys; set {_TLS_SETTINGS}")
    if security.require_encryption and not uses_tls:
        raise ValueError("Dask's configuration requires encryption, so use an address with tls://")
