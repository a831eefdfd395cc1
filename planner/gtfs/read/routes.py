"""Reading routes.txt."""

from __future__ import annotations

import re

import numpy as np

from planner.engine.arrays import IntArray, ints
from planner.gtfs.read.agencies import Agencies
from planner.gtfs.read.fields import index_of, texts, with_unique_id
from planner.model.feed import Routes
from planner.model.modes import MODES, mode_of
from planner.model.texts import Texts
from planner.tables.table import Table
from planner.tables.values import whole_number


def read_routes(table: Table, agencies: Agencies) -> tuple[Routes, dict[str, int]]:
    table = with_unique_id(table, "route_id")
    agency = _agency_of_routes(table, agencies)
    return Routes(
        id=texts(table, "route_id"),
        short_name=texts(table, "route_short_name"),
        long_name=texts(table, "route_long_name"),
        color=_colors(table, "route_color"),
        text_color=_colors(table, "route_text_color"),
        agency=Texts.of(agencies.names[number] for number in agency),
        agency_id=Texts.of(agencies.ids[number] for number in agency),
        agency_phone=Texts.of(agencies.phones[number] for number in agency),
        type=table["route_type"].parsed(whole_number),
        mode=_modes(table).astype(np.uint8),
        zone=agencies.zone[agency],
    ), index_of(table, "route_id")


def _agency_of_routes(table: Table, agencies: Agencies) -> IntArray:
    agency = table["agency_id"].looked_up(agencies.index)
    feed = table.file_numbers()
    has_choice = np.diff(agencies.first)[feed] > 1
    unknown = (agency < 0) & (has_choice | ~table["agency_id"].is_blank())
    problem = "agency_id is not in agency.txt; the first agency is used"
    table.report("repaired", unknown, problem, "route_id", "agency_id")
    return ints(np.where(agency < 0, agencies.first[feed], agency))


def _modes(table: Table) -> IntArray:
    def number(text: str) -> int:
        mode = mode_of(whole_number(text))
        return MODES.index(mode) if mode else -1

    modes = table["route_type"].parsed(number)
    table.report("repaired", modes < 0, 'unknown route_type; its mode is "other"', "route_type")
    return ints(np.where(modes < 0, MODES.index("other"), modes))


def _colors(table: Table, name: str) -> Texts:
    given = [text.removeprefix("#").upper() for text in table[name].texts()]
    valid = [text if re.fullmatch("[0-9A-F]{6}", text) else "" for text in given]
    wrong = np.array([one != other for one, other in zip(given, valid, strict=True)], dtype=bool)
    table.report("repaired", wrong, f"{name} is not six hex digits; read as blank", name)
    return Texts.of(valid)
