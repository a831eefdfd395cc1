"""A partridge feed, with its views and edits, as a source."""

from __future__ import annotations

import zipfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from planner.gtfs.read.fares.columns import FARE_COLUMNS
from planner.gtfs.read.files import COLUMNS
from planner.gtfs.sources.source import PartridgeFeed, Source

TIME_COLUMNS = ("arrival_time", "departure_time", "start_time", "end_time")


def partridge_source(feed: PartridgeFeed) -> Source:
    def save(target: Path) -> None:
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
            for name, frame in _frames(feed).items():
                packed.writestr(f"{name}.txt", _as_text(frame).to_csv(index=False))

    return Source("partridge", "the partridge feed", "partridge", "", save)


def _frames(feed: PartridgeFeed) -> dict[str, pd.DataFrame]:
    frames = {name: _without_geometry(feed.get(f"{name}.txt")) for name in COLUMNS}
    read_unfiltered = _file_reader(feed)
    _restore_stations(frames, read_unfiltered)
    # partridge drops the fare rules that leave a field blank, and the fares that have no rule.
    frames |= {name: read_unfiltered(f"{name}.txt") for name in FARE_COLUMNS}
    if frames["agency"].empty:
        frames["agency"] = read_unfiltered("agency.txt")
    return {name: frame for name, frame in frames.items() if not frame.empty}


def _file_reader(feed: PartridgeFeed) -> Callable[[str], pd.DataFrame]:
    """`load_feed` stacks views, each reading through the one below; the lowest reads the files."""
    read = getattr(feed, "_read", feed.get)
    below = getattr(read, "__self__", feed)
    return read if below is feed else _file_reader(below)


def _restore_stations(
    frames: dict[str, pd.DataFrame], read_unfiltered: Callable[[str], pd.DataFrame]
) -> None:
    """partridge drops the stops that no trip calls at. Put back stations and their transfers."""
    kept, stops = frames["stops"], read_unfiltered("stops.txt")
    ids = set(kept["stop_id"])
    if "parent_station" in stops:
        ids |= set(stops.loc[stops["stop_id"].isin(ids), "parent_station"].dropna())
        for _ in ("platforms and entrances", "boarding areas"):
            ids |= set(stops.loc[stops["parent_station"].isin(ids), "stop_id"])
    restored = ids - set(kept["stop_id"])
    frames["stops"] = pd.concat([kept, stops[stops["stop_id"].isin(restored)]])
    ends = ["from_stop_id", "to_stop_id"]
    rules = read_unfiltered("transfers.txt")
    if not rules.empty:
        named = rules.reindex(columns=ends)
        was_pruned = (named.isin(restored) | named.isna()).any(axis=1)
        rules = rules[was_pruned & (named.isin(ids) | named.isna()).all(axis=1)]
        frames["transfers"] = pd.concat([rules, frames["transfers"]]).drop_duplicates()
    if not frames["pathways"].empty:
        frames["pathways"] = frames["pathways"][frames["pathways"][ends].isin(ids).all(axis=1)]


def _without_geometry(frame: pd.DataFrame) -> pd.DataFrame:
    """`load_geo_feed` turns positions into geometry."""
    if "geometry" not in frame:
        return frame
    if "stop_id" in frame:
        points = frame["geometry"]
        positions = {"stop_lat": [p.y for p in points], "stop_lon": [p.x for p in points]}
        return pd.DataFrame(frame.drop(columns="geometry")).assign(**positions)
    rows = [
        (shape, lat, lon, sequence)
        for shape, line in zip(frame["shape_id"], frame["geometry"], strict=True)
        for sequence, (lon, lat) in enumerate(line.coords)
    ]
    return pd.DataFrame(rows, columns=COLUMNS["shapes"].required.split())


def _as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """partridge holds times as seconds."""
    times = [c for c in TIME_COLUMNS if c in frame and pd.api.types.is_numeric_dtype(frame[c])]
    clocks = {
        c: frame[c].map({t: _clock(int(t)) for t in frame[c].dropna().unique()}) for c in times
    }
    return frame.assign(**clocks)


def _clock(seconds: int) -> str:
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
