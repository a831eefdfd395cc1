"""Figures by resident and by group."""

import io
import math

import numpy as np
import pandas as pd
import pytest

import planner
from planner.analysis.equity import distribution
from tests.notation import timetable

AT = "2026-03-04 08:00"
BEFORE = "1/t | A 08:00 | B 08:20 | J 08:40\n2/u | C 08:00 | J 08:25"
AFTER = "1/t | A 08:00 | B 08:10 | J 08:20\n2/u | C 08:00 | J 08:35"
HOMES = pd.DataFrame({"id": [*"ABC"], "people": [10, 30, 60], "income": ["low", "low", "high"]})
JOBS = pd.DataFrame({"id": ["J"], "jobs": [500]})


@pytest.mark.parametrize("seed", range(5))
def test_the_figures_are_those_of_a_list_of_every_resident(seed):
    rng = np.random.default_rng(seed)
    values, people = rng.integers(1, 30, 12), 10 * rng.integers(0, 9, 12)
    each = np.sort(np.repeat(values, people))
    tenth, found = len(each) // 10, distribution(values, people.astype(float))
    assert found["mean"] == pytest.approx(each.mean())
    assert found["gini"] == pytest.approx(np.abs(each[:, None] - each).mean() / (2 * each.mean()))
    assert found["palma"] == pytest.approx(each[-tenth:].sum() / each[: 4 * tenth].sum())
    assert [found["p10"], found["p50"]] == [each[tenth - 1], each[5 * tenth - 1]]


def test_access_per_resident_by_group():
    frame = timetable(BEFORE).access(JOBS, HOMES, AT, "30m", population="people", group="income")
    assert frame[["group", "population", "mean", "people_with_none"]].to_numpy().tolist() == [
        ["all", 100, 300, 40],
        ["high", 60, 500, 0],
        ["low", 40, 0, 40],
    ]
    assert frame["gini"].tolist() == pytest.approx([0.4, 0, math.nan], nan_ok=True)


def test_the_people_who_gain_and_lose():
    question = {
        "at": AT,
        "origins": HOMES,
        "destinations": JOBS,
        "weight": "jobs",
        "cutoffs": "30m",
    }
    before, after = timetable(BEFORE), timetable(AFTER)
    frame = before.compare(after, population="people", **question)
    shown = ["measure", "mean_before", "mean_after", "people_gaining", "people_losing"]
    assert frame[shown].to_numpy().tolist() == [
        ["travel_time", 1860, 1740, 40, 60],
        ["jobs_30m", 300, 200, 40, 60],
    ]
    by_origin = before.compare(after, population="people", view="origins", **question)
    assert by_origin["jobs_30m_after"].tolist() == [500, 500, 0]


def test_a_column_of_many_numbers_is_cut_into_fifths():
    homes = pd.DataFrame({"id": range(21), "lat": 50.0, "lon": 8.0, "people": 1})
    homes["income"] = [*range(100, 2100, 100), None]
    frame = timetable(BEFORE).access(JOBS, homes, AT, "1h", population="people", group="income")
    assert frame["population"].tolist() == [21, 4, 4, 4, 4, 4, 1]
    assert frame["group"].tolist()[1::5] == ["100 to 400", "unknown"]


@pytest.mark.parametrize(
    "origins, how, message",
    [
        (HOMES, {"population": "residents"}, 'no column "residents". It has: people, income'),
        (HOMES, {"group": "income"}, "need `population`"),
        (HOMES.assign(people=[1, -2, 3]), {"population": "people"}, "row 3: .* is negative"),
        (["A"], {"population": "people"}, "a file of origins"),
    ],
)
def test_a_wrong_column_is_refused(origins, how, message):
    with pytest.raises(planner.PlannerError, match=message):
        timetable(BEFORE).access(JOBS, origins, AT, **how)


@pytest.mark.parametrize("command", ["access", "compare --scenario demo-plan.toml"])
def test_the_command_gives_groups_but_origins_for_a_map(run, command):
    zones = "--origins demo-zones.geojson --destinations demo-zones.geojson"
    words = f"{command} {zones} --population population --group income".split()
    assert "Gini" in run(*words)[1]
    groups = pd.read_csv(io.StringIO(run(*words, "--format", "csv")[1]))["group"]
    assert set(groups) == {"all", "higher", "lower", "middle"}
    assert run(*words, "--format", "geojson")[1].count("Polygon") == 49
