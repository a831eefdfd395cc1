"""HTTP GET for feed downloads and realtime polling. Import it only to fetch: httpx is slow to load.

An address may hold a key or a password, so no error here quotes it. For the same reason this uses
httpx's transport and not its `Client`, which logs every address.
"""

from __future__ import annotations

import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from typing import NamedTuple
from urllib.request import getproxies, proxy_bypass

import httpx

MAX_REDIRECTS = 10
HEADERS = {"User-Agent": "planner", "Accept-Encoding": "identity"}


class BadStatus(Exception):
    """The server answered, but neither with success nor with a redirect that may be followed."""

    def __init__(self, status: int) -> None:
        self.status = status


class Unreachable(Exception):
    """There was no valid answer. Its text is the cause."""


class Truncated(Exception):
    """The connection closed before the whole body had arrived."""


class Body(NamedTuple):
    blocks: Iterator[bytes]  # as they arrive, so that the caller can stop at a size or a time
    declared_bytes: int  # Content-Length, or 0


@contextmanager
def get(address: str, timeout: float) -> Iterator[Body]:
    """Stream an address. `timeout` is in seconds, for connecting and for each read.

    Redirects are followed only to http(s), and a login is not passed on to them.
    """
    try:
        url = httpx.URL(address)
        for _ in range(MAX_REDIRECTS + 1):
            with _send(url, timeout) as response:
                if response.is_success:
                    yield Body(_blocks(response), int(response.headers.get("Content-Length", 0)))
                    return
            if not response.has_redirect_location:
                break
            url = url.copy_with(userinfo=b"").join(response.headers["Location"])
            if url.scheme not in ("http", "https"):
                break
    except (httpx.HTTPError, httpx.InvalidURL, ValueError, OverflowError, ImportError) as error:
        # ImportError is for a SOCKS proxy, which needs a further package.
        raise Unreachable(_cause(error)) from None
    raise BadStatus(response.status_code)


@contextmanager
def _send(url: httpx.URL, timeout: float) -> Iterator[httpx.Response]:
    request = httpx.Request(
        "GET", url, headers=HEADERS, extensions={"timeout": httpx.Timeout(timeout).as_dict()}
    )
    if url.userinfo:
        login = b64encode(f"{url.username}:{url.password}".encode()).decode()
        request.headers["Authorization"] = f"Basic {login}"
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


def _blocks(response: httpx.Response) -> Iterator[bytes]:
    try:
        yield from response.iter_raw()
    except httpx.RemoteProtocolError:
        raise Truncated from None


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
