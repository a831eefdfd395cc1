"""Punctuality as it is shown in a terminal. Files have every row and column."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from planner.analysis.report.punctuality import least_punctual, with_vehicle_names
from planner.cli.output.frames import Shown, draw_table, minutes, whole
from planner.text import span_of_time

if TYPE_CHECKING:
    import pandas as pd
    from rich.console import Console

    from planner.analysis.punctuality.tables import Punctuality

ROWS_IN_A_SUMMARY = 10

_CALLS: Shown = {
    "route": ("Route", str),
    "name": ("Stop", str),
    "hour": ("Hour", "{:02}:00".format),
    "calls": ("Calls", whole),
    "on_time": ("On time", "{:.1%}".format),
    "cancelled": ("Cancelled", "{:.1%}".format),
    "median_delay": ("Median", minutes),
    "mean_delay": ("Mean", minutes),
    "delay_p90": ("9 in 10", minutes),
}
_CHANGES: Shown = {
    "stop": ("At", str),
    "arrival": ("Due", lambda text: text[:-3]),
    "from": ("From", str),
    "departure": ("Leaves", lambda text: text[:-3]),
    "to": ("To", str),
    "failed": ("Failed", whole),
    "days": ("Days", whole),
}
_TITLES = {
    "route": "The least punctual routes",
    "stop": "The least punctual stops",
    "hour": "By hour",
    "change": "The changes that fail most",
}


def draw_punctuality(
    console: Console, found: Punctuality, tables: Mapping[str, pd.DataFrame]
) -> None:
    """One table is shown whole. Of several, only the worst rows are."""
    overall, is_summary = found.overall, len(tables) > 1
    console.print(f"From {found.source}.")
    console.print(
        f"Of {overall['calls']:,.0f} calls, {overall['on_time']:.1%} were at most "
        f"{span_of_time(found.on_time)} late and {overall['cancelled']:.1%} were cancelled. "
        "Delays are minutes."
    )
    for by, table in tables.items():
        console.print(f"\n{_TITLES[by]}" if is_summary else "", style="bold")
        if by != "change":
            is_cut = is_summary and by != "hour"
            draw_table(
                console, least_punctual(table, ROWS_IN_A_SUMMARY) if is_cut else table, _CALLS
            )
        elif len(table):
            rows = table.head(ROWS_IN_A_SUMMARY) if is_summary else table
            draw_table(console, with_vehicle_names(rows), _CHANGES)
        else:
            console.print("Of the changes whose two trips were observed, none failed.")
    if is_summary:
        console.print("\n--by route, stop or change gives all the rows of one table.", style="dim")
