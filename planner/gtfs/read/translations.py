"""Reading the names of stops from translations.txt."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from planner.engine.arrays import Mask
from planner.model.feed import Stops
from planner.tables.header import plain_name
from planner.tables.table import Table


def read_translations(
    table: Table, stops: Stops, stop_ids: dict[str, int], prefixes: list[str]
) -> list[tuple[str, int]]:
    """Each translated name, with its stop. `prefixes` are those of each feed's ids.

    A row names its stop by `record_id`, or all stops of a name by `field_value`. Google's earlier
    format of the file has that name in `trans_id`, and does not say which field it translates.
    """
    is_stop_name = _equals(table, "table_name", "stops") & _equals(table, "field_name", "stop_name")
    by_name = defaultdict(list)
    for stop, name in enumerate(stops.name if len(table) else ()):
        by_name[name].append(stop)
    columns = ("translation", "record_id", "field_value", "trans_id")
    rows = zip(*(table[name].texts() for name in columns), table.file_numbers(), strict=True)
    found, is_used = [], np.zeros(len(table), dtype=bool)
    for row, (translation, record_id, field_value, trans_id, feed) in enumerate(rows):
        if not translation or not (is_stop_name[row] or trans_id):
            continue
        if record_id in stop_ids:
            own = [stop_ids[record_id]]
        else:
            namesakes = by_name.get(field_value or trans_id.removeprefix(prefixes[feed]), [])
            own = [stop for stop in namesakes if stops.id[stop].startswith(prefixes[feed])]
        found += [(translation, stop) for stop in own]
        is_used[row] = bool(own)
    problem = "the translation is blank, or its stop is not in stops.txt"
    table.report("unused", is_stop_name & ~is_used, problem, "record_id", "field_value")
    problem = "only the translations of stop names are used"
    table.report("unused", ~is_stop_name & ~is_used, problem, "translation")
    return found


def _equals(table: Table, name: str, value: str) -> Mask:
    wanted = plain_name(value)
    return table[name].parsed(lambda text: plain_name(text.removesuffix(".txt")) == wanted) > 0
