"""Several vias, and stays at them."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import settings

import planner
from tests.journeys.test_brute_force import answer
from tests.notation import DAY, ask, build, timetable, write
from tests.random_feeds import BusyTown, RandomTown
from tests.reference.brute_force import BruteForce, TooMany
from tests.reference.feed import RawFeed
from tests.reference.legs import stamp
from tests.reference.rules import Rules
from tests.updates import live, stop, update

LINE = "\n".join(
    f"1/t{m} | A 08:{m:02} | B 08:{m + 5:02} | C 08:{m + 10:02} | D 08:{m + 15:02}"
    for m in (0, 10, 20, 30, 40)
)


@pytest.fixture(scope="module")
def line():
    others = "X/fast | A 08:01 | D 08:06\n2/back | C 08:12 | B 08:14\n3/near | N 08:30 | E 08:40"
    return timetable(f"{LINE}\n{others}", metres={"B": 5000, "N": 5120})


def test_vias_are_passed_in_their_order(line):
    assert ask(line, "A", "D", "08:00", via=["B", "C"], k=1) == ["08:00 t0 08:15"]
    assert ask(line, "A", "D", "08:00", via=["C", "B"], k=1) == ["08:00 t0 back t10 08:25"]
    assert ask(line, "A", "D", "08:50", via=["B", "C"], k=1, arrive_by=True) == ["08:30 t30 08:45"]
    assert ask(line, "A", "D", "08:25", via=["B", "C"], k=1, page=-1) == ["08:20 t20 08:35"]


def test_a_stay_is_spent_off_the_vehicle(line):
    def first(network=line, **options):
        return ask(network, "A", "D", "08:00", k=1, **options)[0]

    assert first(via="B", via_stay="10m") == "08:00 t0 t10 08:25"
    assert first(via="B", via_stay=601) == "08:00 t0 t20 08:35"
    assert first(via=["B", "C"], via_stay="5m") == "08:00 t0 t10 t20 08:35"
    assert first(via=["B", "C"], via_stay="0,25m") == "08:00 t0 t30 08:45"
    assert first(live(line, update("t0", stop("B", 1))), via="B", via_stay="10m").endswith("08:35")
    empty = line.journeys("A", "D", f"{DAY} 08:00", via="B", via_stay="1m", max_transfers=0)
    assert "max_transfers=1" in empty.reason


def test_the_walk_away_follows_the_stay(line):
    _, walk, ride = line.journeys("A", "E", f"{DAY} 08:00", via="B", via_stay="20m")[0].legs
    assert (f"{walk.departure:%H:%M}", walk.wait.seconds, ride.wait.seconds) == ("08:25", 1200, 180)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"via_stay": "5m"}, "needs a `via`"),
        ({"via": ["B", "C"], "via_stay": [1, 2, 3]}, "3 durations for 2 places"),
        ({"via": ["B", "B"]}, "twice in a row"),
        ({"via": [*"BCBCBC"]}, "at most 5"),
        ({"via": ["B", "C"], "list": "all"}, "`list=all` works with one"),
        ({"via": "B", "via_stay": "25h"}, "via_stay"),
    ],
)
def test_wrong_vias(line, options, cause):
    with pytest.raises(planner.QueryError, match=cause):
        line.journeys("A", "D", f"{DAY} 08:00", **options)


def test_the_command(run):
    places = ["--from", "A", "--to", "B", "--via", "market", "--via", "harbour"]
    asked = "journeys", "--feed", "demo", "--date", DAY, "--time", "08:00", "-k", 1, *places
    status, table, _ = run(*asked, "--via-stay", "30m", "--via-stay", "0")
    assert status == 0 and "stay 30 min; ~walk" in table
    assert "--max-fare works with one" in run(*asked, "--max-fare", "9")[2]
    assert "needs a unit" in run(*asked, "--via-stay", "30")[2]


class ByWayOf(BruteForce):
    """Every journey, even by a change that only a stay allows; then those that keep to the vias."""

    def __init__(self, rules, *query, vias):
        super().__init__(rules, *query)
        self.vias = [(self.feed.platforms(place), stay) for place, stay in vias]

    def _next_rides(self, vehicle, at):
        call, rides = vehicle.calls[at], super()._next_rides(vehicle, at)
        known = {ride[:2] for ride in rides}
        for after, board in self.boardings:
            if (after, board) not in known and any(
                self._can_stay(via, call, after.calls[board]) for via in self.vias
            ):
                rides.append((after, board, 0, 0))
        return rides

    def _can_stay(self, via, leave, enter):
        stops, stay = via
        walk = stay and stops & {leave.stop, enter.stop} and self.rules.walk(leave.stop, enter.stop)
        return walk and enter.departure - leave.arrival >= max(
            walk[0] + stay, self.rules.min_transfer
        )

    def _every_journey(self):
        return [one for one in super()._every_journey() if len(self.vias) in self._visited(one)]

    def _visited(self, journey):
        """How many of the vias it may have been to."""
        counts = {0}
        for before, ride in pairwise((None, *journey.rides)):
            if before and not ride.is_seated:
                leave, enter = before.vehicle.calls[before.alight], ride.vehicle.calls[ride.board]
                change = self.rules.change(
                    leave.stop, enter.stop, before.vehicle.trip, ride.vehicle.trip
                )
                stayed = {
                    n + 1
                    for n in counts
                    if any(self._can_stay(v, leave, enter) for v in self.vias[n : n + 1])
                }
                is_change = change and leave.arrival + change[0] <= enter.departure
                counts = stayed | (counts if is_change else set())
            for call in ride.vehicle.calls[ride.board : ride.alight + 1]:
                passed = (
                    n for n, (own, stay) in enumerate(self.vias) if call.stop in own and not stay
                )
                counts |= {n + 1 for n in passed if n in counts}
        return counts


def compare_with_brute_force(town, folder, tally):
    network, feed, rng = build(write(folder, town.files)), RawFeed(folder), town.rng
    listing = rng.choice(["distinct", "best"])
    for _ in range(12):
        *query, options = town.query(list=listing, via=None, variants=True, k=999)
        places = rng.choices([*town.stops, *town.stations], k=rng.choice((1, 2, 2, 3)))
        stays = [rng.choice((0, 0, 0, 1, 60 * town.tick, 300 * town.tick)) for _ in places]
        if any(feed.platforms(a) & feed.platforms(b) for a, b in pairwise(places)):
            continue
        options["max_transfers"] = min(options["max_transfers"], 2)
        options["horizon"] = min(options["horizon"], 3 * 3600)
        rules = Rules(feed, **options | {"via": places[0]})
        try:
            entries = ByWayOf(rules, *query, vias=zip(places, stays, strict=True)).entries()
        except TooMany:
            tally["too hard"] += 1
            continue
        found = answer(network, *query, options, via=places, via_stay=stays)
        outlines = [(stamp(one.departure), stamp(one.arrival), one.transfers + 1) for one in found]
        assert outlines == [entry[0][:3] for entry in entries], (
            folder,
            query,
            options,
            places,
            stays,
        )
        for journey in found:
            assert all(
                a.arrival + b.wait == b.departure >= a.arrival for a, b in pairwise(journey.legs)
            )
        tally["compared"] += 1
        tally["with a stay"] += bool(found) and any(stays)
        tally["passing two"] += bool(found) and stays.count(0) > 1


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_the_lists_are_as_defined(tmp_path):
    tally = Counter()
    for seed in range(settings().max_examples * 3 // 4):
        compare_with_brute_force(
            (BusyTown if seed % 4 == 0 else RandomTown)(random.Random(seed)),
            tmp_path / str(seed),
            tally,
        )
    assert tally["compared"] > max(150, 3 * tally["too hard"])
    assert min(tally["with a stay"], tally["passing two"]) > 10
