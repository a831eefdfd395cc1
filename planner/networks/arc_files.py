"""Reading arcs from a CSV or TNTP file."""

from __future__ import annotations

from itertools import chain
from pathlib import Path

from planner.networks.arcs import ArcTable
from planner.networks.columns import WANTED, arcs_from_table
from planner.networks.tntp import is_tntp, read_tntp
from planner.notices import Notices
from planner.tables.user_tables import open_text, read_strict_table


def read_arc_file(
    path: Path, label: str, cost: str | None, encoding: str | None, notices: Notices
) -> ArcTable:
    with open_text(path, label, encoding, notices) as (chunks, findings):
        first = next(chunks, b"")
        if is_tntp(first, path):
            return read_tntp(b"".join(chain([first], chunks)).decode(), label, cost, notices)
        wanted = [*WANTED, cost] if cost else WANTED
        table = read_strict_table(chain([first], chunks), label, wanted, ("from", "to"), findings)
    return arcs_from_table(table, cost, notices)
