"""Times planner beside its peers on any GTFS feeds, and prints tables in Markdown.

    python -m benchmarks FEED.zip[@YYYY-MM-DD] ... [--only journeys matrix ...]

Without a date it takes the busiest. If FEED.osm.pbf lies beside FEED.zip, it is the street map.
"""

from __future__ import annotations

import argparse
import os
import tempfile
import warnings

from benchmarks import fares, journeys, matrix, planning, processes, streets
from benchmarks.workload import workload

PARTS = {
    "journeys": journeys.measure,
    "options": journeys.measure_options,
    "fares": fares.measure,
    "process": processes.measure_queries,
    "import": processes.measure_imports,
    "matrix": matrix.measure_peers,
    "window": matrix.measure_windows,
    "planning": planning.measure,
    "streets": streets.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("feeds", nargs="+", metavar="FEED[@DATE]")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--pairs", type=int, default=400, help="timed for each K")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"PLANNER_HOME": home, "RAYON_NUM_THREADS": "1"}
        loads = [workload(feed, 4 * arguments.pairs) for feed in arguments.feeds]
        for name in arguments.only:
            PARTS[name](loads)


if __name__ == "__main__":
    main()
