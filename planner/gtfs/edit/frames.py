"""A feed's own files as DataFrames of text, with every column, for cutting and editing."""

from __future__ import annotations

import tempfile
import zipfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from datetime import date
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from planner.errors import FeedError
from planner.findings import Findings
from planner.gtfs.edit.fares import for_merging
from planner.gtfs.edit.scratch import needing_scratch_space
from planner.gtfs.read.archive import Archive
from planner.gtfs.read.files import COLUMNS, Files, Member
from planner.gtfs.sources import Source
from planner.gtfs.sources.packing import unwrap
from planner.tables import values
from planner.tables.decoding import Encoding, read_blocks
from planner.tables.header import EVERY_OTHER, plain_name
from planner.tables.reader import read_table
from planner.tables.table import Column, Table

Frames: TypeAlias = dict[str, pd.DataFrame]  # by file, without ".txt"

_TIMES = ("arrival_time", "departure_time", "start_time", "end_time")
_DATES = ("start_date", "end_date", "date")
_DECIMALS = (
    "stop_lat",
    "stop_lon",
    "shape_pt_lat",
    "shape_pt_lon",
    "shape_dist_traveled",
    "length",
)
_SPELLING = {plain_name(name): name for name in COLUMNS}


class Agency(NamedTuple):
    id: str
    name: str


def agencies_in(frames: Frames) -> list[Agency]:
    columns = ["agency_id", "agency_name"]
    table = frames["agency"].astype(object).reindex(columns=columns, fill_value="")
    return [Agency(*row) for row in table.itertuples(index=False)]


def row_counts(frames: Frames) -> dict[str, int]:
    """By file name."""
    return {f"{name}.txt": len(frame) for name, frame in sorted(frames.items())}


def clock_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" if seconds >= 0 else ""


def read_frames(sources: Sequence[Source], names: Sequence[str]) -> Frames:
    """Times, dates and decimals are spelled as GTFS has them. Several feeds become one."""
    parts: dict[str, list[pd.DataFrame]] = {}
    with (
        needing_scratch_space(),
        tempfile.TemporaryDirectory(prefix="planner-") as folder,
        ExitStack() as stack,
    ):
        members = []
        for number, (source, name) in enumerate(zip(sources, names, strict=True)):
            source.save(path := Path(folder, f"{number}.zip"))
            unwrap(path, source.label)
            archive = stack.enter_context(closing(Archive(path, source.label)))
            members.append(Member(name, archive, source.encoding))
        encodings = Files(members, lambda *_: None).encodings
        feeds = list(map(_member_frames, (member.archive for member in members), encodings))
    if len(feeds) > 1:
        feeds = for_merging(list(map(_prefixed, feeds, names)))
    for frames in feeds:
        for file, frame in frames.items():
            parts.setdefault(file, []).append(frame)
    frames = {file: joined(*own) for file, own in parts.items()}
    if len(sources) > 1 and frames["agency"]["agency_timezone"].nunique() > 1:
        raise FeedError(
            "These feeds have different time zones, which one GTFS feed cannot have. "
            "Make an extract or a scenario of one feed at a time."
        )
    return frames


def joined(*frames: pd.DataFrame) -> pd.DataFrame:
    if len(frames) == 1:
        return frames[0]
    return pd.concat([frame.astype(object) for frame in frames], ignore_index=True).fillna("")


def append_rows(frames: Frames, name: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    if rows:
        added = pd.DataFrame(rows, columns=columns.split()).astype(str)
        frames[name] = joined(frames[name], added) if name in frames else added


def has_trips(frames: Frames) -> bool:
    return len(frames["trips"]) > 0


def _member_frames(archive: Archive, encoding: Encoding) -> Frames:
    tables = {}
    for given in archive.tables():
        name = _SPELLING.get(plain_name(given), given)
        required, optional = (part.split() for part in COLUMNS.get(name, ("", "")))
        try:
            with archive.open(name) as stream:
                wanted = [*required, *optional, EVERY_OTHER]
                tables[name] = read_table(
                    read_blocks(stream), name, wanted, required, Findings(), encoding
                )
        except FeedError:
            continue  # it is no table, or the import would have failed; `check` names it as unused
    dated = [
        (tables[n], column)
        for n in ("calendar", "calendar_dates")
        if n in tables
        for column in _DATES
    ]
    day_first = values.day_first_files(*dated)
    return {
        name: _frame(table, day_first, name in COLUMNS)
        for name, table in tables.items()
        if len(table)
    }


def _frame(table: Table, day_first: list[bool], is_known: bool) -> pd.DataFrame:
    columns = {}
    for name, column in table.columns.items():
        if is_known and name in _TIMES:
            column = _respelled(column.parsed(values.clock_seconds), clock_text)
        elif is_known and name in _DATES:
            days = values.dates(table, name, day_first)
            column = _respelled(
                days, lambda day: f"{date.fromordinal(day):%Y%m%d}" if day > 0 else ""
            )
        elif is_known and name in _DECIMALS and any("," in text for text in column.distinct):
            column = _respelled(values.numbers(column), lambda x: "" if np.isnan(x) else repr(x))
        texts = pd.Index(column.distinct, dtype=object)
        codes, distinct = pd.factorize(texts)
        columns[name.lower().replace(" ", "_")] = pd.Categorical.from_codes(
            codes[column.codes], distinct
        )
    return pd.DataFrame(columns)


def _respelled(numbers: np.ndarray, spell: Callable[..., str]) -> Column:
    distinct, codes = np.unique(numbers, return_inverse=True)
    spelled = Column.of([spell(number) for number in distinct.tolist()])
    return Column(spelled.codes[codes], spelled.values)


def _prefixed(frames: Frames, name: str) -> Frames:
    """In a merged feed, ids must not clash, and each route must name its agency."""
    agency = (
        frames["agency"]
        .astype(object)
        .reindex(columns=frames["agency"].columns.union(["agency_id"]), fill_value="")
    )
    first = agency["agency_id"].iloc[0] or "agency"
    frames = frames | {"agency": agency.assign(agency_id=agency["agency_id"].replace("", first))}
    given = frames["routes"].get("agency_id", pd.Series("", frames["routes"].index)).astype(object)
    frames["routes"] = frames["routes"].assign(agency_id=given.replace("", first))
    for frame in frames.values():
        for column in frame.columns:
            if column == "parent_station" or (column.endswith("_id") and column != "direction_id"):
                frame[column] = frame[column].map(lambda text: text and f"{name}:{text}")
    return frames


def write_frames(frames: Frames, target: Path) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as packed:
        for name, frame in frames.items():
            if len(frame):
                with packed.open(f"{name}.txt", "w", force_zip64=len(frame) > 5_000_000) as stream:
                    frame.to_csv(stream, index=False, encoding="utf-8", lineterminator="\n")
