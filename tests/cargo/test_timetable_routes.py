"""Which single routes are listed on a timetable, and in what order."""

from datetime import timedelta

import pytest
from hypothesis import given, settings

import planner
from planner import limits
from tests.networks.test_paths_brute_force import randoms
from tests.notation import DAY, timetable, transfers

towns = pytest.importorskip("tests.cargo.random_towns")


def routes(network, amount=5, k=9, **options):
    terms = {"date": DAY, "between": "09:00-11:00", "capacity": 10} | options
    return network.cargo("A", "B", amount, k, **terms)


@pytest.mark.filterwarnings("ignore:.*could be carried")
@settings(max_examples=settings().max_examples * 2 // 3)
@given(randoms)
def test_the_search_finds_what_ranking_every_path_finds(rng):
    town, network, options = towns.random_town(rng, most_routes=5)
    ends, amount = rng.sample(sorted(town.north), 2), rng.choice((0, 2, 50))
    searched, ranked = (
        network.cargo(*ends, amount, 1000, algorithm=name, **options)
        for name in ("auto", "level-halving")
    )
    assert [one.time for one in searched] == [one.time for one in ranked]
    assert all(len(set(one.nodes)) == len(one.nodes) for one in searched)
    frontier = network.cargo(*ends, amount, frontier=True, **options)
    assert min((one.time for one in frontier), default=None) == min(
        (one.time for one in searched), default=None
    )
    if amount and (first := next((one for one in searched if one.finishes_first), None)):
        plan = network.split_cargo(*ends, first.delivered, **options)
        assert (plan.left_behind, plan.last_arrival <= first.last_arrival) == (0, True)


def test_the_route_that_really_finishes_first_is_marked_and_can_lead():
    network = timetable("1/a | A 10:50 | B 11:00\n2/b | A 09:00 | B 09:30")
    assert [(one.routes, one.finishes_first) for one in routes(network)] == [
        (["1"], False),
        (["2"], True),
    ]
    assert [one.routes for one in routes(network, k=1, rank="timetable")] == [["2"]]


@pytest.mark.parametrize("algorithm", ["auto", "rosen"])
def test_no_route_goes_out_and_back_through_a_stations_platforms(algorithm):
    network = timetable(
        """
        1/a | A 09:00 | S1 09:10 | X 09:20
        2/b | X 09:30 | S2 09:40
        3/c | S3 09:50 | B 10:00 | Y 10:10
        4/d | Y 10:20 | B 10:30
        """,
        stations={"S": "S1 S2 S3"},
        metres={"S1": 7_000, "S2": 7_010, "S3": 7_020},
    )
    assert [one.routes for one in routes(network, algorithm=algorithm)] == [["1", "3"]]


def test_cargo_stays_aboard_a_vehicle_that_goes_on():
    network = timetable("1/a block=x | A 09:30 | M 09:40\n2/b block=x | M 09:45 | B 09:55")
    (route,) = routes(network, handling="20m", route_capacity={"2": 6})
    (leg,) = route.legs
    assert (route.routes, leg.continues_as, leg.capacity) == (["1", "2"], ("2",), 6)
    assert (leg.ride, f"{route.last_arrival:%H:%M}") == (timedelta(minutes=25), "09:55")


def test_cargo_is_carried_to_and_from_a_nearby_stop():
    network = timetable(
        "1/a | P 09:05 | Q 09:30\n2/b | A 12:00 | B 12:30",
        metres={"A": 0, "P": 299.5, "Q": 9000, "B": 9119.5},
    )
    (route,) = routes(network)
    assert (route.legs[0].change.seconds, route.final_carry.seconds) == (300, 120)
    assert f"{route.last_arrival:%H:%M}" == "09:32"
    assert routes(network, handling=1)[0].left_behind == 5
    assert not routes(network, max_walk=200)


@pytest.mark.filterwarnings("error::planner.PlannerWarning")
def test_caltrain_does_not_meet_the_limit(shared):
    network = planner.load(shared / "feeds/caltrain-2017.zip")
    terms = {"date": "2017-07-25", "capacity": 500, "handling": "5m"}
    found = network.cargo("San Francisco Caltrain", "San Jose Diridon Caltrain", 3000, 10, **terms)
    assert len({tuple(one.routes) for one in found}) == 10


def test_the_reason_says_if_every_route_goes_out_and_back():
    network = timetable(
        "1/a | A 09:00 | M 09:10 | X 09:20\n2/b | X 09:30 | M 09:40 | B 09:50",
        transfers=transfers("M M 3"),
    )
    assert "out and back" in routes(network).reason
    assert "out and back" in routes(network, k=1, frontier=True).reason
    assert "No vehicle" in routes(network, between="12:00-13:00").reason


def test_one_leg_may_pass_a_place_twice():
    network = timetable("1/a | A 09:00 | M 09:10 | X 09:20 | M 09:30 | B 09:40")
    assert [one.delivered for one in routes(network)] == [5]


def finishes(found):
    return [(one.routes, one.delivered, f"{one.last_arrival:%H:%M}") for one in found]


def test_cargo_waits_for_a_vehicle_that_overtakes():
    network = timetable(
        "1/a | A 09:00 | M 09:30 | B 11:00\n1/b | A 09:10 | B 09:40\n2/c | A 09:20 | B 10:20"
    )
    found = routes(network, rank="timetable")
    assert finishes(found) == [(["1"], 5, "09:40"), (["2"], 5, "10:20")]


@pytest.mark.parametrize(
    ("calls", "between", "delivered", "last"),
    [
        ("ABMANB", "09:00-11:00", 15, "09:50"),
        ("ABMANB", "09:05-11:00", 10, "09:50"),
        ("AMANB", "09:00-11:00", 10, "09:40"),
        ("AMANB", "09:00-09:15", 10, "09:40"),
        ("ABMB", "09:00-11:00", 10, "09:10"),
    ],
)
def test_a_loop_is_loaded_each_time_round(calls, between, delivered, last):
    network = timetable("1/a | " + " | ".join(f"{s} 09:{at}0" for at, s in enumerate(calls)))
    assert finishes(routes(network, 15, between=between)) == [(["1"], delivered, last)]


def test_ranking_by_the_timetable_tries_every_point_of_change(monkeypatch):
    network = timetable(
        """
        1/a | A 09:00 | M 09:10 | N 09:20
        2/b | M 09:00 | B 09:05
        2/c | N 09:30 | B 09:50
        3/d | A 09:00 | B 11:30
        """
    )
    found = routes(network, rank="timetable")
    assert finishes(found) == [(["1", "2"], 5, "09:50"), (["3"], 5, "11:30")]
    monkeypatch.setattr(limits, "CARGO_PATHS_EXAMINED", 3)
    with pytest.warns(planner.PlannerWarning) as caught:
        routes(network, rank="timetable")
    assert any("0 routes proven best" in str(one.message) for one in caught)


@pytest.mark.filterwarnings("ignore:.*could be carried")
@settings(max_examples=settings().max_examples // 2)
@given(randoms)
def test_ranking_by_the_timetable_equals_loading_every_path(rng):
    town, network, options = towns.random_town(rng, most_routes=5)
    ends, amount = rng.sample(sorted(town.north), 2), rng.choice((1, 4, 50))
    k, best = rng.choice((1, 3, 1000)), {}

    def load_every_path(reader, *_):
        model = reader.loader.network
        graph, source, target, width, _ = model.problem
        paths = [(arc,) for arc in (graph.tail == source).nonzero()[0].tolist()]
        while paths:
            path = paths.pop()
            if width[path[-1]] < 0 or (lines := model.lines_of(path)) is None:
                continue
            node = graph.head[path[-1]]
            paths += [(*path, arc) for arc in (graph.tail == node).nonzero()[0].tolist()]
            if node == target:
                best.setdefault(lines, []).append(outcome(reader.shipment(path, amount)))
        return []

    def outcome(route):
        return route.left_behind, route.last_arrival.timestamp() if route.delivered else 0

    found = network.cargo(*ends, amount, k, rank="timetable", **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("planner.cargo.timetable_routes._first_to_finish", load_every_path)
        network.cargo(*ends, amount, k, rank="timetable", **options)
    assert list(map(outcome, found)) == sorted(map(min, best.values()))[:k]
