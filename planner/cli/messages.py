"""Notices on standard error."""

from __future__ import annotations

import sys

from planner.cli.flags import with_flags
from planner.notices import Notices


def say(message: object) -> None:
    print(with_flags(str(message)), file=sys.stderr)


def printed_notices() -> Notices:
    """A collector that prints each notice as it is added."""
    return Notices(say)
