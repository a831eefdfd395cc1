"""Reading the kinds of field that several GTFS files have: ids, references, texts and enums."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from planner.engine.arrays import IntArray
from planner.model.texts import Texts
from planner.tables.arrow import int_array
from planner.tables.table import Table
from planner.tables.values import BLANK, INVALID, whole_number

SKIPPED = -2  # in an index of ids: the row was there, but could not be used
_WORDS = {"true": 1, "false": 0, "yes": 1, "no": 0}


def with_unique_id(table: Table, name: str) -> Table:
    return table.without(table[name].is_blank(), f"no {name}").with_unique(name)


def index_of(table: Table, name: str) -> dict[str, int]:
    return {text: number for number, text in enumerate(table[name].texts())}


def texts(table: Table, name: str) -> Texts:
    column = table[name]
    _, first, utf8 = column.values.take(int_array(column.codes)).buffers()
    ends = np.frombuffer(first, np.int32, len(table) + 1).copy()
    return Texts(ends, np.frombuffer(utf8 or b"", np.uint8, ends[-1]).copy())


def enum_value(text: str) -> int:
    return _WORDS.get(text.lower(), whole_number(text))


def enum_values(table: Table, name: str, most: int, default: int = 0) -> IntArray:
    """By row: a value from 0 to `most`. Blanks become `default`, as do others, with a finding."""
    values = table[name].parsed(enum_value)
    wrong = (values == INVALID) | (values > most)
    table.report("repaired", wrong, f"{name} is not 0 to {most}; read as blank", name)
    values[wrong | (values == BLANK)] = default
    return values


def with_known_ids(table: Table, name: str, index: Mapping[str, int], file: str) -> Table:
    """Without the rows whose id in column `name` is not in `index`, the ids of `file`."""
    numbers = table[name].looked_up(index)
    table.report("skipped", numbers == SKIPPED, f"its row in {file} was skipped", name)
    table.report("skipped", numbers == -1, f"{name} is not in {file}", name)
    return table.where(np.asarray(numbers >= 0))
