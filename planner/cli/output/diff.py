"""The changes between two feeds, as text."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

import pandas as pd

from planner.cli.output.frames import records
from planner.cli.output.writer import plain_table
from planner.model.info import FeedInfo
from planner.text import counted, distance, position, printable, short_list

if TYPE_CHECKING:
    from rich.console import Console

ROWS_SHOWN = 15  # of each kind of change
STOP_NAMES_WIDTH = 50

Row = dict[str, Any]


def _name(row: Row) -> str:
    return str(row["name_after"] or row["name_before"])


def _sides(row: Row, name: str, show: Callable[[Any], str]) -> str:
    """`old → new`, or the one value where there is no other."""
    values = (row[f"{name}_{side}"] for side in ("before", "after"))
    return " → ".join(dict.fromkeys(show(value) for value in values if value is not None))


def _clock(time: str) -> str:
    """25:38:00 as 01:38+1."""
    hours, minutes, _ = time.split(":")
    days, hour = divmod(int(hours), 24)
    return f"{hour:02}:{minutes}" + (f"+{days}" if days else "")


def _service(row: Row) -> list[str]:
    spans = (
        f"{_clock(row[f'first_{side}'])}–{_clock(row[f'last_{side}'])}"
        for side in ("before", "after")
        if row[f"first_{side}"]
    )
    trips, hours = _sides(row, "trips", "{:,}".format), _sides(row, "hours", "{:,.1f}".format)
    return [trips, hours, " → ".join(dict.fromkeys(spans))]


def _route_service(row: Row) -> list[str]:
    return [_name(row), *_service(row)]


def _rerouted(row: Row) -> list[str]:
    lists: Iterable[list[str]] = (
        row[name].split("; ") if row[name] else [] for name in ("stops_added", "stops_removed")
    )
    return [_name(row), *(short_list(names, STOP_NAMES_WIDTH) for names in lists)]


def _stop(row: Row) -> list[str]:
    return [_sides(row, "id", str), _name(row), position(row["lat"], row["lon"])]


def _renamed(row: Row) -> list[str]:
    return [_sides(row, "id", str), row["name_before"], row["name_after"]]


def _moved(row: Row) -> list[str]:
    return [_sides(row, "id", str), _name(row), distance(row["metres"])]


_SERVICE = ("Route", "Trips", "Hours", "Span")
# By kind and change: the words after "3 routes", the headings, and the cells of a row.
_SECTIONS: dict[tuple[str, str], tuple[str, tuple[str, ...], Callable[[Row], list[str]]]] = {
    ("route", "added"): ("added", _SERVICE, _route_service),
    ("route", "removed"): ("removed", _SERVICE, _route_service),
    ("route", "renamed"): ("renamed", ("Id", "From", "To"), _renamed),
    ("route", "rerouted"): ("with other stops", ("Route", "Gains", "Loses"), _rerouted),
    ("route", "service"): ("with other service", _SERVICE, _route_service),
    ("route", "retimed"): ("with the same service at other times", _SERVICE, _route_service),
    ("stop", "added"): ("added", ("Id", "Stop", "Position"), _stop),
    ("stop", "removed"): ("removed", ("Id", "Stop", "Position"), _stop),
    ("stop", "renamed"): ("renamed", ("Id", "From", "To"), _renamed),
    ("stop", "moved"): ("moved", ("Id", "Stop", "By"), _moved),
}


def draw_diff(before: FeedInfo, after: FeedInfo, console: Console, frame: pd.DataFrame) -> None:
    _draw_totals(console, before, after, records(frame[:1])[0])
    is_cut = False
    for (kind, change), (words, headings, cells) in _SECTIONS.items():
        own = frame[(frame["kind"] == kind) & (frame["change"] == change)]
        if len(own):
            console.print(f"\n{counted(len(own), kind)} {words}", style="bold")
            console.print(plain_table(headings, map(cells, records(_largest(own, change)))))
        if len(own) > ROWS_SHOWN:
            console.print(f"and {len(own) - ROWS_SHOWN:,} more")
            is_cut = True
    new_ids = frame[frame["change"] == "new_id"]["kind"].value_counts()
    if len(new_ids):
        counts = " and ".join(counted(count, str(kind)) for kind, count in new_ids.items())
        console.print(f"\nThe id changed for {counts}.")
    if is_cut or len(new_ids):
        console.print("\n" * (not len(new_ids)) + "--output FILE.csv lists every change.")
    if len(frame) == 1:
        console.print("\nNo stop or route differs, nor the service on these dates.")


def _largest(rows: pd.DataFrame, change: str) -> pd.DataFrame:
    if change == "moved":
        return rows.nlargest(ROWS_SHOWN, "metres")
    size = (rows["hours_after"].fillna(0) - rows["hours_before"].fillna(0)).abs()
    return rows.loc[size.nlargest(ROWS_SHOWN).index]


def _draw_totals(console: Console, before: FeedInfo, after: FeedInfo, total: Row) -> None:
    console.print(printable(f"{before.name} → {after.name}"), style="bold")
    periods = (f"{info.first_date} to {info.last_date}" for info in (before, after))
    facts = {
        "Dates": " → ".join(dict.fromkeys(periods)),
        "Compared": _sides(total, "date", lambda day: f"{date.fromisoformat(day):%A %Y-%m-%d}"),
        **dict(zip(_SERVICE[1:], _service(total), strict=True)),
    }
    table = plain_table(("", ""), [(f"  {name}", fact) for name, fact in facts.items()])
    table.show_header = False
    console.print(table)
