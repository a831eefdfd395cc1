"""Many shipments on shared capacity."""

import json
import sys
from itertools import count

import pandas as pd
import pytest
from hypothesis import given, settings

import planner
from planner.cargo import shipment_plan
from tests.networks.test_paths import saved
from tests.networks.test_paths_brute_force import randoms
from tests.notation import DAY, timetable

towns = pytest.importorskip("tests.cargo.random_towns")
COLUMNS = ["from", "to", "amount", "ready", "deadline", "priority"]
DEMO = ("cargo", "--feed", "demo", "--date", DAY, "--between", "09:00-15:00", "--capacity", 100)


def random_order(rng, town):
    ready = towns.NINE + 60 * rng.choice((-30, 0, 0, 10))
    deadline = rng.choice((None, ready + 60 * rng.randint(10, 60)))
    ends = rng.sample(sorted(town.north), 2)
    return *ends, rng.choice((1, 4, 9)), ready, deadline, rng.choice((1, 1, 5))


@settings(max_examples=settings().max_examples // 2)
@pytest.mark.filterwarnings("ignore:.*could be carried")
@given(randoms)
def test_plans_equal_a_linear_program_on_every_arc(rng):
    town, network, options = towns.random_town(rng, most_routes=5)
    orders = [random_order(rng, town) for _ in range(rng.randint(2, 5))]
    rows = [(*o[:3], towns.clock(o[3]), o[4] and towns.clock(o[4]), o[5]) for o in orders]
    plan = network.plan_shipments(pd.DataFrame(rows, columns=COLUMNS), **options)
    aims, found = [], []
    for level in (5, 1):
        own = [one for one in plan.shipments if one.priority == level]
        aims += [
            lambda n, time, level=level: orders[n][5] == level and time <= (orders[n][4] or time),
            lambda n, _, level=level: orders[n][5] == level,
        ]
        found += [sum(one.delivered - one.late for one in own), sum(one.delivered for one in own)]
    assert plan.is_optimal
    assert found == pytest.approx(town.most_in_turn([one[:4] for one in orders], aims), abs=1e-5)
    towns.check_no_overload(town, plan.loads)
    for order, one in zip(orders, plan.shipments, strict=True):
        assert sum(lot.amount for lot in one.lots) == pytest.approx(one.delivered)
        for lot in one.lots:
            towns.check_lot(town, lot, order[0], order[1], order[3])
    alone = network.plan_shipments(pd.DataFrame(rows, columns=COLUMNS).iloc[:1, :3], **options)
    assert (
        alone.shipments[0].last_arrival
        == network.split_cargo(*orders[0][:3], **options).last_arrival
    )


@pytest.fixture(scope="module")
def town():
    return timetable("1/a | A 09:00 | M 09:10 | B 09:20\n1/b | A 10:00 | M 10:10 | B 10:20")


def results(town, tmp_path, text, **options):
    plan = town.plan_shipments(saved(tmp_path, text), date=DAY, capacity=10, **options)
    return [(one.late, one.left_behind, one.misses_deadline) for one in plan.shipments]


def test_a_higher_priority_is_never_traded_for_more_of_a_lower(town, tmp_path):
    text = "from,to,amount,deadline,priority\nA,M,10,9:30,\nM,B,10,9:30,\nA,B,10,9:30,{}\n"
    on_time, late = (0, 0, False), (10, 0, True)
    assert results(town, tmp_path, text.format(1)) == [on_time, on_time, late]
    assert results(town, tmp_path, text.format(2)) == [late, late, on_time]


def test_what_is_left_behind_misses_only_a_deadline(town, tmp_path):
    text = "From;To;Amount;Ready Time;Deadline\nA;M;15;2026-03-04 09:30;11:00\nM;B;25;;\n"
    assert results(town, tmp_path, text) == [(0, 5, True), (0, 5, False)]


def test_small_hours_are_the_next_days_in_a_window_that_passes_midnight(town, tmp_path):
    text = "from,to,amount,ready,deadline\nA,B,20,21:00,09:30\n"
    with pytest.warns(planner.PlannerWarning, match="column deadline .* the next day's"):
        assert results(town, tmp_path, text, between="22:00-11:00") == [(10, 0, True)]


@pytest.mark.parametrize("between", ["09:00-33:00", "09:00-48:00"])
def test_cargo_that_is_ready_before_a_long_window_loses_no_day(town, tmp_path, between):
    text = "from,to,amount,ready,deadline\nA,B,5,08:30,12:00\n"
    assert results(town, tmp_path, text, between=between) == [(0, 0, False)]


def test_amounts_of_very_different_sizes(town, tmp_path):
    text = "from,to,amount\nA,M,1e12\nM,B,0.001\n"
    assert results(town, tmp_path, text) == [(0, 1e12 - 20, False), (0, 0, False)]
    with pytest.raises(planner.QueryError, match="too wide"):
        results(town, tmp_path, text.replace("0.001", "1e-12"))


def test_a_plan_that_is_cut_short_gives_a_true_bound(monkeypatch):
    demo, options = planner.load("demo"), {"date": DAY, "between": "09:00-15:00", "capacity": 20}
    orders = pd.DataFrame({"from": ["A", "hospital"], "to": "B", "amount": 10_000})
    best = sum(one.left_behind for one in demo.plan_shipments(orders, **options).shipments)
    monkeypatch.setattr(shipment_plan, "monotonic", count().__next__)
    plan = demo.plan_shipments(orders, time_limit=2, **options)
    assert (plan.is_optimal, plan.bound.aim) == (False, "units left behind")
    assert plan.bound.least <= best < plan.bound.value
    assert plan.bound.value == pytest.approx(sum(one.left_behind for one in plan.shipments))


def test_the_command(run, tmp_path):
    asked = *DEMO, "--shipments", "demo-shipments"
    out = run(*asked, "--plot", tmp_path / "plan.svg")[1]
    assert "1 shipment misses its deadline: bricks.\nThe plan is optimal." in out
    assert "medicine: 120 of 120" in (tmp_path / "plan.svg").read_text("utf-8")
    found = json.loads(run(*asked, "--format", "json")[1])
    assert (found["optimal"], found["bound"], found["missed"]) == (True, None, ["bricks"])
    _, out, err = run(*asked, "--format", "csv")
    assert (out.split(",")[0], "bricks" in err) == ("shipment", True)


def test_without_scipy_the_message_names_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    assert "[solver]" in run(*DEMO, "--shipments", "demo-shipments")[2]


def test_a_column_that_is_not_read_is_named(town, tmp_path):
    with pytest.warns(planner.PlannerWarning, match='"dedline" is not read'):
        results(town, tmp_path, "from,to,amount,dedline\nA,B,1,09:00\n")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("A,B,many,,,", 'amount "many" is no finite number'),
        ("A,B,-1,,,", "amount -1 must be from 0"),
        ("A,Nowhere at all,1,,,", "No stop has"),
        ("A,A,1,,,", "The origin and the destination are the same"),
        (",B,1,,,", "a place is blank"),
        ("A,B,1,soon,,", 'ready "soon" is no time'),
        ("A,B,1,,2026-03-04,", 'deadline "2026-03-04" is no time'),
        ("A,B,1,11:00,10:00,", "the deadline 10:00 is before the ready time 11:00"),
        ("A,B,1,,,high", 'priority "high" is no finite number'),
    ],
)
def test_a_bad_shipment_names_its_row(town, tmp_path, row, words):
    with pytest.raises(planner.PlannerError, match=f"row 3: {words}"):
        results(town, tmp_path, f"{','.join(COLUMNS)}\nA,B,1,,,\n{row}\n")
