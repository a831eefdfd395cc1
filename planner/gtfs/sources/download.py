"""Downloading a feed to a file."""

from __future__ import annotations

from pathlib import Path

from planner import limits
from planner.errors import FeedError
from planner.gtfs.sources.http_client import BadStatus, Truncated, Unreachable, get

TIMEOUT_SECONDS = 60


def download(url: str, target: Path, label: str) -> None:
    try:
        with get(url, TIMEOUT_SECONDS) as body, target.open("wb") as file:
            _check_size(body.declared_bytes, label)
            for block in body.blocks:
                _check_size(file.tell() + len(block), label)
                file.write(block)
    except BadStatus as error:
        raise FeedError(
            f"{label} answered with status {error.status}. Check the address."
        ) from None
    except Truncated:
        raise FeedError(f"The download of {label} was cut short. Try again.") from None
    except (Unreachable, OSError) as error:
        raise FeedError(
            f"{label} cannot be downloaded: {error}. Check the address, or download the file and "
            "import that."
        ) from None


def _check_size(size: int, label: str) -> None:
    if size > limits.DOWNLOAD_BYTES:
        raise FeedError(
            f"{label} is past the limit of {limits.DOWNLOAD_BYTES >> 30} GB for downloads."
        )
