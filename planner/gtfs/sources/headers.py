"""Request headers, such as API keys, and the one host that each may be sent to.

A header is a secret, so no message here quotes one.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar
from urllib.parse import urlsplit

from planner.errors import QueryError
from planner.text import printable

T = TypeVar("T")
# From name to value; or from a host to its own headers.
HeadersLike: TypeAlias = Mapping[str, str] | Mapping[str, Mapping[str, str]]

VARIABLE = "PLANNER_HEADERS"
DEFAULT_PORTS = {"http": 80, "https": 443}

_HOST = r"(?:[\w.-]+|\[[0-9A-Fa-f:.]+\])(?::\d{1,5})?"
_NAME = r"[A-Za-z0-9!#$%&'*+.^_`|~-]+"
_VALUE = r"[\t -~]+"
_LINE = re.compile(rf"(?:({_HOST})=)?({_NAME})[ \t]*:(.*)", re.DOTALL)
# A realtime source may have its feed's name before it.
_ADDRESS = re.compile(r"(?:[^=:/]+=)?(https?://.*)", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Header:
    host: str | None  # HOST or HOST:PORT; None for the only host that is addressed
    name: str
    value: str = field(repr=False)


class Address(str):
    """An address with its headers. Code that only passes it on can treat it as any text."""

    headers: Sequence[Header] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle or a copy leaves the headers behind."""
        return str, (str(self),)


def parse_header(line: str, where: str) -> Header:
    """From `NAME: VALUE` or `HOST=NAME: VALUE`. `where` is what messages call the line."""
    match = _LINE.fullmatch(line.strip())
    if match is None:
        raise QueryError(f"{where} must be written as 'NAME: VALUE' or 'HOST=NAME: VALUE'.")
    return _checked(match[1], match[2], match[3], where)


def headers_from(given: HeadersLike | None) -> list[Header]:
    """From the `headers` of a Python call."""
    if not isinstance(given, Mapping | None):
        raise QueryError("headers must be a dict, such as {'x-api-key': key}.")
    headers = []
    for key, value in (given or {}).items():
        host, own = (key, value) if isinstance(value, Mapping) else (None, {key: value})
        headers += [_checked(host, *item, "A header") for item in own.items()]
    return headers


def _checked(host: object, name: object, value: object, where: str) -> Header:
    if not (host is None or (isinstance(host, str) and re.fullmatch(_HOST, host))):
        raise QueryError(f"{where} must name its host as in example.org or example.org:8080.")
    if not (isinstance(name, str) and re.fullmatch(_NAME, name)):
        raise QueryError(f"{where} needs a name such as x-api-key, without spaces or a colon.")
    if not (isinstance(value, str) and re.fullmatch(_VALUE, value.strip())):
        raise QueryError(f"{where} needs a value that is one line of ASCII text, and not empty.")
    return Header(host, name, value.strip())


def with_headers(given: T, headers: Sequence[Header], beside: Iterable[object] = ()) -> T:
    """A source or a list of them, with each address carrying the headers that are for its host.

    `beside` are the other sources of the same command, which the headers may be for.
    """
    if not headers:
        return given
    listed = [*given] if isinstance(given, list | tuple) else [given]
    _check_hosts(headers, {host for one in (*listed, *beside) if (host := _host_of(one))})
    for at, one in enumerate(listed):
        if host := _host_of(one):
            listed[at] = address = Address(one)
            address.headers = [header for header in headers if _is_for(header, host)]
    result: Any = listed if isinstance(given, list | tuple) else listed[0]
    return result  # type: ignore[no-any-return]


def headers_for(address: str) -> dict[str, str]:
    """Those of the environment for its host, and then its own."""
    host, own = _host_of(address), address.headers if isinstance(address, Address) else ()
    chosen = [header for header in _from_environment() if host and _is_for(header, host)]
    return {header.name.lower(): header.value for header in (*chosen, *own)}


def _from_environment() -> list[Header]:
    lines = filter(str.strip, os.environ.get(VARIABLE, "").splitlines())
    headers = [parse_header(line, f"Each line of {VARIABLE}") for line in lines]
    if any(header.host is None for header in headers):
        raise QueryError(
            f"Each line of {VARIABLE} must name its host, as in 'example.org=x-api-key: KEY', "
            "or the header would go to every address that you ever use."
        )
    return headers


def _check_hosts(headers: Sequence[Header], hosts: set[tuple[str, int]]) -> None:
    if len(hosts) > 1 and any(header.host is None for header in headers):
        raise QueryError(
            "The addresses are on several hosts, so each header must name its own: "
            "'example.org=x-api-key: KEY' in the command, or "
            "{'example.org': {'x-api-key': key}} in Python."
        )
    for header in headers if hosts else ():
        if not any(_is_for(header, host) for host in hosts):
            raise QueryError(f"A header is for {printable(header.host or '')}, but no address is.")


def _host_of(source: object) -> tuple[str, int] | None:
    """The host and port of a valid address."""
    match = _ADDRESS.fullmatch(source) if isinstance(source, str) else None
    try:
        parts = urlsplit(match[1] if match else "")
        return (
            (parts.hostname, parts.port or DEFAULT_PORTS[parts.scheme]) if parts.hostname else None
        )
    except ValueError:
        return None


def _is_for(header: Header, host: tuple[str, int]) -> bool:
    name = f"[{host[0]}]" if ":" in host[0] else host[0]
    return header.host is None or header.host.lower() in (name, f"{name}:{host[1]}")
