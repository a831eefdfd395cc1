"""Paths as users give them."""

from __future__ import annotations

import os
from pathlib import Path


def local_path(given: str | os.PathLike[str]) -> Path:
    """`~` is the home folder, unless a file has that very name, as `~$points.csv` may."""
    if os.path.lexists(given):
        return Path(given)
    return Path(os.path.expanduser(given))  # noqa: PTH111  # Path's raises for an unknown user
