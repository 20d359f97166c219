"""Checks an HTTP request's origin, token, parameters and size before any work is done for it."""

import re
from collections import Counter
from typing import Any

from starlette.requests import Request

from spacelane._base.errors import Fault, InvalidInputError
from spacelane._common.addresses import is_local
from spacelane._common.paths import quoted, suggestion
from spacelane._gateway.operations import MOST_BODY_MIB, Operation
from spacelane._gateway.problems import ProblemError

_TRUTHS = {"true": True, "1": True, "": True, "false": False, "0": False}


def check_origin(request: Request, is_on_loopback: bool) -> None:
    """Raises a 403 error if a request may have come from a web page of another origin.

    A browser lets any page post to any address. A page's own host name can also be pointed at this
    machine, so a gateway on loopback accepts only local host names.
    """
    host, origin = request.headers.get("host", ""), request.headers.get("origin")
    is_foreign = origin is not None and origin.partition("://")[2].lower() != host.lower()
    if is_foreign or request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        raise ProblemError(403, "A web page from another origin may not call this.")
    if is_on_loopback and host and not is_local(re.sub(r"(:\d+)?$", ":0", host.lower(), count=1)):
        raise ProblemError(403, "This listens on loopback. Call it as 127.0.0.1 or localhost.")


def authorization_of(request: Request) -> str:
    """Returns a request's Authorization header, with `Bearer` in its standard spelling.

    Raises a 401 error unless the header is printable ASCII, of at most 4,096 characters.
    """
    given = request.headers.get("authorization", "")
    if not re.fullmatch(r"[ -~]{0,4096}", given):
        raise ProblemError(401, "A token must be ASCII. Send `Authorization: Bearer TOKEN`.")
    return re.sub(r"(?i)^bearer +", "Bearer ", given)


def parameters_of(request: Request, operation: Operation) -> dict[str, Any]:
    """Returns a request's path and query parameters by name, checked against an operation.

    Raises InvalidInputError if a query parameter is unknown, wrongly repeated or has a bad value.
    """
    known = {n: p for n, p in operation.parameters.items() if n not in request.path_params}
    given: dict[str, Any] = dict(request.path_params)
    faults, pairs = [], request.query_params.multi_items()
    counts = Counter(name for name, _ in pairs)
    for name, text in pairs:
        if not (parameter := known.get(name)):
            hint = suggestion(name, known) if known else "This path takes none."
            faults.append(Fault(name[:60], f"There is no such parameter. {hint}"))
        elif parameter.kind == "array":
            given.setdefault(name, []).append(text)
        elif counts[name] > 1:
            faults.append(Fault(name, "This is given twice. Keep one."))
        elif parameter.kind == "boolean" and text.lower() not in _TRUTHS:
            faults.append(
                Fault(name, f"{quoted(text)} is neither true nor false. Write one of those.")
            )
        elif parameter.choices and text not in parameter.choices:
            hint = suggestion(text, parameter.choices)
            faults.append(Fault(name, f"{quoted(text)} is not one of the choices. {hint}"))
        else:
            given[name] = _TRUTHS[text.lower()] if parameter.kind == "boolean" else text
    if faults:
        raise InvalidInputError(list(dict.fromkeys(faults))[:50])
    return given


async def body_of(request: Request, operation: Operation) -> bytes:
    """Returns a request's body, or raises a 413 error if it is too large for the operation."""
    most_mib, body = MOST_BODY_MIB[operation.takes], bytearray()
    too_large = ProblemError(
        413, f"The body may have {most_mib} MiB. Check that it is the right file."
    )
    if int(request.headers.get("content-length", 0)) > most_mib * 2**20:
        raise too_large
    async for piece in request.stream():
        body += piece
        if len(body) > most_mib * 2**20:
            raise too_large
    return bytes(body)
