"""Records the interface, and the keys and columns of each command, route and analysis."""

import sys
import warnings
from pathlib import Path

import planner

from . import entry_points, interface, outputs, records
from .records import AT

# A value for each keyword of `journeys`. Those that an analysis accepts are recorded for it.
OPTIONS = {
    "arrive_by": True,
    "list": "best",
    "page": 1,
    "horizon": "3h",
    "max_transfers": 3,
    "min_transfer": "90s",
    "slack": "4m",
    "change_cost": 60,
    "max_walk": 300,
    "max_access": 800,
    "walk_speed": 4.5,
    "stay_seated": False,
    "via": "market",
    "modes": ["bus", "tram"],
    "avoid_route": "N1",
    "avoid_stop": "stadium",
    "wheelchair": True,
    "bikes": False,
}
DAY = "--feed demo --date 2026-03-04"
WHEN, NIGHT = f"{DAY} --time 08:00", f"{DAY} --time 02:00 --horizon 30m"
ROADS = "--network town-roads --from Depot --to Harbour"
TNTP = "--network roads_net.tntp --from 1 --to 5"
FERRIES = "--network island-ferries --from Mainland --to Farstack -k 2"
FREIGHT = f"{DAY} --from A --to corn --between 09:00-15:00"
POINTS = "--origins points.csv --destinations points.csv"
# Each is recorded in every format that it has.
ANSWERS = [
    f"journeys {WHEN} --from central --to 52.9435,0.803 -k 2",
    f"journeys {WHEN} --from A --to parkway-1 --arrive-by -k 2",
    f"journeys {NIGHT} --from fenby --to B",
    f"journeys {WHEN} --from university --to harbour --realtime live.pb",
    f"departures central {WHEN}",
    f"departures fenby {NIGHT}",
    f"departures university {WHEN} --realtime live.pb",
    "stops --feed demo --limit 50",
    f"paths {ROADS} -k 2",
    f"paths {TNTP} -k 2 --stats",
    f"paths {FERRIES}",
    f"paths {FERRIES} --trace",
    f"paths {DAY} --from A --to B -k 2",
    f"cargo {ROADS} --amount 60",
    f"cargo {TNTP} --amount 60",
    f"cargo {TNTP} --frontier",
    f"cargo {FREIGHT} --capacity 100 --amount 300",
    f"cargo {FREIGHT} --capacity 100 --frontier",
    f"cargo {FREIGHT} --capacity rail=100 --amount 300",
    f"stats routes {DAY}",
    f"stats stops {DAY} --bands 07:00-09:00",
    f"stats journeys {WHEN} --pairs pairs.csv -k 3",
    *(f"stats journeys {WHEN} --from A --to B -k 3 --view {v}" for v in ("lines", "split", "day")),
    f"matrix {WHEN} {POINTS}",
    f"matrix {WHEN} {POINTS} --window 10m --percentiles 25,75",
    f"isochrones {WHEN} --from A --cutoffs 15m",
    f"access {WHEN} --opportunities points.csv --origins points.csv",
    f"access {WHEN} --opportunities points.csv --cell 5000",
    f"compare {WHEN} {POINTS} --after-date 2026-03-08 --weight jobs",
    f"compare {WHEN} {POINTS} --after-date 2026-03-08 --by-pair",
    "extract --feed demo --route 1 --output small.zip",
    "import town --streets town.osm",
    "check town",
    "feeds",
]
FORMATS = ("table", "json", "csv", "geojson", "parquet")
# Of these, only the exit status is recorded.
STATUSES = ["--version", "--help", "journeys -h", "feeds remove absent", "departures nowhere"]

