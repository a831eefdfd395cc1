"""The TNTP format of Transportation Networks for Research."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import ints
from planner.errors import FeedError
from planner.findings import Findings
from planner.networks.arcs import ArcTable
from planner.networks.columns import arcs_from_table
from planner.networks.request import UNITS_AN_HOUR
from planner.notices import Notices
from planner.tables.header import plain_name
from planner.tables.table import Column, Table
from planner.tables.values import whole_number
from planner.text import counted, quoted

FIELDS = (
    *("from", "to", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)
LEAST_FIELDS = 5
_OTHER_NAMES = {
    **dict.fromkeys(("ftime", "fftt", "fft", "freeflowtraveltime"), "freeflowtime"),
    "speedlimit": "speed",
    "type": "linktype",
}
_UNIT_NAMES = {"seconds": "s|secs?|seconds?", "minutes": "mins?|minutes?", "hours": "h|hrs?|hours?"}
_METADATA = re.compile(r"<([^>]*)>\s*(\S*)")
_INFINITE = re.compile(r"(?i)\+?(inf(inity)?|1\.#inf0*)")


class Line(NamedTuple):
    row: int
    fields: list[str]


def is_tntp(start: bytes, path: Path) -> bool:
    return path.suffix.lower() == ".tntp" or bool(re.search(rb"(?im)^\s*<NUMBER OF ", start[:4096]))


def header_and_lines(text: str) -> tuple[str, list[Line]]:
    """The last line of text before the data, if any, and the data without its comments."""
    header, lines = "", list[Line]()
    for row, line in enumerate(text.split("\n"), 1):
        fields = line.partition("~")[0].replace(";", " ").split()
        if fields and fields[0][0] == "<":
            continue
        # A header may lack its "~".
        if fields and (lines or fields[0][0].isdigit()):
            lines.append(Line(row, fields))
        elif not lines and line.strip("~; \t"):
            header = line.strip("~; \t")
    return header, lines


def table_of(lines: list[Line], places: Mapping[str, int], label: str) -> Table:
    columns = {name: Column.of([line.fields[at] for line in lines]) for name, at in places.items()}
    return Table([label], ints([0, len(lines)]), ints([n for n, _ in lines]), columns, Findings())


def read_tntp(text: str, label: str, cost: str | None, notices: Notices) -> ArcTable:
    header, lines = header_and_lines(text)
    if not lines:
        raise FeedError(f"{label} has no links. Give the file whose name ends in _net.tntp.")
    places = _places(_field_names(header, len(lines[0].fields)), cost, label)
    _check_lines(lines, max(LEAST_FIELDS, max(places.values()) + 1), label)
    stated = {plain_name(name): value for name, value in _METADATA.findall(text[:100_000])}
    links = _stated(stated, "NUMBER OF LINKS", len(lines), label)
    if links != len(lines):
        raise FeedError(
            f"{label} has {len(lines):,} links, but <NUMBER OF LINKS> says {links:,}. "
            "If the file is not cut short, correct that line."
        )
    arcs = _with_closed_links(table_of(lines, places, label), notices)
    numbers = np.array([whole_number(name) for name in arcs.names])
    if (numbers < 0).any():
        name = arcs.names[int(numbers.argmin())]
        raise FeedError(f"{label}: the node {quoted(name)} is no whole number, as TNTP needs.")
    first_through = _stated(stated, "FIRST THRU NODE", 1, label)
    unit = _stated_time_unit(text[:100_000])
    return replace(
        arcs,
        is_zone=numbers < first_through if first_through > 1 else None,
        rate_period=UNITS_AN_HOUR[unit or "minutes"],
        time_unit=unit,
        allows_zero_bandwidth=True,
    )


def _field_names(header: str, count: int) -> list[str]:
    """Some networks have other columns than the standard ones, and say so in their header."""
    without_units = re.sub(r"\([^)]*\)|\[[^]]*]", "", header)
    for given in (without_units.split("\t"), without_units.split()):
        names = [_OTHER_NAMES.get(name, name) for name in map(plain_name, given) if name]
        if len(names) == count and {"capacity", "freeflowtime"} <= set(names[2:]):
            return names
    return [plain_name(name) for name in FIELDS]


def _places(names: list[str], cost: str | None, label: str) -> dict[str, int]:
    wanted = plain_name(cost or "free_flow_time")
    wanted = _OTHER_NAMES.get(wanted, wanted)
    if wanted not in names[2:]:
        spelt = {plain_name(name): name for name in FIELDS}
        choices = ", ".join(spelt.get(name, name) for name in names[2:])
        raise FeedError(f"{label} has no column {quoted(cost)}. Choose from {choices}.")
    named = {"cost": wanted, "delay": "freeflowtime", "bandwidth": "capacity"}
    return {"from": 0, "to": 1} | {own: names.index(name, 2) for own, name in named.items()}


def _with_closed_links(table: Table, notices: Notices) -> ArcTable:
    """A link of infinite time or cost is closed. It keeps its place among the arcs."""
    columns, is_infinite = dict(table.columns), {}
    for name in ("cost", "delay"):
        column = table[name]
        marks = [bool(_INFINITE.fullmatch(text)) for text in column.distinct]
        is_infinite[name] = column.by_row(np.array(marks))
        if any(marks):
            columns[name] = Column.of([_INFINITE.sub("0", text) for text in column.texts()])
    arcs = arcs_from_table(replace(table, columns=columns), None, notices)
    is_closed = is_infinite["cost"] | is_infinite["delay"]
    if not is_closed.any():
        return arcs
    notices.add(
        "closed_links",
        f"{arcs.label}: {counted(int(is_closed.sum()), 'link')} of infinite time or cost, from "
        f"{arcs.place(int(is_closed.argmax()))} on, will not be used.",
    )
    restored = {
        name: np.where(own, np.inf, arcs.columns[name]) for name, own in is_infinite.items()
    }
    return replace(arcs, columns={**arcs.columns, **restored}, is_closed=is_closed)


def _stated_time_unit(text: str) -> str | None:
    """As in the heading `Free Flow Time (h)`."""
    heading = r"(?i)(?:free[ _]?flow[ _]?(?:travel[ _])?time|ftime|fftt?) ?[(\[]"
    return next(
        (u for u, name in _UNIT_NAMES.items() if re.search(rf"{heading}({name})[)\]]", text)), None
    )


def _check_lines(lines: list[Line], least: int, label: str) -> None:
    for row, fields in lines:
        if len(fields) < least:
            raise FeedError(
                f"{label}, row {row}: a link needs {', '.join(FIELDS[:least])}, "
                f"but this has {len(fields)} fields. Is it the _net.tntp file?"
            )


def _stated(stated: dict[str, str], name: str, default: int, label: str) -> int:
    text = stated.get(plain_name(name), "-1")  # which some files write for "not known"
    value = default if text == "-1" else whole_number(text)
    if value < 0:
        raise FeedError(f"{label}: <{name}> is no whole number. Correct that line.")
    return value


def node_file_beside(file: Path) -> Path | None:
    """For `NAME_net.tntp` or `NAME_network.tntp`, the file that has `node` or `nodes` instead."""
    match = re.fullmatch(r"(?i)(.*[_.-])net(?:work)?(.*\.tntp)", file.name)
    if not match or not file.is_file():
        return None
    wanted = re.compile(f"(?i){re.escape(match[1])}nodes?{re.escape(match[2])}")
    return next((one for one in sorted(file.parent.iterdir()) if wanted.fullmatch(one.name)), None)
