"""The demo's invented history."""

import json

import numpy as np
import pytest

import planner
from planner.reliability.history import DEMO_HISTORY
from tests.reliability.demo_history import invented_days

ASKED = "journeys", "--feed", "demo", "--from", "Beacon Sands", "--to", "University"
WHEN = "--date", "2026-03-04", "--time", "18:50"


def test_the_shipped_files_are_what_the_script_writes():
    service = planner.load("demo")._service
    history = service.history
    for day, observed in invented_days(service.schedule_index).items():
        ((_, shipped),) = history.on(day)
        assert np.array_equal(shipped.calls, observed.calls)
    assert (DEMO_HISTORY / f"counts-{history.digest()}.npz").exists()
    assert all(map(np.array_equal, history.counts(), history.count()))


def test_it_is_marked_as_invented_wherever_it_is_shown(run):
    assert "invented history" in run(*ASKED, *WHEN)[1]
    assert "chance_is_invented" in run(*ASKED, *WHEN, "--format", "csv")[1]
    assert json.loads(run(*ASKED, *WHEN, "--format", "json")[1])["observations"]["is_invented"]
    demo = planner.load("demo")
    assert demo.punctuality()["is_invented"].all()
    with pytest.warns(planner.PlannerWarning, match="invented times"):
        demo.as_run("2026-03-04")


def test_the_table_gives_the_risk_in_a_few_words(run):
    assert "tight: 8 in 10; otherwise 19:49" in run(*ASKED, *WHEN)[1]
    assert "if missed: T at 19:34, arrives 19:49" in run(*ASKED, *WHEN, "--fallbacks")[1]
    assert "tight" not in run(*ASKED, *WHEN, "--min-chance", "0.9")[1]
    assert "Chances" not in run(*ASKED[:-1], "Beacon Sands", *WHEN)[1]
