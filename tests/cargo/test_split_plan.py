"""An amount split over a timetable's vehicles."""

import json
import pickle
from datetime import timedelta

import pytest
from hypothesis import given, settings

import planner
from planner import limits
from planner.cargo import split_plan
from tests.cargo.test_cargo import DEMO
from tests.networks.test_paths_brute_force import randoms
from tests.notation import DAY, timetable

towns = pytest.importorskip("tests.cargo.random_towns")
TERMS = ("--between", "09:00-15:00", "--capacity", "bus=200,tram=800", "--handling", "5m")


@pytest.mark.filterwarnings("ignore:.*could be carried")
@settings(max_examples=settings().max_examples * 2 // 3)
@given(randoms)
def test_plans_equal_an_independent_maximum_flow_and_overload_no_vehicle(rng):
    town, network, options = towns.random_town(rng)
    for _ in range(3):
        ends, amount = rng.sample(sorted(town.north), 2), rng.choice((1, 3, 6.5, 100))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(split_plan, "FIRST_SLACK", rng.choice((60, 600, 3600)))
            plan = network.split_cargo(*ends, amount, **options)
        assert plan.delivered == min(amount, town.most_delivered(*ends))
        assert sum(lot.amount for lot in plan.lots) == plan.delivered
        assert bool(plan.reason) == (not plan.delivered)
        if not plan.delivered:
            continue
        last = towns.seconds_of(plan.last_arrival)
        sooner = town.most_delivered(*ends, by=last - 1)
        assert sooner < plan.delivered
        for lot in plan.lots:
            towns.check_lot(town, lot, *ends, 0)
        towns.check_no_overload(town, plan.loads)
        # The limits are a minimum cut: they carry all that gets through, and nothing avoids them.
        by, through = (float("inf"), plan.delivered) if plan.left_behind else (last - 1, sooner)
        hops = [(one.trip_id, towns.calls_of(town, one)[0], "leaving") for one in plan.limits]
        assert sum(one.capacity for one in plan.limits) == through
        assert town.most_delivered(*ends, by=by, without=hops) == 0


def outline(plan):
    return [(one.trip_id, one.from_stop.id, one.to_stop.id, one.amount) for one in plan.loads]


@pytest.fixture(scope="module")
def town():
    return timetable(
        """
        1/slow | A 09:00 | M 09:10 | B 10:00
        2/fast | M 09:15 | B 09:30
        3/late | A 09:20 | B 09:50
        """
    )


def test_cargo_is_not_reloaded_where_that_finishes_no_sooner(town):
    quick, whole = (town.split_cargo("A", "B", n, date=DAY, capacity=10) for n in (10, 20))
    assert outline(quick) == [("slow", "A", "M", 10), ("fast", "M", "B", 10)]
    assert (quick.time, whole.time) == (timedelta(hours=9.5), timedelta(hours=9, minutes=50))
    rest = town.split_cargo("A", "B", 20, date=DAY, capacity=10, route_capacity={"2": 5})
    assert outline(rest) == [("slow", "A", "B", 10), ("late", "A", "B", 10)]
    assert [(f"{time:%H:%M}", n) for time, n in rest.deliveries] == [("09:50", 10), ("10:00", 20)]


def test_what_is_left_behind_and_which_vehicles_limit_it(town):
    plan = town.split_cargo("A", "B", 50, date=DAY, capacity=10)
    assert (plan.delivered, plan.left_behind, plan.time) == (20, 30, None)
    assert [(one.trip_id, one.to_stop.id) for one in plan.limits] == [("slow", "M"), ("late", "B")]
    assert pickle.loads(pickle.dumps(plan)) == plan
    assert plan.to_frame()["amount"].sum() == 30


def test_a_vehicle_goes_on_with_its_cargo_after_the_window_and_past_midnight():
    network = timetable("1/a block=x | A 23:40 | M 23:55\n2/b block=x | M 24:05 | B 24:30")
    plan = network.split_cargo(
        "A", "B", 5, date=DAY, between="23:00-23:45", capacity=9, handling="30m"
    )
    assert [(one.trip_id, one.stays_aboard) for one in plan.loads] == [("a", False), ("b", True)]
    assert plan.last_arrival.isoformat() == "2026-03-05T00:30:00+01:00"


def test_nothing_to_send_and_nothing_that_runs(town):
    assert town.split_cargo("A", "B", 0, date=DAY, capacity=1).time == timedelta()
    assert "reaches Stop A" in town.split_cargo("M", "A", 1, date=DAY, capacity=1).reason
    assert "give bus a" in town.split_cargo("A", "B", 1, date=DAY, capacity="rail=1").reason


def test_a_destination_within_carrying_distance_is_pointed_out():
    network = timetable("1/a | A 09:00 | B 09:30", metres={"B": 119.5})
    with pytest.warns(planner.PlannerWarning, match="could be carried there in 2 min"):
        assert network.split_cargo("A", "B", 1, date=DAY, capacity=1).delivered == 1


def test_a_plan_past_the_limit_is_refused(town, monkeypatch):
    monkeypatch.setattr(limits, "CARGO_ARCS", 10)
    with pytest.raises(planner.QueryError, match="over 10 arcs"):
        town.split_cargo("A", "B", 1, date=DAY, capacity=1)


def test_the_command(run, tmp_path):
    asked = *DEMO, *TERMS, "--split", "--amount"
    out = run(*asked, 1000, "--plot", tmp_path / "plan.svg")[1]
    assert "No plan is quicker" in out
    assert "Loading plan" in out
    assert "1,000 of 1,000" in (tmp_path / "plan.svg").read_text("utf-8")
    found = json.loads(run(*asked, 1000, "--format", "json")[1])
    assert found["deliveries"][-1] == {"time": found["last_arrival"], "amount": 1000}
    assert len(json.loads(run(*asked, 1000, "--format", "geojson")[1])["features"]) == len(
        found["loads"]
    )
    _, out, err = run(*asked, 10**6, "--format", "csv")
    assert out.startswith("vehicle,mode,route_id,route,trip_id,amount,capacity,from_id")
    assert "are left behind" in err
    assert "Full vehicles that leave the rest behind" in run(*asked, 10**6)[1]
