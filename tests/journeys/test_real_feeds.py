"""On published feeds, which are not part of the project."""

import json
import random
import subprocess
import sys
from datetime import UTC, date, datetime

import partridge
import pytest

import planner
from tests.reference.feed import RawFeed
from tests.reference.legs import check_journey, stamp
from tests.reference.rules import Rules

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

WEEKDAYS = {
    "amtrak": "2022-01-20",
    "bart": "2023-04-11",
    "cairns": "2014-06-11",
    "caltrain-2017": "2017-07-25",
    "fortaleza": "2019-09-24",
    "india-rail": "2026-01-20",
    "kanawha-nested": "2023-02-21",
    "mannheim-rnv": "2016-11-23",
    "metro-north": "2026-09-01",
    "mexico-city": "2018-01-16",
    "nyc-subway": "2018-09-12",
    "porto-alegre-bus": "2019-04-23",
    "porto-alegre-rail": "2019-04-23",
    "trondheim-region-nord": "2019-01-24",
    "wmata-rail": "2026-05-19",
    "yamanashi": "2019-03-19",
    "zug": "2021-01-12",
}
LARGE = {"fortaleza", "india-rail", "mexico-city", "nyc-subway", "porto-alegre-bus"}
FEEDS = [pytest.param(name, marks=[pytest.mark.slow] * (name in LARGE)) for name in WEEKDAYS]
SAMPLES = 20


def test_the_known_answers(shared):
    cases = [
        json.loads(line) for line in (shared / "cases/real-answers.jsonl").read_text().splitlines()
    ]
    feeds = {
        name: planner.load(shared / f"feeds/{name}.zip") for name in {c["feed"] for c in cases}
    }
    for case in cases:
        found = feeds[case["feed"]].journeys(
            case["from"], case["to"], case["at"], stay_seated=False, horizon="8h", variants=True
        )
        times = [[j.departure.isoformat(), j.arrival.isoformat(), j.transfers] for j in found]
        assert times == case["journeys"], case


def test_the_known_small_cases_through_the_command(shared):
    command = [
        sys.executable,
        shared / "tools/check-cases",
        "--planner",
        f"{sys.executable} -m planner",
    ]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def direct_rides(feed, day, rng):
    trips = [trip for trip in feed.calls if feed.runs_on(feed.trips[trip], day)]
    while True:
        calls = rng.choice(feed.vehicles_of(rng.choice(trips), day)).calls
        timed = [call for call in calls if call.arrival is not None]
        start, end = (timed[i] for i in sorted(rng.sample(range(len(timed)), 2)))
        if start.boards and end.alights and start.stop != end.stop:
            yield start, end


@pytest.mark.parametrize("name", FEEDS)
def test_journeys_are_valid_and_match_or_beat_direct_rides(shared, name):
    path, rng = shared / f"feeds/{name}.zip", random.Random(1)
    timetable, feed = planner.load(path), RawFeed(path)
    rides = direct_rides(feed, date.fromisoformat(WEEKDAYS[name]), rng)

    def has_repaired_time(journey):
        """Trondheim has impossible speeds, and the times that replace them are in no row."""
        return name == "trondheim-region-nord" and any(leg.approximate for leg in journey.legs)

    def plan(origin, destination, at, **options):
        found = timetable.journeys(origin, destination, datetime.fromtimestamp(at, UTC), **options)
        for journey in found:
            if not has_repaired_time(journey):
                check_journey(Rules(feed, **options), origin, destination, at, journey)
        return found

    for _ in range(SAMPLES):
        (start, end), (_, elsewhere) = next(rides), next(rides)
        horizon = end.arrival - start.departure + 86400
        first = plan(start.stop, end.stop, start.departure, horizon=horizon)[0]
        last = plan(start.stop, end.stop, end.arrival, horizon=horizon, arrive_by=True)[0]
        assert stamp(first.arrival) <= end.arrival or has_repaired_time(first)
        assert stamp(last.departure) >= start.departure or has_repaired_time(first)
        listing = rng.choice(("distinct", "best", "all"))
        plan(start.stop, elsewhere.stop, start.departure, list=listing)


@pytest.mark.parametrize("name", ["caltrain-2017", "cairns"])
def test_partridge_agrees_on_which_trips_run_on_each_date(shared, name):
    path = str(shared / f"feeds/{name}.zip")
    timetable, feed = planner.load(path), partridge.load_feed(path)
    stop = feed.stop_times.query("stop_sequence == 2")["stop_id"].mode()[0]
    # From 06:00 to midnight, when no night bus of the day before is still out.
    calls = feed.stop_times.merge(feed.trips).query(
        "stop_id == @stop and not (departure_time < 21600 or departure_time >= 86400)"
    )
    services = partridge.read_service_ids_by_date(path)
    every = {
        day: {
            one.trip_id for one in timetable.departures(stop, f"{day} 06:00", 999, horizon=64_799)
        }
        for day in services
    }
    boardable = set().union(*every.values())
    assert boardable
    for day, running in services.items():
        assert (
            every[day] == set(calls.loc[calls["service_id"].isin(running), "trip_id"]) & boardable
        )
