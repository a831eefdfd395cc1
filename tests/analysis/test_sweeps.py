"""The sweep under rules for routes and trips, and over long windows, against brute force."""

import math
import random
from collections import Counter
from datetime import UTC, datetime

import pytest

import planner
from planner.engine.transit.matrix import many_to_many
from tests.analysis.test_travel_times import TRAVEL_OPTIONS
from tests.engine.test_speedups import swept_and_one_by_one
from tests.notation import build, timetable, transfers, write
from tests.random_feeds import RandomTown
from tests.reference.brute_force import BruteForce, TooMany
from tests.reference.feed import RawFeed
from tests.reference.rules import Rules

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
AT = "2026-03-04 08:00"


@pytest.fixture
def only_sweeps(monkeypatch):
    monkeypatch.setattr(many_to_many, "FEWEST_LANES", 1)
    monkeypatch.delattr(many_to_many.ManyToMany, "_from_one")


class RuledTown(RandomTown):
    def _optional_files(self):
        files = super()._optional_files()
        rules = transfers(*(self._rule() for _ in range(25))).splitlines(keepends=True)
        return files | {"transfers": files["transfers"] + "".join(rules[1:])}


def by_brute_force(rules, origin, destination, at):
    entries = BruteForce(rules, origin, destination, at).entries()
    times = (at - one.departure if rules.arrive_by else one.arrival - at for one, *_ in entries)
    return min(times, default=math.nan)


def test_cells_under_many_rules_are_those_of_brute_force(only_sweeps, tmp_path, seeds=range(16)):
    seen = Counter()
    for seed in seeds:
        town, folder = RuledTown(random.Random(seed)), tmp_path / str(seed)
        folder.mkdir()
        write(folder, town.files)
        network, feed = build(folder), RawFeed(folder)
        *_, at, options = town.query(list="best", k=1, via=None, horizon=3 * 3600, max_transfers=2)
        rules = Rules(feed, **options)
        shared = {name: value for name, value in options.items() if name in TRAVEL_OPTIONS}
        shared |= {"max_time": rules.horizon, "arrive_by": rules.arrive_by}
        try:
            frame = network.travel_times(
                town.stops, town.stops, datetime.fromtimestamp(at, UTC), **shared
            )
            for start, end, seconds in frame.query("from_id != to_id").to_numpy().tolist():
                expected = by_brute_force(rules, start, end, at)
                assert seconds == pytest.approx(expected, nan_ok=True), (seed, start, end)
                seen[seconds >= 0] += 1
        except (TooMany, planner.QueryError):
            seen["skipped"] += 1
    assert seen[True] > 100 and seen["skipped"] < len(seeds) / 3, seen


def test_a_later_vehicle_may_have_the_only_connection(only_sweeps):
    trips = """
        1/early | A 08:00 | B 08:10
        2/late  | A 08:05 | B 08:15
        3/on    | B 08:15 | C 08:30
        3/next  | B 08:45 | C 09:00
    """
    town = timetable(trips, transfers=transfers("B B 2 600", "B/late B/on 1"))
    assert town.travel_times(["A"], ["C"], AT)["travel_time"].tolist() == [1800]
    town = timetable(trips, transfers=transfers("B:1 B:3 3"))
    assert town.travel_times(["A"], ["C"], AT)["travel_time"].tolist() == [3600]


def test_a_whole_day_is_swept(only_sweeps):
    town = timetable("1/t | A 23:59 | B 24:09")
    how = {"window": "24h", "max_time": "25h", "percentiles": [0, 50, 100]}
    frame = town.travel_times(["A"], ["B"], "2026-03-04 00:00", **how)
    assert frame.iloc[0, 2:].sort_values().tolist() == [600, 600 + 60 * 719, 600 + 60 * 1439]


@pytest.mark.parametrize(
    "name, day", [("bart", "2023-04-11"), ("metro-north", "2026-09-01"), ("zug", "2021-01-12")]
)
def test_real_rules_give_what_the_search_from_each_origin_does(shared, name, day):
    network = planner.load(shared / f"feeds/{name}.zip")
    origins = random.Random(1).sample([stop.id for stop in network.stops()], 40)
    for how in ({}, {"window": "5h", "percentiles": [5, 50, 95]}):
        frame = swept_and_one_by_one(network, origins, None, f"{day} 07:00", **how)
        assert frame["travel_time"].count() > 500
