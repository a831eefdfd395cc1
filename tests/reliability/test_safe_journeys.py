"""`min_chance` against brute force, on random timetables whose delays have known distributions."""

import random
import tempfile
from collections import Counter
from datetime import UTC, date, datetime
from itertools import pairwise
from math import prod
from statistics import fmean

import numpy as np
import pytest

from planner.engine.arrays import ints, offsets
from planner.engine.risk import router
from planner.engine.risk.counts import DELAYS, LEVELS, DelayCounts
from planner.engine.risk.traits import KIND
from planner.reliability.archive import Archive
from planner.reliability.history import History, Part
from tests.notation import build, write
from tests.random_feeds import BusyTown, RandomTown
from tests.reference import brute_force, lists
from tests.reference.brute_force import BruteForce, TooMany
from tests.reference.feed import RawFeed
from tests.reference.legs import check_journey, stamp
from tests.reference.rules import Rules

EVENTS = 10**8  # of a route, so that next to nothing is borrowed from other groups
TOWNS, QUERIES = 20, 8


class Running:
    """How one route runs. Its arrivals and its departures have a distribution each."""

    def __init__(self, rng):
        self.cancelled, self.skipped = rng.choice((0, 0, 0.07)), rng.choice((0, 0, 0.03))
        seconds = (-60, 0, 0, 60, 120, 300, 600, 1200)
        self.delays = [rng.choices(seconds, k=count) for count in (7, 3)]

    def counts(self, is_departure):
        cancelled = round(EVENTS * self.cancelled)
        made = round((EVENTS - cancelled) * (1 - self.skipped))
        own = self.delays[is_departure]
        times = sorted((delay, made * n // len(own)) for delay, n in Counter(own).items())
        return cancelled, EVENTS - cancelled - sum(n for _, n in times), times


def known_counts(feed, running):
    """Each route is a kind of its own, so that the first level holds all there is."""
    assert LEVELS[0].trait == KIND
    groups = [running[route].counts(end) for route in feed.routes.id for end in (0, 1)]
    cancelled, skipped, times = zip(*groups, strict=True)
    delay, count = np.concatenate(times).T
    return DelayCounts(
        ints([0, *[len(groups)] * len(LEVELS)]),
        np.arange(len(groups), dtype=np.int64),
        *map(ints, ([EVENTS] * len(groups), cancelled, skipped)),
        offsets([*map(len, times)]),
        DELAYS.searchsorted(delay).astype(np.uint8),
        ints(count),
        ints(np.arange(len(feed.routes.id))),
        ints([]),
    )


class SafeBruteForce(BruteForce):
    """It puts a journey's risk where the ordinary lists have the tightness of its changes."""

    def __init__(self, rules, origin, destination, at, running, least):
        super().__init__(rules, origin, destination, at)
        self.running, self.least = running, least

    def _every_journey(self):
        rated = [one._replace(shortfall=-self.chance(one)) for one in super()._every_journey()]
        return [one for one in rated if -one.shortfall >= self.least]

    def chance(self, journey):
        own = [self.running[ride.vehicle.trip["route_id"]] for ride in journey.rides]
        chance = (
            prod(1 - one.cancelled for one in own) * (1 - own[0].skipped) * (1 - own[-1].skipped)
        )
        for (one, other), (before, after) in zip(
            pairwise(journey.rides), pairwise(own), strict=True
        ):
            if not other.is_seated:
                chance *= (1 - before.skipped) * (1 - after.skipped)
                chance *= self._gap_holds(one, other, before.delays[0], after.delays[1])
        if self.rules.arrive_by:
            chance *= fmean([journey.arrival + late <= self.at for late in own[-1].delays[0]])
        return round(chance, 6)

    def _gap_holds(self, one, other, arriving, leaving):
        left, boarded = one.vehicle.calls[one.alight], other.vehicle.calls[other.board]
        change = left.stop, boarded.stop, one.vehicle.trip, other.vehicle.trip
        if (self.feed.rule(*change) or {}).get("transfer_type") == "1":
            return 1
        spare = boarded.departure - left.arrival - self.rules.change(*change)[0]
        return fmean([late - later <= spare for late in arriving for later in leaving])


@pytest.fixture(scope="module")
def towns():
    found = []
    for seed in range(TOWNS):
        rng = random.Random(seed)
        town = (BusyTown if seed % 5 == 0 else RandomTown)(rng)
        with tempfile.TemporaryDirectory() as folder:
            timetable, raw = build(write(folder, town.files)), RawFeed(folder)
        feed = timetable._service.planned.feed
        running = {route: Running(rng) for route in feed.routes.id}
        parts = [Part(Archive(None), [date(2026, 1, 5)])]
        timetable._service.history = History.restored(feed, parts, known_counts(feed, running))
        found.append((town, timetable, raw, running))
    return found


def outline(journey, arrive_by):
    chance = journey.on_time_chance if arrive_by else journey.chance
    times = stamp(journey.departure), stamp(journey.arrival)
    return *times, journey.transfers, journey.walk_metres, pytest.approx(chance, abs=1e-4)


def as_enumerated(option):
    chance = -option.shortfall if option.vehicles else 1
    return option.departure, option.arrival, max(option.vehicles - 1, 0), option.metres, chance


def compare(town, timetable, raw, running, tally, **fixed):
    origin, destination, at, options = town.query(variants=True, **fixed)
    rules, least = Rules(raw, **options), town.rng.choice((0.213, 0.517, 0.793, 0.891))
    if rules.stops_of(origin) & rules.stops_of(destination):
        return
    try:
        entries = SafeBruteForce(rules, origin, destination, at, running, least).entries()
    except TooMany:
        tally["too hard"] += 1
        return
    asked = origin, destination, datetime.fromtimestamp(at, UTC)
    journeys = timetable.journeys(*asked, min_chance=least, **options)
    for journey in journeys:
        check_journey(rules, origin, destination, at, journey)
    found = [outline(journey, rules.arrive_by) for journey in journeys]
    expected = [as_enumerated(entry[0]) for entry in entries]
    if rules.list == "all":  # journeys with the same times and changes may come in any order
        assert [one[:3] for one in found] == [one[:3] for one in expected[: rules.k]]
        assert all(one in expected for one in found)
    else:
        assert found == expected[: rules.k]
    tally["compared"] += 1
    tally["with a change"] += any(journey.transfers for journey in journeys)
    tally["not in the plain list"] += rules.list != "all" and any(
        journey not in timetable.journeys(*asked, **options | {"k": 200})
        for journey in journeys[:1]
    )


@pytest.mark.parametrize("listing", ["distinct", "best", "all"])
@pytest.mark.parametrize("arrive_by", [False, True])
def test_each_list_is_formed_from_the_safe_journeys(towns, listing, arrive_by, monkeypatch):
    monkeypatch.setattr(lists, "without_double_backs", lambda journey, rules: [journey])
    # Short windows and little room, so that searches are widened and run again.
    for name, value in (("FIRST_CONNECTIONS", 5), ("LEAST_SPAN", 900), ("FIRST_LABELS", 64)):
        monkeypatch.setattr(router, name, value)
    monkeypatch.setattr(brute_force, "MOST_JOURNEYS", 400)
    tally = Counter()
    for town, *rest in towns:
        town.rng.seed(f"{listing} {arrive_by}{len(town.files['trips'])}")
        for _ in range(QUERIES):
            compare(town, *rest, tally, list=listing, arrive_by=arrive_by)
    assert tally["compared"] > max(80, 3 * tally["too hard"]) and tally["with a change"] > 10
    assert listing == "all" or tally["not in the plain list"] > 1
