"""Times applying GTFS-Realtime captures beside an import of their feed.

    python -m benchmarks.live STATIC.zip CAPTURE.pb...

Each round imports the feed into an empty store, and applies the captures to it as just opened.
"""

from __future__ import annotations

import argparse
import os
import statistics
import tempfile
import warnings

import planner
from benchmarks.timing import Table, elapsed

ROUNDS = 9


def measure(feed: str, captures: list[str]) -> dict[str, float]:
    """Seconds on the wall clock, as an import uses several threads."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["PLANNER_HOME"] = home
        seconds = {"import": elapsed(lambda: planner.import_feed(feed, name="timed"))}
        planned, live = planner.load("timed"), []
        seconds["apply"] = elapsed(lambda: live.append(planned.with_realtime(captures)))
        state, stops = live[0].realtime, planned.stops()
        if state is None or state.timestamp is None:
            raise SystemExit("No capture can be read.")
        query = stops[0], stops[-1], state.timestamp
        first = elapsed(lambda: live[0].journeys(*query))
        seconds["apply, and the first query"] = seconds["apply"] + first
        seconds["apply again, as a poll does"] = elapsed(lambda: planned.with_realtime(captures))
        planned.journeys(*query)
        seconds["a later query, live"] = elapsed(lambda: live[0].journeys(*query))
        seconds["a later query, planned"] = elapsed(lambda: planned.journeys(*query))
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("feed", metavar="STATIC.zip")
    parser.add_argument("captures", nargs="+", metavar="CAPTURE.pb")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    # The first round, which loads the modules, is left out.
    rounds = [measure(arguments.feed, arguments.captures) for _ in range(ROUNDS + 1)][1:]
    medians = {name: statistics.median(one[name] for one in rounds) for name in rounds[0]}
    table = Table(f"Live times on {arguments.feed}", "step", "ms", "share of an import")
    for name, seconds in medians.items():
        table.add(name, 1000 * seconds, seconds / medians["import"])


if __name__ == "__main__":
    main()
