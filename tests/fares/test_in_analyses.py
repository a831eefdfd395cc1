"""Fares in the statistics and matrices of the command, and budgets on the demo."""

import pytest

import planner
from planner.engine.budget import router
from tests.fares.feeds import price, town

WHEN = "--date=2026-03-04", "--time=8:00"


def test_statistics_show_money_as_money(run):
    ends = "--from=abbey", "--to=harbour", "--k=2"
    table = " ".join(run("stats", "journeys", "--feed=demo", *ends, *WHEN)[1].split())
    assert "fare, GBP 2.60 0.00 2.60" in table


def test_a_breakdown_shows_the_fare_with_its_digits(run, tmp_path):
    (points := tmp_path / "points.csv").write_text("id\nabbey\nmarket\n")
    line = "matrix", "--feed=demo", "--breakdown", f"--origins={points}", f"--destinations={points}"
    assert "2.00 GBP" in run(*line, *WHEN)[1]
    assert ',2.00,"GBP"' in run(*line, *WHEN, "--format=csv")[1]


@pytest.fixture
def windows(monkeypatch):
    """The length of each window that is searched, by router, in the order of their use."""
    found, original = {}, router._Lister._open_window

    def noted(lister, start, end):
        found.setdefault(lister.kernel, []).append(end - start)
        return original(lister, start, end)

    monkeypatch.setattr(router._Lister, "_open_window", noted)
    return found


def test_a_short_list_searches_only_a_short_window(windows):
    assert planner.load("demo").journeys("abbey", "harbour", "2026-03-04 08:00", 1, max_fare=2)
    assert max(map(max, windows.values())) <= 3 * 3600


@pytest.mark.parametrize("options", [{}, {"arrive_by": True}, {"list": "all"}])
def test_a_budget_that_is_too_low_needs_no_search_with_timers(windows, options):
    ends = "Holiday Park", "Fenby", "2026-03-04 08:00"
    assert not planner.load("demo").journeys(*ends, 2, max_fare=4, **options)
    assert len(windows) == 1


@pytest.mark.parametrize("rules", ["fare_id,route_id\ns,1\ntt,2\n", "fare_id,route\ns,1\nt,2\n"])
def test_a_mistyped_rule_does_not_make_a_fare_general(rules):
    network = town(fare_attributes="s 2; t 1", details={"fare_rules": rules})
    assert price(network, "A", "E") is None
    assert any("no ride" in one.problem for one in network.info.findings)
