"""Reading the fares of each feed of a network."""

from __future__ import annotations

from planner.gtfs.read.fares.columns import FARE_COLUMNS
from planner.gtfs.read.fares.source import FareSource, Referenced, UnreadableFares
from planner.gtfs.read.fares.version_1 import read_version_1
from planner.gtfs.read.fares.version_2 import read_version_2
from planner.gtfs.read.files import Files
from planner.model.fares import Fares


def read_fares(files: Files, network: Referenced) -> tuple[Fares, ...]:
    """Those of the feeds that have any price."""
    found = (_read_feed(FareSource(files, feed, network)) for feed in range(len(files.members)))
    return tuple(fares for fares in found if fares and fares.products.currencies)


def _read_feed(source: FareSource) -> Fares | None:
    fares, why = None, "the file is not used without fare_leg_rules.txt or fare_attributes.txt"
    try:
        if len(leg_rules := source.read("fare_leg_rules")):
            fares = read_version_2(source, leg_rules)
            why = "the file is not used: fare_leg_rules.txt gives the fares"
        elif source.has("fare_attributes"):
            fares = read_version_1(source)
            why = "the file is not used without fare_leg_rules.txt"
    except UnreadableFares as error:
        why = f"the feed's fares are not used, as {error} cannot be read"
        source.files.findings.add("skipped", str(error), "without it, no fare of the feed is used")
    source.report_unread(FARE_COLUMNS, why)
    return fares