QUERY = "date=2026-03-04&time=08:00"
LATE = "date=2026-03-04&time=02:00&horizon=30m"
REQUESTS = [
    f"GET /api/journeys?from=central&to=52.9435,0.803&{QUERY}&details",
    f"GET /api/journeys?from=A&to=parkway-1&{QUERY}&max-walk=300&modes=bus&modes=rail",
    f"GET /api/journeys?from=A&to=B&{QUERY}&format=geojson",
    f"GET /api/journeys?from=fenby&to=B&{LATE}",
    f"GET /api/journeys?from=Alderhaven&to=B&{QUERY}",
    "GET /api/journeys?from=A&to=B&k=0",
    f"GET /api/departures?stop=central&{QUERY}",
    f"GET /api/departures?stop=fenby&{LATE}",
    "GET /api/stops?limit=50",
    "GET /api/stops?text=A&format=geojson",
    "GET /api/isochrones?from=A&cutoffs=15m",
    f"GET /api/isochrones?from=A&{QUERY}&cutoffs=15m&format=geojson",
    "GET /api/health",
    "HEAD /api/health",
    "GET /api/absent",
    "GET /",
    "GET /docs",
    "GET /openapi.json",
]
LIVE_REQUESTS = [
    f"GET /api/journeys?from=university&to=harbour&{QUERY}&details=true",
    f"GET /api/journeys?from=university&to=harbour&{QUERY}&format=geojson",
    f"GET /api/departures?stop=university&{QUERY}",
    "GET /api/health",
]

ENDS = {"network": "town-roads", "source": "Depot", "target": "Harbour"}
TIMED = {"network": "island-ferries", "source": "Mainland", "target": "Farstack"}
BOTH = {"origins": "points.csv", "destinations": "points.csv", "at": AT}
# The results that are frames, or that cannot be pickled.
CALLS = [
    ("shortest_paths", ENDS | {"k": 2}),
    ("shortest_paths", TIMED | {"k": 2, "algorithm": "jin"}),
    ("quickest_paths", ENDS | {"amount": 60, "k": 2}),
    ("quickest_frontier", ENDS),
    ("route_stats", {"date": "2026-03-04"}),
    ("stop_stats", {"date": "2026-03-04"}),
    *(
        ("journey_stats", {"pairs": "pairs.csv", "at": AT, "k": 3, "view": view})
        for view in ("summary", "lines", "split", "day")
    ),
    ("travel_times", BOTH | {"window": "10m", "percentiles": [25]}),
    ("isochrones", {"origin": "A", "at": AT, "cutoffs": "15m"}),
    ("access", {"opportunities": "points.csv", "origins": "points.csv", "at": AT}),
    ("compare", BOTH | {"after_at": "2026-03-08"}),
    ("compare", BOTH | {"after_at": "2026-03-08", "by_pair": True}),
    ("extract", {"file": "small.zip", "routes": "1"}),
    ("report", {"file": "report.html", "at": AT}),
]


def accepted_options(name):
    demo, found = planner.load("demo"), {}
    defaults = interface.parameters(demo.journeys)
    for option, value in OPTIONS.items():
        try:
            interface.analyse(demo, name, {option: value})
        except (planner.QueryError, TypeError):
            continue
        found[option] = {"default": defaults[option]["default"], "example": value}
    return found


def answers(line):
    found = {form: outputs.of_command(line, form) for form in FORMATS}
    assert found["json"]["status"] == 0, line
    return {form: answer for form, answer in found.items() if answer["status"] == 0}


def responses(lines, realtime=()):
    with entry_points.client(realtime) as client:
        return {line: outputs.of_request(client, line) for line in lines}


def main(release):
    with records.scratch():
        described = {
            "library": interface.library(),
            "options": {name: accepted_options(name) for name in interface.ANALYSES},
            "commands": interface.commands(),
            "routes": interface.routes(),
        }
    with outputs.workplace():
        answered = {
            "commands": {line: answers(line) for line in ANSWERS},
            "statuses": {
                line: outputs.of_command(line, None)
                for line in (*STATUSES, f"report {WHEN} -o report.html")
            },
            "requests": responses(REQUESTS),
            "live_requests": responses(LIVE_REQUESTS, ["live.pb"]),
            "calls": [
                {"name": name, "keywords": keywords, "answer": outputs.of_call(name, keywords)}
                for name, keywords in CALLS
            ],
        }
    records.write(release / "interface.json", described)
    records.write(release / "outputs.json", answered)


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        main(Path(sys.argv[1]).resolve())
