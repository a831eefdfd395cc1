"""Properties of the search on random timetables."""

import tempfile
from collections import Counter
from datetime import UTC, datetime

import pytest
from hypothesis import assume, given, note
from hypothesis import strategies as st

from planner.engine.transit import kernels, router
from tests.notation import build, from_files, write
from tests.random_feeds import BusyTown, RandomTown
from tests.reference import lists
from tests.reference.brute_force import BruteForce, TooMany
from tests.reference.feed import RawFeed
from tests.reference.legs import check_journey, stamp
from tests.reference.rules import Rules

towns = st.randoms(use_true_random=True).map(RandomTown)
busy_towns = st.randoms(use_true_random=True).map(BusyTown)
QUERIES_A_TOWN = 12


def both_readings(town):
    note("\n".join(town.files.values()))
    with tempfile.TemporaryDirectory() as folder:
        write(folder, town.files)
        timetable, feed = build(folder), RawFeed(folder)
    # Rarely, hops of no time add up to a speed that the import repairs and brute force does not.
    assume(not any("no vehicle can" in str(one) for one in timetable.info.findings))
    return timetable, feed


def queries(town, feed, **fixed):
    for _ in range(QUERIES_A_TOWN):
        origin, destination, at, options = town.query(**fixed)
        rules = Rules(feed, **options)
        if not rules.stops_of(origin) & rules.stops_of(destination):
            note(f"{origin} to {destination} at {datetime.fromtimestamp(at, feed.zone)}: {options}")
            yield origin, destination, at, options


def answer(timetable, origin, destination, at, options, **changed):
    at = datetime.fromtimestamp(at, UTC)
    return timetable.journeys(origin, destination, at, **options | changed)


def outline(journeys):
    return [(stamp(j.departure), stamp(j.arrival), j.transfers, j.walk_metres) for j in journeys]


def as_planned(journey):
    rides = [leg for leg in journey.legs if leg.trip_id]
    calls = [(r.trip_id, r.from_stop.id, stamp(r.departure), r.to_stop.id) for r in rides]
    return *outline([journey])[0], calls


def as_enumerated(option):
    ends = [(v.trip["trip_id"], v.calls[i], v.calls[j]) for v, i, j, _ in option.rides]
    calls = [(trip, start.stop, start.departure, end.stop) for trip, start, end in ends]
    return option.departure, option.arrival, max(option.vehicles - 1, 0), option.metres, calls


def compare_with_brute_force(town, tally, **fixed):
    timetable, feed = both_readings(town)
    for query in queries(town, feed, **fixed):
        origin, destination, at, options = query
        rules, journeys = Rules(feed, **options), answer(timetable, *query)
        for journey in journeys:
            check_journey(rules, origin, destination, at, journey)
        try:
            entries = BruteForce(rules, origin, destination, at).entries()
        except TooMany:
            tally["too hard"] += 1
            continue
        tally["compared"] += 1
        tally["with a change"] += any(journey.transfers for journey in journeys)
        found = list(map(as_planned, journeys))
        if rules.list == "all":
            # Journeys with the same times and changes may come in any order, but only once.
            expected = [as_enumerated(journey) for (journey,) in entries]
            assert all(found.count(one) <= expected.count(one) for one in found)
            assert [one[:3] for one in found] == [one[:3] for one in expected[: rules.k]]
            continue
        # Which of fully tied journeys is shown is open, and step 4 depends on it.
        whole = answer(timetable, *query, k=999, variants=True)
        shown = [_matching(*pair) for pair in zip(whole, entries, strict=True)]
        tally["with a double-back"] += any(one.is_shortened for one in shown)
        if rules.list == "distinct" and not rules.variants:
            shown = lists.without_variants(shown)
            tally["with variants"] += len(shown) < len(whole)
        assert found == list(map(as_enumerated, shown[: rules.k]))


def _matching(journey, entry):
    ways = list(map(as_enumerated, entry))
    assert as_planned(journey) in ways
    return entry[ways.index(as_planned(journey))]


def tally_of(check, towns=towns, **fixed):
    """Runs a check on random towns, and gives what it counted."""
    tally = Counter()

    @given(towns)
    def on_each(town):
        check(town, tally, **fixed)

    on_each()
    return tally


@pytest.mark.parametrize("listing", ["distinct", "best", "all"])
@pytest.mark.parametrize("arrive_by", [False, True])
def test_each_list_is_as_defined(listing, arrive_by):
    tally = tally_of(compare_with_brute_force, list=listing, arrive_by=arrive_by)
    assert tally["compared"] > max(300, 10 * tally["too hard"]) and tally["with a change"] > 30
    assert listing != "distinct" or tally["with variants"] > 3


