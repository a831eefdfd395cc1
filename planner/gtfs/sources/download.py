"""Downloading a feed to a file."""

from __future__ import annotations

import time
from collections.abc import Mapping
from pathlib import Path

from planner import limits
from planner.errors import FeedError
from planner.gtfs.sources.http_client import BadStatus, Truncated, Unreachable, get
from planner.model.service_days import DAY
from planner.text import span_of_time

TIMEOUT_SECONDS = 60
ACCEPT = {"accept": "application/zip, application/octet-stream;q=0.9, */*;q=0.8"}
BUSY = (429, 503)  # statuses
RETRIES = 2
MAX_WAIT_SECONDS = 10  # for one retry


def download(url: str, secrets: Mapping[str, str], target: Path, label: str) -> None:
    try:
        _save_with_retries(url, secrets, target, label)
    except BadStatus as error:
        raise FeedError(f"{label} answered with status {error.status}. {_advice(error)}") from None
    except Truncated:
        raise FeedError(f"The download of {label} was cut short. Try again.") from None
    except (Unreachable, OSError) as error:
        raise FeedError(
            f"{label} cannot be downloaded: {error}. Check the address, or download the file and "
            "import that."
        ) from None


def _save_with_retries(url: str, secrets: Mapping[str, str], target: Path, label: str) -> None:
    """A busy server is asked again only if it says when, and that is soon."""
    for retries_left in range(RETRIES, -1, -1):
        try:
            _save(url, secrets, target, label)
            return
        except BadStatus as error:
            wait = error.retry_after if retries_left and error.status in BUSY else None
            if wait is None or wait > MAX_WAIT_SECONDS:
                raise
            time.sleep(wait)


def _save(url: str, secrets: Mapping[str, str], target: Path, label: str) -> None:
    with get(url, TIMEOUT_SECONDS, ACCEPT, secrets) as body, target.open("wb") as file:
        _check_size(body.declared_bytes, label)
        for block in body.blocks:
            _check_size(file.tell() + len(block), label)
            file.write(block)


def _advice(error: BadStatus) -> str:
    if error.status in (401, 403):
        return "It may need a key or a login, in the address or in `headers`."
    if error.retry_after and error.retry_after < DAY:
        return f"Try again in {span_of_time(error.retry_after)}."
    return (
        "Try again later." if error.status == 429 or error.status >= 500 else "Check the address."
    )


def _check_size(size: int, label: str) -> None:
    if size > limits.DOWNLOAD_BYTES:
        raise FeedError(
            f"{label} is past the limit of {limits.DOWNLOAD_BYTES >> 30} GB for downloads."
        )
