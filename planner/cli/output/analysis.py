"""The planning results as they are shown in a terminal. Files have every column."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

import pandas as pd

from planner.cli.output.frames import (
    MOST_ROWS_IN_A_TABLE,
    Shown,
    draw_table,
    minutes,
    number,
    percent,
    whole,
)
from planner.model.money import digits_of
from planner.places.finder import PlaceFinder
from planner.text import counted, printable

if TYPE_CHECKING:
    from rich.console import Console

ORIGINS_SHOWN = 10


def _clock(text: str) -> str:
    return text[:-3]


_SERVICE: Shown = {
    "direction": ("Dir", whole),
    "band": ("Band", lambda text: str(text)),
    "trips": ("Trips", whole),
    "first": ("First", _clock),
    "last": ("Last", _clock),
    "mean_headway": ("Every", minutes),
    "expected_wait": ("Wait", minutes),
}


def _service(console: Console, frame: pd.DataFrame, shown: Shown) -> None:
    day = date.fromisoformat(frame["date"].iloc[0])
    console.print(f"Service of {day:%A %Y-%m-%d}. Headways and waits are minutes.\n")
    draw_table(
        console, frame.drop(columns="band") if frame["band"].iloc[0] == "all day" else frame, shown
    )


def routes(console: Console, frame: pd.DataFrame) -> None:
    totals: Shown = {
        "service_km": ("km", whole),
        "service_hours": ("Hours", whole),
        "speed_kmh": ("km/h", whole),
        "peak_vehicles": ("Peak", whole),
    }
    is_shared = frame.groupby("route")["route_id"].transform("nunique") > 1
    names = frame["route"].mask(is_shared, frame["route"] + " (" + frame["route_id"] + ")")
    _service(console, frame.assign(route=names), {"route": ("Route", str), **_SERVICE, **totals})


def stops(console: Console, frame: pd.DataFrame) -> None:
    _service(console, frame, {"stop_id": ("Id", str), "name": ("Name", str), **_SERVICE})


def service_changes(console: Console, frame: pd.DataFrame) -> None:
    shown: dict[str, Any] = {"route": ("Route", str)}
    headings = {
        "trips": "Trips",
        "service_hours": "Hours",
        "service_km": "km",
        "peak_vehicles": "Peak",
    }
    for name, heading in headings.items():
        shown[f"{name}_before"] = heading, whole
        shown[f"{name}_change"] = "±", lambda change: f"{round(change):+,}"
    console.print("One day's service before the change, and how much it changes.\n")
    draw_table(console, frame, shown)


def journey_stats(console: Console, views: Mapping[str, pd.DataFrame], places: PlaceFinder) -> None:
    pairs = dict.fromkeys(
        pair for f in views.values() for pair in zip(f["from_id"], f["to_id"], strict=True)
    )
    for start, end in pairs:
        console.print(
            printable(f"{places.find(start).stop.name} → {places.find(end).stop.name}"),
            style="bold",
        )
        for view, frame in views.items():
            own = frame[(frame["from_id"] == start) & (frame["to_id"] == end)]
            _VIEWS[view](console, own)
            console.print()


def _summary(console: Console, frame: pd.DataFrame) -> None:
    journeys = counted(frame["count"].iloc[0], "journey")
    console.print(f"{journeys}. Times are minutes; arrival is after the time asked.\n")
    fares, frame = frame[frame["measure"] == "fare"], frame[frame["measure"] != "fare"]
    unit = frame["measure"].map(lambda name: 1 if name in ("walk_metres", "transfers") else 60)
    names = {"mean": "Mean", "variance": "Variance", "min": "Min", "p25": "25%", "p50": "50%"}
    names |= {"p75": "75%", "p90": "90%", "max": "Max", "range": "Range"}
    scaled = frame.assign(**{n: frame[n] / unit ** (1 + (n == "variance")) for n in names})
    texts = [_figures(scaled, list(names), 1)]
    for currency in fares["currency"].dropna() if len(fares) else ():
        texts.append(
            _figures(fares, list(names), digits_of(currency)).assign(measure=f"fare, {currency}")
        )
    shown: dict[str, Any] = {n: (heading, format) for n, heading in names.items()}
    draw_table(console, pd.concat(texts), {"measure": ("", str), **shown})


def _figures(frame: pd.DataFrame, names: list[str], digits: int) -> pd.DataFrame:
    written = {n: frame[n].map(f"{{:,.{digits}f}}".format, na_action="ignore") for n in names}
    return frame.assign(**written)


def _lines(console: Console, frame: pd.DataFrame) -> None:
    shares: Shown = {"share": ("Of journeys", percent), "riding_share": ("Of riding time", percent)}
    draw_table(console, frame, {"route": ("Line", str), "mode": ("Mode", str), **shares})


def _split(console: Console, frame: pd.DataFrame) -> None:
    draw_table(
        console,
        frame,
        {"part": ("Time", str), "mean": ("Minutes", minutes), "share": ("Share", percent)},
    )


def _day(console: Console, frame: pd.DataFrame) -> None:
    longest = max(frame["median"].quantile(0.75) * 1.5, 1) if frame["median"].notna().any() else 1
    bars = [
        "" if pd.isna(value) else "▇" * round(30 * min(value / longest, 1))
        for value in frame["median"]
    ]
    shown: dict[str, Any] = {
        name: (name.capitalize(), minutes) for name in ("min", "median", "max")
    }
    heading = "Minutes to arrive, with the first wait"
    draw_table(
        console, frame.assign(bar=bars), {"hour": ("Hour", str), **shown, "bar": (heading, str)}
    )


_VIEWS = {"summary": _summary, "lines": _lines, "split": _split, "day": _day}


def matrix(console: Console, frame: pd.DataFrame) -> None:
    times: dict[str, Any] = {
        n: (n.removeprefix("travel_time").strip("_") or "Minutes", minutes)
        for n in frame.columns
        if n.startswith("travel_time")
    }
    parts = {
        "access": "Walk",
        "wait": "Wait",
        "ride": "Ride",
        "transfer": "Change",
        "egress": "Walk",
    }
    times |= {f"{part}_time": (heading, minutes) for part, heading in parts.items()}
    times |= {"routes": ("Routes", str), "fare": ("Fare", format)}
    if "fare" in frame:
        frame = frame.head(MOST_ROWS_IN_A_TABLE + 1)
        fares = zip(frame["fare"], frame["currency"], strict=True)
        frame = frame.assign(
            fare=["" if pd.isna(a) else f"{a:,.{digits_of(code)}f} {code}" for a, code in fares]
        )
    draw_table(console, frame, {"from_id": ("From", str), "to_id": ("To", str), **times})


def isochrones(console: Console, frame: pd.DataFrame) -> None:
    draw_table(
        console,
        frame,
        {
            "id": ("Origin", str),
            "cutoff": ("Minutes", minutes),
            "area_km2": ("km²", lambda a: f"{a:,.2f}"),
        },
    )
    console.print("\n--output FILE.geojson writes the polygons.")


def _by_group(console: Console, frame: pd.DataFrame, shown: Shown) -> None:
    for index, (measure, rows) in enumerate(frame.groupby("measure", sort=False)):
        is_time = measure == "travel_time"
        title = "Minutes to a destination" if is_time else printable(f"{measure} reached")
        console.print("\n" * bool(index) + f"{title}, per resident", style="bold")
        amounts = {
            name: (heading, minutes if is_time else whole)
            for name, (heading, _) in shown.items()
            if name.startswith(("mean", "p1", "p5", "p9"))
        }
        draw_table(
            console,
            rows,
            {"group": ("Group", str), "population": ("People", whole), **shown, **amounts},
        )
        if is_time and rows[list(_BY_REACH)[1:]].to_numpy().any():
            console.print(
                "\nThose means count a destination out of reach as --max-time. These do not:"
            )
            draw_table(console, rows, {"group": ("Group", str), **_BY_REACH})
    console.print("\n--format csv has every figure, and --view origins each origin.")


def _ratio(value: float) -> str:
    return f"{value:.2f}"


def _signed(seconds: float) -> str:
    return f"{seconds / 60:+,.1f}"


_BY_REACH: Shown = {
    "change_where_reached": ("Change on trips\npossible on both sides", _signed),
    "people_newly_reaching": ("People who reach\nnew places", whole),
    "people_no_longer_reaching": ("People who\nlose some", whole),
}
_ACCESS_BY_GROUP: Shown = {
    "mean": ("Mean", whole),
    "p10": ("10%", whole),
    "p50": ("50%", whole),
    "p90": ("90%", whole),
    "people_with_none": ("With none", whole),
    "gini": ("Gini", _ratio),
    "palma": ("Palma", _ratio),
}
_CHANGES_BY_GROUP: Shown = {
    "mean_before": ("Before", whole),
    "mean_after": ("After", whole),
    "people_gaining": ("Gain", whole),
    "people_losing": ("Lose", whole),
    "gini_before": ("Gini\nbefore", _ratio),
    "gini_after": ("Gini\nafter", _ratio),
    "palma_before": ("Palma\nbefore", _ratio),
    "palma_after": ("Palma\nafter", _ratio),
}


def access(console: Console, frame: pd.DataFrame) -> None:
    if "id" not in frame:
        _by_group(console, frame, _ACCESS_BY_GROUP)
        return
    counts: dict[str, Any] = {
        n: (printable(n), number)
        for n in frame.columns[list(frame).index("lon") + 1 :]
        if re.search(r"_\d+[ms](_p\d+)?$", n)
    }
    place: Shown = {"lat": ("Lat", "{:.4f}".format), "lon": ("Lon", "{:.4f}".format)}
    draw_table(
        console,
        frame,
        {"id": ("Id", str), **({"name": ("Name", str)} if "name" in frame else place), **counts},
    )


def comparison(console: Console, frame: pd.DataFrame) -> None:
    if "outcome" not in frame:
        _by_group(console, frame, _CHANGES_BY_GROUP)
        return
    counts, is_by_pair = frame["outcome"].value_counts(), "from_id" in frame
    what = "pairs that differ" if is_by_pair else "origins"
    same = f", and {counts.get('same', 0):,} change by less than the threshold"
    gain, lose = counts.get("gains", 0), counts.get("loses", 0)
    console.print(f"Of {len(frame):,} {what}, {gain:,} gain, {lose:,} lose{same}.")
    shown: Shown = {
        "from_id": ("From", str),
        "to_id": ("To", str),
        "id": ("Origin", str),
        "name": ("Name", str),
        **{
            f"{mean}{side}": (side.capitalize(), minutes)
            for mean in ("", "mean_")
            for side in ("before", "after")
        },
        "change": ("Change", _signed),
        "reached_before": ("Reached", number),
        "reached_after": ("Now", number),
    }
    for outcome, title in (("gains", "Gain most"), ("loses", "Lose most")):
        own = frame[frame["outcome"] == outcome].sort_values(
            "change", ascending=outcome == "gains", na_position="first"
        )
        if len(own):
            console.print(
                f"\n{title} (minutes{'' if is_by_pair else ' to a destination, on average'})",
                style="bold",
            )
            draw_table(console, own.head(ORIGINS_SHOWN), shown)


def _people(count: float) -> str:
    return f"{count:,.1f}".removesuffix(".0")


def loads(console: Console, frame: pd.DataFrame) -> None:
    texts = {"route": "Route", "mode": "Mode", "stop_id": "Id", "name": "Name"}
    kind = "id" if "served" in frame else "name"
    texts |= {f"from_{kind}": "From", f"to_{kind}": "To"}
    counts = {"boardings": "Boardings", "alightings": "Alightings", "passenger_km": "Passenger km"}
    counts |= {"max_load": "Highest load", "load": "Load", "vehicles": "Vehicles"}
    shown: Shown = {
        **{name: (heading, str) for name, heading in texts.items()},
        **{name: (heading, whole) for name, heading in counts.items()},
        **{name: (name.capitalize(), _people) for name in ("trips", "served", "walked")},
        "travel_time": ("Minutes", minutes),
        "transfers": ("Changes", _ratio),
        **dict.fromkeys(("load_factor", "max_load_factor"), ("Full", percent)),
    }
    draw_table(console, frame, shown)


def extract(console: Console, frame: pd.DataFrame) -> None:
    draw_table(
        console,
        frame,
        {"file": ("File", str), "rows": ("Rows", whole), "rows_before": ("Before", whole)},
    )
