"""The chances of changes and journeys, and what the model borrows from."""

import pickle
from datetime import datetime, timedelta

import pytest

import planner
from tests.notation import as_csv, ask, transfers
from tests.reliability.running import CANCELLED, CHANGE, history, observed
from tests.updates import at, live, stop, update

AT = datetime(2026, 3, 4, 7, 30)
LATE = [0] * 7 + [10] * 3
MOSTLY = {"days": 20, "t1": LATE, "t2": [0], "t3": [0]}


def near(chance):
    return pytest.approx(chance, abs=0.01)


def first(town, origin="A", destination="C", **options):
    return town.journeys(origin, destination, AT, **options)[0]


def test_a_change_holds_as_often_as_the_gap_was_long_enough(stored):
    stored(CHANGE)
    journey = first(observed(**MOSTLY))
    (change,) = journey.changes
    assert journey.chance == change.chance == journey.legs[1].chance == near(0.7)
    assert (change.leg, change.spare, journey.legs[0].chance) == (1, timedelta(minutes=1), None)
    assert change.summary in ("tight: 7 in 10; otherwise 09:30", "tight: 6 in 10; otherwise 09:30")
    assert f"{journey.arrival_p90:%H:%M}" == "09:30"


def test_a_gap_of_just_the_time_of_the_change_is_enough(stored):
    stored(CHANGE)
    town = observed(t1=[1], t2=[0], t3=[0])
    assert first(town).chance == 1 and first(town, min_transfer=61).chance == near(0)


def test_a_next_vehicle_that_is_late_too_is_caught(stored):
    stored(CHANGE)
    journey = first(observed(days=20, t1=LATE, t2=[10], t3=[10]))
    assert journey.chance == near(1) and f"{journey.arrival_p90:%H:%M}" == "09:10"


def test_both_vehicles_must_call(stored):
    stored(CHANGE)
    gone = [0, 0, 0, CANCELLED]
    town = observed(days=20, t1=gone, t2=gone, t3=gone)
    assert first(town).chance == first(town).changes[0].chance == near(0.75**2)
    assert first(town, "A", "B").chance == near(0.75)


@pytest.mark.parametrize(("rule", "chance"), [("B B 1", 1), ("B/t1 B/t2 1", 1), ("B B 2 0", 0)])
def test_a_guaranteed_change_always_holds(stored, rule, chance):
    stored(CHANGE, transfers=transfers(rule))
    (change,) = first(observed(t1=[10], t2=[0], t3=[0])).changes
    assert (change.chance, change.is_guaranteed) == (near(chance), bool(chance))


def test_nothing_is_invented(stored):
    stored(CHANGE, types={"R2": 2})
    plain = planner.load("town").journeys("A", "C", AT).to_dict()
    journey = plain["journeys"][0]
    figures = [journey["chance"], journey["arrival_p90"], journey["changes"][0]["chance"]]
    assert [plain["observations"], *figures, journey["legs"][1]["chance"]] == [None] * 5
    with pytest.raises(planner.QueryError, match="planner observe"):
        planner.load("town").journeys("A", "C", AT, min_chance=0.9)
    buses_only = observed(t1=[0])
    assert first(buses_only).chance is first(buses_only).changes[0].chance is None
    assert first(buses_only, "A", "B").chance == 1
    assert "too little was observed" in buses_only.journeys("A", "C", AT, min_chance=0.5).reason


def test_a_train_with_a_new_id_and_new_times_borrows_from_its_number(stored):
    def numbered(late, punctual):
        rows = [("R1", late, "daily", "101"), ("R1", punctual, "daily", "103")]
        rows += [("R2", trip, "daily", "") for trip in ("t2", "t3")]
        return as_csv("route_id trip_id service_id trip_short_name", rows)

    old = CHANGE + "R1/t4 | A 08:30 | B 09:00"
    stored(old, trips=numbered("t1", "t4"))
    observed(days=20, t1=[10], t4=[0], t2=[0], t3=[0])
    new = old.replace("t1 | A 08:00 | B 08:30", "n1 | A 08:01 | B 08:29")
    stored(
        new.replace("t4 | A 08:30 | B 09:00", "n4 | A 08:31 | B 08:59"), trips=numbered("n1", "n4")
    )
    late, punctual = planner.load("town").journeys("A", "C", AT, k=2)
    assert late.chance < 0.3 and punctual.chance > 0.7


def test_an_unobserved_trip_borrows_from_its_route(stored):
    stored(CHANGE + "R1/t4 | A 08:30 | B 09:00")
    _, unobserved = observed(days=20, t1=LATE, t2=[0], t3=[0]).journeys("A", "C", AT, k=2)
    assert unobserved.legs[0].trip_id == "t4" and unobserved.chance == pytest.approx(0.7, abs=0.05)


