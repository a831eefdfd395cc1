"""Fetching a feed over HTTP."""

from __future__ import annotations

import base64
import http.client
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from planner import limits
from planner.errors import FeedError
from planner.gtfs.sources.addresses import is_url

TIMEOUT_SECONDS = 60
BLOCK_BYTES = 1 << 20


class _WebRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *arguments: Any, **named: Any) -> urllib.request.Request | None:
        return super().redirect_request(*arguments, **named) if is_url(arguments[-1]) else None


def download(url: str, target: Path, label: str) -> None:
    try:
        with open_url(url, TIMEOUT_SECONDS) as response:
            _save(response, target, label)
    except urllib.error.HTTPError as error:
        raise FeedError(f"{label} answered with status {error.code}. Check the address.") from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        cause = getattr(error, "reason", error)
        raise FeedError(
            f"{label} cannot be downloaded: {cause}. Check the address, or download the file and "
            "import that."
        ) from None


def open_url(url: str, timeout: float) -> http.client.HTTPResponse:
    opener = urllib.request.build_opener(_WebRedirects)
    response: http.client.HTTPResponse = opener.open(_request(url), timeout=timeout)
    return response


def _request(url: str) -> urllib.request.Request:
    parts = urlsplit(url)
    login, _, host = parts.netloc.rpartition("@")
    path, query = (quote(part, safe="%/:=&?+,;@!$'()*[]") for part in (parts.path, parts.query))
    request = urllib.request.Request(
        parts._replace(netloc=host, path=path, query=query).geturl(),
        headers={"User-Agent": "planner"},
    )
    if login:
        secret = base64.b64encode(unquote(login).encode()).decode()
        request.add_unredirected_header("Authorization", f"Basic {secret}")
    return request


def _save(response: http.client.HTTPResponse, target: Path, label: str) -> None:
    promised, received = response.length or 0, 0
    with target.open("wb") as file:
        while max(promised, received) <= limits.DOWNLOAD_BYTES:
            block = response.read(BLOCK_BYTES)
            if not block and received < promised:
                raise FeedError(f"The download of {label} was cut short. Try again.")
            if not block:
                return
            received += file.write(block)
    raise FeedError(f"{label} is past the limit of {limits.DOWNLOAD_BYTES >> 30} GB for downloads.")
