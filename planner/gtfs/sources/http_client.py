"""HTTP GET for feed downloads and realtime polling. Import it only to fetch: httpx is slow to load.

An address may hold a key or a password, so no error here quotes it. For the same reason this uses
httpx's transport and not its `Client`, which logs every address.
"""

from __future__ import annotations

import ssl
import time
from base64 import b64encode
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from email.utils import mktime_tz, parsedate_tz
from functools import cache
from typing import NamedTuple
from urllib.request import getproxies, proxy_bypass

import httpx

from planner.gtfs.sources.compression import DamagedCompression, decompressed

MAX_REDIRECTS = 10
HEADERS = {"user-agent": "planner", "accept-encoding": "gzip"}
COMPRESSED = ("gzip", "x-gzip", "deflate")  # as Content-Encoding
# From a header of a response to the header of a request that asks whether it has changed since.
CONDITIONS = {"etag": "if-none-match", "last-modified": "if-modified-since"}


class BadStatus(Exception):
    """The server answered, but neither with success nor with a redirect that may be followed."""

    def __init__(self, status: int, retry_after: float | None = None) -> None:
        self.status = status
        self.retry_after = retry_after  # the seconds that the server asks to be left alone


class Unreachable(Exception):
    """There was no valid answer. Its text is the cause."""


class Truncated(Exception):
    """The body did not arrive whole."""


class Body(NamedTuple):
    blocks: Iterator[bytes]  # as they arrive, so that the caller can stop at a size or a time
    declared_bytes: int  # Content-Length, or 0
    conditions: dict[str, str]  # the headers that make a later request conditional


@contextmanager
def get(
    address: str,
    timeout: float,
    headers: Mapping[str, str] | None = None,
    secrets: Mapping[str, str] | None = None,
) -> Iterator[Body]:
    """Stream an address. `timeout` is in seconds, for connecting and for each read.

    Redirects are followed only to http(s). `headers` go with every request; `secrets`, and a login
    in the address, only to the address's own origin. The names of both are in lower case.
    """
    try:
        url = first = httpx.URL(address)
        private = _login(first) | dict(secrets or {})
        for _ in range(MAX_REDIRECTS + 1):
            own = private if _is_same_origin(first, url) else {}
            with _send(url, timeout, {**HEADERS, **(headers or {}), **own}) as response:
                if response.is_success:
                    yield _body(response)
                    return
            if not response.has_redirect_location:
                break
            url = url.copy_with(userinfo=b"").join(response.headers["Location"])
            if url.scheme not in ("http", "https"):
                break
    except (httpx.HTTPError, httpx.InvalidURL, ValueError, OverflowError, ImportError) as error:
        # ImportError is for a SOCKS proxy, which needs a further package.
        raise Unreachable(_cause(error)) from None
    raise BadStatus(response.status_code, _retry_after(response.headers))


def _login(url: httpx.URL) -> dict[str, str]:
    login = b64encode(f"{url.username}:{url.password}".encode()).decode()
    return {"authorization": f"Basic {login}"} if url.userinfo else {}


def _is_same_origin(first: httpx.URL, url: httpx.URL) -> bool:
    """The same scheme, host and port; or a step from http to https on the default ports."""
    is_upgrade = url.scheme == "https" and first.port is None  # httpx gives None for a default
    return (first.host, first.port) == (url.host, url.port) and (
        first.scheme == url.scheme or is_upgrade
    )


@contextmanager
def _send(url: httpx.URL, timeout: float, headers: dict[str, str]) -> Iterator[httpx.Response]:
    extensions = {"timeout": httpx.Timeout(timeout).as_dict()}
    request = httpx.Request("GET", url, headers=_login(url) | headers, extensions=extensions)
    with (
        httpx.HTTPTransport(verify=_system_certificates(), proxy=_proxy_for(url)) as transport,
        closing(transport.handle_request(request)) as response,
    ):
        yield response


@cache
def _system_certificates() -> ssl.SSLContext:
    """httpx's default list lacks the certificates that an organisation installs."""
    return ssl.create_default_context()


def _proxy_for(url: httpx.URL) -> httpx.Proxy | None:
    """From `http_proxy`, `https_proxy` and `no_proxy`, or the system's settings."""
    proxy = getproxies().get(url.scheme)
    if not proxy or proxy_bypass(url.netloc.decode()):
        return None
    return httpx.Proxy(proxy if "://" in proxy else f"http://{proxy}")


def _body(response: httpx.Response) -> Body:
    given = {request: response.headers.get(name, "") for name, request in CONDITIONS.items()}
    conditions = {name: value for name, value in given.items() if value and value.isascii()}
    return Body(_blocks(response), int(response.headers.get("Content-Length", 0)), conditions)


def _blocks(response: httpx.Response) -> Iterator[bytes]:
    is_compressed = response.headers.get("Content-Encoding", "").strip().lower() in COMPRESSED
    try:
        yield from decompressed(response.iter_raw()) if is_compressed else response.iter_raw()
    except (httpx.RemoteProtocolError, DamagedCompression):
        raise Truncated from None


def _retry_after(headers: httpx.Headers) -> float | None:
    """Retry-After is a number of seconds, or a date by the server's own clock."""
    text = headers.get("Retry-After", "").strip()
    if text.isascii() and text.isdigit():
        return float(text)
    with suppress(ValueError, OverflowError):
        if until := parsedate_tz(text):
            sent = parsedate_tz(headers.get("Date", ""))
            return max(mktime_tz(until) - (mktime_tz(sent) if sent else time.time()), 0)
    return None


def _cause(error: BaseException) -> str:
    """The operating system's words if there are any. The error's own may quote the address."""
    if isinstance(error, httpx.TimeoutException):
        return "it did not answer in time"
    inner: BaseException | None = error
    while inner:
        if isinstance(inner, OSError) and inner.strerror:
            return inner.strerror
        inner = inner.__cause__ or inner.__context__
    return "its name or its answer is not valid"