def test_variants_and_double_backs_go_in_a_busy_town():
    tally = tally_of(compare_with_brute_force, busy_towns, list="distinct", variants=False)
    assert tally["compared"] > 300 and min(tally["with variants"], tally["with a double-back"]) > 20


def select_from_all(town, tally, **fixed):
    """`all` bars changes at the ends and onto the same vehicle, which only a via can need."""
    timetable, feed = both_readings(town)
    for query in queries(town, feed, via=None, variants=True, k=999, **fixed):
        rules, every = Rules(feed, **query[3]), answer(timetable, *query, list="all", k=2000)
        if len(every) == 2000:
            tally["too hard"] += 1
            continue
        options = [_without_rides(journey) for journey in every]
        walks = [option for option in options if not option.vehicles]
        walk = rules.direct_walk(*map(rules.stops_of, query[:2]))
        rides = [o for o in options if o.vehicles and (not walk or o.duration < walk[0])]
        ties = lists.ties(lists.unbeaten(rides, rules) + walks)
        expected = lists.in_order([tied[0] for tied in ties.values()], rules)
        if rules.list == "distinct":
            expected = lists.worth_their_changes(expected, rules)
        found = answer(timetable, *query)
        assert [_without_rides(journey)[:3] for journey in found] == [one[:3] for one in expected]
        tally["compared"] += 1
        tally["with a selection"] += len(found) < len(every)


def _without_rides(journey):
    lines = tuple(leg.route_id for leg in journey.legs if leg.trip_id and not leg.stay_seated)
    times = stamp(journey.departure), stamp(journey.arrival)
    return lists.Option(*times, len(lines), journey.walk_metres, lines)


@pytest.mark.parametrize("listing", ["distinct", "best"])
def test_the_short_lists_are_what_their_rules_select_from_all(listing):
    """`all` comes from BackTrack, and the others from the reverse range search."""
    tally = tally_of(select_from_all, list=listing)
    assert tally["compared"] > max(300, 10 * tally["too hard"]) and tally["with a selection"] > 100


@given(towns)
def test_a_longer_list_starts_with_the_shorter(town):
    timetable, feed = both_readings(town)
    for query in queries(town, feed):
        longest = list(answer(timetable, *query, k=12))
        for k in (1, 2, 3, 7):
            assert list(answer(timetable, *query, k=k)) == longest[:k]


@given(towns | busy_towns, st.sampled_from(["distinct", "distinct", "best"]))
def test_pages_have_no_gap_and_no_repeat(town, listing):
    """With no cost on changes, the pages together are the list that starts a horizon earlier."""
    timetable, feed = both_readings(town)
    fixed = {"change_cost": 0, "k": 2, "horizon": 3600, "list": listing}
    for origin, destination, at, options in queries(town, feed, **fixed):
        query, step = (origin, destination, at, options), 1 if options["arrive_by"] else -1
        paged = first = answer(timetable, *query)
        found = [*first]
        for turn in (type(first).earlier, type(first).later):
            paged = turn(first)
            while paged:
                found += paged
                paged = turn(paged)
        whole = answer(
            timetable, origin, destination, at + step * 3600, options, horizon=7200, k=999
        )
        rides = [[j for j in js if j.legs[-1].trip_id or len(j.legs) > 1] for js in (found, whole)]
        assert sorted(outline(rides[0])) == sorted(outline(rides[1]))


@given(towns)
def test_a_trip_added_never_makes_the_earliest_arrival_later(town):
    timetable, feed = both_readings(town)
    first = next(iter(town.trips))
    calls = [line for line in town.files["stop_times"].splitlines() if line.startswith(f"{first},")]
    extra = [
        f"extra,{n},{town.rng.choice(town.stops)},{call.split(',', 3)[3]}"
        for n, call in enumerate(calls)
    ]
    richer = from_files(
        town.files
        | {
            "trips": town.files["trips"] + f"{town.routes[0]},extra,daily,,,,\n",
            "stop_times": town.files["stop_times"] + "\n".join(extra),
        }
    )
    for query in queries(town, feed, arrive_by=False, k=1):
        if before := answer(timetable, *query):
            assert answer(richer, *query)[0].arrival <= before[0].arrival


def test_the_kernels_run_as_plain_python_too(monkeypatch):
    """Uncompiled, an index past the end of an array raises instead of reading on."""
    monkeypatch.setattr(router, "load_kernels", lambda package: kernels)
    assert tally_of(compare_with_brute_force)["compared"] > 300
