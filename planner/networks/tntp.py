"""The TNTP format of Transportation Networks for Research."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from planner.engine.arrays import ints
from planner.errors import FeedError
from planner.findings import Findings
from planner.networks.arcs import ArcTable
from planner.networks.columns import arcs_from_table
from planner.notices import Notices
from planner.tables.header import plain_name
from planner.tables.table import Column, Table
from planner.tables.values import whole_number
from planner.text import quoted

FIELDS = ("from", "to", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll")
LEAST_FIELDS = 5
MINUTES_AN_HOUR = 60  # capacity is by the hour, and times are minutes

_METADATA = re.compile(r"<([^>]*)>\s*(\S*)")


def is_tntp(start: bytes, path: Path) -> bool:
    return path.suffix.lower() == ".tntp" or bool(re.search(rb"(?im)^\s*<NUMBER OF ", start[:4096]))


def data_lines(text: str) -> list[tuple[int, list[str]]]:
    """The row number and the fields of each line that is neither metadata nor a comment."""
    split = (line.partition("~")[0].replace(";", " ").split() for line in text.split("\n"))
    return [(row, fields) for row, fields in enumerate(split, 1) if fields and fields[0][0] != "<"]


def read_tntp(text: str, label: str, cost: str | None, notices: Notices) -> ArcTable:
    lines = data_lines(text)
    if lines and not lines[0][1][0][0].isdigit():
        del lines[0]  # a header without its "~"
    cost_field = _cost_field(cost, label)
    _check_lines(lines, max(LEAST_FIELDS, cost_field + 1), label)
    stated = {plain_name(name): value for name, value in _METADATA.findall(text[:100_000])}
    links = _stated(stated, "NUMBER OF LINKS", len(lines), label)
    if links != len(lines):
        raise FeedError(
            f"{label} has {len(lines):,} links, but <NUMBER OF LINKS> says {links:,}. "
            "If the file is not cut short, correct that line."
        )
    places = {"from": 0, "to": 1, "cost": cost_field, "delay": 4, "bandwidth": 2}
    columns = {name: Column.of([fields[at] for _, fields in lines]) for name, at in places.items()}
    rows = ints([row for row, _ in lines])
    arcs = arcs_from_table(
        Table([label], ints([0, len(rows)]), rows, columns, Findings()), None, notices
    )
    numbers = np.array([whole_number(name) for name in arcs.names])
    if (numbers < 0).any():
        name = arcs.names[int(numbers.argmin())]
        raise FeedError(f"{label}: the node {quoted(name)} is no whole number, as TNTP needs.")
    first_through = _stated(stated, "FIRST THRU NODE", 1, label)
    is_zone = numbers < first_through if first_through > 1 else None
    return replace(arcs, is_zone=is_zone, rate_period=MINUTES_AN_HOUR)


def _cost_field(cost: str | None, label: str) -> int:
    names = [plain_name(name) for name in FIELDS]
    wanted = plain_name(cost or "free_flow_time")
    if wanted not in names[2:]:
        raise FeedError(
            f"{label} has no column {quoted(cost)}. Choose from {', '.join(FIELDS[2:])}."
        )
    return names.index(wanted)


def _check_lines(lines: list[tuple[int, list[str]]], least: int, label: str) -> None:
    if not lines:
        raise FeedError(f"{label} has no links. Give the file whose name ends in _net.tntp.")
    for row, fields in lines:
        if len(fields) < least:
            raise FeedError(
                f"{label}, row {row}: a link needs {', '.join(FIELDS[:least])}, "
                f"but this has {len(fields)} fields. Is it the _net.tntp file?"
            )


def _stated(stated: dict[str, str], name: str, default: int, label: str) -> int:
    value = whole_number(stated.get(plain_name(name), str(default)))
    if value < 0:
        raise FeedError(f"{label}: <{name}> is no whole number. Correct that line.")
    return value