def test_a_live_prediction_narrows_the_estimate(stored):
    stored(CHANGE)
    town, chances = observed(**MOSTLY), []
    for now in ("07:30", "08:25", "08:30"):
        predicted = live(town, update("t1", stop(2, 0), start_date="20260304"), stamp=at(now))
        chances.append(first(predicted).chance)
    assert first(town).chance < chances[0] < chances[1] < chances[2] == 1


def test_min_chance_waits_for_a_later_train(stored):
    stored(CHANGE)
    town = observed(**MOSTLY)
    assert ask(town, "A", "C", "07:30") == ["08:00 t1 t2 09:00"]
    assert ask(town, "A", "C", "07:30", min_chance=0.9) == ["08:00 t1 t3 09:30"]
    assert ask(town, "A", "C", "07:30", min_chance=0.5) == ["08:00 t1 t2 09:00"]
    assert ask(town, "A", "C", "10:00", min_chance=0.9, page=-1) == ["08:00 t1 t3 09:30"]
    reason = town.journeys("A", "C", AT, min_chance=0.9, horizon="100m").reason
    assert "`min_chance=0.69`" in reason or "`min_chance=0.7`" in reason


def test_arriving_by_a_time_counts_the_last_delay(stored):
    stored("R1/t0 | A 07:30 | B 08:00" + CHANGE)
    town = observed(days=20, t0=LATE, t1=LATE)
    risky = town.journeys("A", "B", AT.replace(hour=8, minute=35), arrive_by=True)[0]
    assert (risky.chance, risky.on_time_chance) == (1, near(0.7))
    safe = {"arrive_by": True, "min_chance": 0.9, "k": 1}
    assert ask(town, "A", "B", "08:35", **safe) == ["07:30 t0 08:00"]
    assert ask(town, "A", "B", "08:40", **safe) == ["08:00 t1 08:30"]


def test_the_nine_in_ten_arrival_follows_a_fallback_that_is_missed_too(stored):
    stored(CHANGE + "R2/t4 | B 09:32 | C 10:00")
    town = observed(days=20, t1=[0] * 6 + [10] * 2 + [45] * 2, t2=[0], t3=[0], t4=[0])
    assert f"{first(town).arrival_p90:%H:%M}" == "10:00"


def test_a_scenario_a_network_and_a_pickle_keep_the_chances(stored):
    stored("R9/x | X 08:00 | Y 08:30", name="other", metres={"X": 90_000, "Y": 95_000})
    stored(CHANGE + "R3/t5 | C 12:00 | A 12:30")
    town = observed(**MOSTLY)
    network = planner.load(["town", "other"])
    others = [network, town.with_scenario({"remove_route": "R3"}), pickle.loads(pickle.dumps(town))]
    assert [first(one).chance for one in others] == [first(town).chance] * 3
    assert first(network, "X", "Y").chance is None
    assert pickle.loads(pickle.dumps(first(town))).to_dict() == first(town).to_dict()


def test_another_feed_with_the_same_ids_gets_no_chances(stored):
    stored(CHANGE, name="other")
    stored(CHANGE)
    planner.observe(history(t1=[0]), "town")
    assert planner.load("other").observations is None


def test_min_chance_keeps_to_a_budget():
    demo, asked = planner.load("demo"), ("General Hospital", "parkway", "2026-03-04 08:00")
    found = demo.journeys(*asked, min_chance=0.9, max_fare=3)
    assert len(found) == 5 and all(one.chance >= 0.9 and one.fare.amount <= 3 for one in found)
    assert any(one.fare.amount > 3 for one in demo.journeys(*asked, min_chance=0.9))


def test_too_few_observations_or_those_of_another_town_give_no_chances(stored):
    stored(CHANGE)
    with pytest.warns(planner.PlannerWarning, match="Too few"):
        assert first(observed(days=3, t1=[0], t2=[0])).chance is None
    assert first(observed(t1=[0], t2=[0])).chance == 1
    stored("R1/t1 | P 08:00 | Q 08:30")
    with pytest.warns(planner.PlannerWarning, match="Too few"):
        assert first(planner.load("town"), "P", "Q").chance is None


def test_min_chance_says_what_it_cannot_do():
    both, when = planner.load(["demo", "demo-villages"]), "2026-03-04 09:00"
    assert "on-demand ride" in both.journeys("52.84,0.61", "market", when, min_chance=0.5).reason
    with pytest.raises(planner.QueryError, match="works with one `via`"):
        both.journeys("A", "B", when, via="market", via_stay="10m", min_chance=0.5)
