"""Saves a scenario and folders of parts, and records the answers that they give."""

import sys
from contextlib import chdir
from pathlib import Path

import planner

from . import records
from .inputs import FILES
from .readings import plain
from .records import AT

SCENARIO = """\
[[remove_route]]
route = "2"

[[close_stop]]
stop = "Town Hall"

[[speed]]
route = "T"
factor = 1.2

[[headway]]
route = "1"
every = "5m"
between = "07:00-09:00"

[[headway]]
route = "4"
every = "7m"

[[add_line]]
name = "X1"
stops = ["Weavers' Green", [52.92, 0.78], "B"]
every = "10m"
between = "06:00-22:00"
mode = "tram"
both_ways = false
speed = 35

[[add_line]]
name = "X2"
stops = ["fenby", "university", "northfield"]
every = "15m"
minutes = [6, 9]
"""
PLACES = ["abbey", "hall", "weavers", "beacon", "fenby", "university", "holiday"]
SOME = {"origins": "points.csv", "at": AT, "window": "20m"}
BOTH = SOME | {"destinations": "points.csv"}
# By the name of its folder: a method of `Timetable`, and its keywords.
QUESTIONS = {
    "matrix": ("travel_times", BOTH | {"percentiles": [25, 75], "max_transfers": 2}),
    "access": ("access", SOME | {"opportunities": "points.csv", "cutoffs": ["20m", "45m"]}),
    "compare": ("compare", BOTH | {"scenario": "scenario.toml", "weight": "jobs"}),
}


def main(release):
    folder = release / "files"
    folder.mkdir(parents=True)
    with records.scratch(), chdir(folder):
        Path("scenario.toml").write_text(SCENARIO, encoding="utf-8", newline="\n")
        Path("points.csv").write_text(FILES["points.csv"], encoding="utf-8", newline="\n")
        demo, parts = planner.load("demo"), {}
        for name, (method, keywords) in QUESTIONS.items():
            answer = plain(getattr(demo, method)(**keywords, parts=name))
            parts[name] = {"method": method, "keywords": keywords, "answer": answer}
            Path(name, ".planner.lock").unlink(missing_ok=True)
        keywords = {"origins": PLACES, "destinations": PLACES, "at": AT, "by_pair": True}
        answer = plain(demo.compare(scenario="scenario.toml", **keywords))
    scenario = {"keywords": keywords, "answer": answer}
    records.write(release / "files.json", {"scenario": scenario, "parts": parts})


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
