"""Parsing a table's columns of text into arcs."""

from __future__ import annotations

import re
import unicodedata
from functools import partial

import numpy as np
import pyarrow.compute as pc

from planner.engine.arrays import FloatArray, IntArray, first_of, ints
from planner.engine.earliest.window_graph import Windows
from planner.errors import FeedError
from planner.networks.arcs import MEASURES, ArcTable, place_of
from planner.networks.windows import read_windows
from planner.notices import Notices
from planner.tables.arrow import int_array, text_array, to_numpy
from planner.tables.header import plain_name
from planner.tables.table import Column, Table
from planner.tables.user_tables import finite_numbers, refuse_row
from planner.text import quoted

TIME_COLUMNS = ("departures", "departure", "windows", "window")
WANTED = ("from", "to", *MEASURES, *TIME_COLUMNS)


def arcs_from_table(table: Table, cost: str | None, notices: Notices) -> ArcTable:
    label = table.files[0]
    for name in ("from", "to"):
        if (blank := table[name].is_blank()).any():
            refuse_row(
                table, int(blank.argmax()), f"{name} is blank. Every arc needs both its nodes."
            )
    departures, windows = times_of(table)
    if windows is None and "window" in table.columns:
        problem = "has a column window, which is not read. For time windows, name it windows."
        notices.add("unread_column", f"{label} {problem}")
    columns = {name: name for name in MEASURES if name in table.columns}
    if cost:
        given = [name for name in table.columns if plain_name(name) == plain_name(cost)]
        if not given:
            raise FeedError(f"{label} has no column {quoted(cost)} to take as the cost.")
        columns["cost"] = given[0]
    names, tail, head = number_nodes(Column.joined([table["from"], table["to"]]))
    _note_similar_names(label, names, notices)
    return ArcTable(
        label=label,
        names=names,
        tail=tail,
        head=head,
        columns={name: finite_numbers(table, own, table[own]) for name, own in columns.items()},
        place=partial(place_of, "row", table.rows),
        departures=departures,
        windows=windows,
        blank_departure=_first_blank(table["departures"]) if departures else None,
    )


def _first_blank(column: Column) -> int | None:
    is_blank = column.is_blank()
    return int(is_blank.argmax()) if is_blank.any() else None


def times_of(table: Table) -> tuple[tuple[IntArray, FloatArray] | None, Windows | None]:
    """Each row's departures and windows, where the table has such a column."""
    label = table.files[0]
    if "departure" in table.columns and "departures" not in table.columns:
        raise FeedError(f"{label} has a column departure. For a timetable, name it departures.")
    departures = _departures(table) if "departures" in table.columns else None
    if "windows" not in table.columns:
        return departures, None
    return departures, read_windows(
        table["windows"].texts(), departures, partial(refuse_row, table)
    )


def node_numbers(table: Table, column: str, arcs: ArcTable) -> IntArray:
    """The node that each row names, or an error for the first unknown one."""
    nodes = table[column].looked_up({name: node for node, name in enumerate(arcs.names)})
    if (nodes < 0).any():
        at = int(nodes.argmin())
        problem = f"{arcs.label} has no node {quoted(table[column][at])}. Check its spelling."
        refuse_row(table, at, problem)
    return nodes


def number_nodes(ends: Column) -> tuple[list[str], IntArray, IntArray]:
    """From all tails and then all heads: the names in order of appearance, the tails, the heads."""
    in_order = ends.codes.reshape(2, -1).T.ravel()
    codes, first = np.unique(in_order, return_index=True)
    codes = codes[np.argsort(first)]
    number = np.zeros(len(ends.values), dtype=np.int32)
    number[codes] = np.arange(len(codes))
    tail, head = number[ends.codes].reshape(2, -1)
    return [ends.distinct[code] for code in codes.tolist()], tail, head


def _note_similar_names(label: str, names: list[str], notices: Notices) -> None:
    """Names such as `Mill` and `MILL`, or `7` and `7.0`, were probably meant as one node."""
    if (joined := "".join(names)).isascii() and joined.isdigit():
        return  # as in most big networks
    seen: dict[str, str] = {}
    for name in names:
        key = unicodedata.normalize("NFKC", name)
        key = key.casefold() if len(key) > 2 else key  # labels such as d and D differ on purpose
        key = re.sub(r"\.0*$", "", key) if "." in key else key
        if seen.setdefault(key, name) != name:
            notices.add(
                "similar_node_names",
                f"{label} has both {quoted(seen[key])} and {quoted(name)}, which are taken as two "
                "nodes. If they are one, spell it the same throughout.",
            )
            return


def _departures(table: Table) -> tuple[IntArray, FloatArray]:
    """Times are separated by spaces, or are a Python list as in a saved DataFrame."""
    lists = [_spaced(text) for text in table["departures"].distinct]
    # With no space in any list, "10,20" is as likely two times as one.
    if not any(" " in text.strip() for text in table["departures"].distinct):
        has_comma = table["departures"].by_row(np.array(["," in text for text in lists]))
        if has_comma.any():
            at = int(has_comma.argmax())
            problem = (
                "is ambiguous. Separate departures by spaces, and write decimals with a point."
            )
            refuse_row(table, at, f"departures {quoted(table['departures'][at])} {problem}")
    words = pc.utf8_split_whitespace(text_array([text.strip() for text in lists]))
    words = words.take(int_array(table["departures"].codes))
    coded = pc.list_flatten(words).dictionary_encode()
    owner = np.repeat(ints(np.arange(len(table))), to_numpy(pc.list_value_length(words)))
    column = Column(to_numpy(coded.indices), coded.dictionary)
    is_time = ~column.is_blank()
    times = finite_numbers(
        table, "the departure", Column(column.codes[is_time], column.values), owner[is_time]
    )
    return first_of(owner[is_time], len(table)), times


def _spaced(text: str) -> str:
    is_bracketed = text.startswith(("[", "("))
    return re.sub(r"[,\[\]();|]" if is_bracketed else r", |[;|]|,$", " ", text)
