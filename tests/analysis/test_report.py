"""What the report says and draws."""

import re

import numpy as np
import pandas as pd
import pytest
import shapely

import planner
from planner.analysis.report.maps import View
from tests.notation import METRES_PER_DEGREE, as_csv, gtfs, timetable, write

DAY = "2026-03-04"
HEADER = "trip_id,start_time,end_time,headway_secs,exact_times\n"


def page_of(network, tmp_path, at=DAY, **how):
    network.report(file := tmp_path / "report.html", at, **how)
    return file.read_text("utf-8")


@pytest.fixture(scope="module")
def town():
    """Route 1 is frequent and runs daily; route 2 is hourly and runs on Wednesdays."""
    rows = "f,07:00:00,19:00:00,600,1\ng,07:00:00,19:00:00,3600,1\n"
    trips = "1/f | A 00:00 | B 00:10\n2/g days=wed | C 00:00 | B 01:00\nN/n | A 28:40 | C 28:50"
    return timetable(trips, frequencies=HEADER + rows)


def test_it_opens_with_its_findings(town, tmp_path):
    north = np.array([400, 10_400, 7_500]) / METRES_PER_DEGREE  # near A, near C, and near nothing
    zones = pd.DataFrame({"id": [*"xyz"], "lat": 50 + north, "lon": 8, "population": [50, 30, 20]})
    with pytest.warns(planner.PlannerWarning, match="out of reach"):
        page = page_of(town, tmp_path, population=zones)
    findings = page[: page.index('<div class="glance">')]
    assert "From 07:00 to 19:00, 1 of the routes runs every 15 minutes" in findings
    assert "Saturday has 50% and Sunday has 50% of a weekday" in findings
    assert "Of 100 residents, 50% live within 500 m of frequent service, and 80% of any" in findings


def test_times_are_clock_times_and_destinations_are_never_blank(town, tmp_path):
    page = page_of(town, tmp_path)
    assert "28:40" not in page and "04:40\u00a0+1" in page
    assert re.search(r'</span>2</td><td class="text">Stop B<', page)
    assert re.findall(r"<title>(Every.*?|Less often)</title>", page) == [
        "Less often",
        "Every 60",
        "Every 10 minutes or better",
    ]


def test_a_scenario_needs_no_zones(tmp_path):
    page = page_of(planner.load("demo"), tmp_path, scenario={"remove_route": "T"})
    assert re.search(r"faster from 0 of the \d+ places", page) and "fewer vehicle hours" in page


def test_a_time_at_which_nothing_runs_is_replaced_or_named(tmp_path):
    late = timetable("1/t | A 13:10 | B 13:30")
    with pytest.warns(planner.PlannerWarning, match="for the busiest hour, from 13:00"):
        assert "Leaving at 13:00" in page_of(late, tmp_path)
    with pytest.warns(planner.PlannerWarning, match="At 08:00, almost nothing .* not typical"):
        assert "Leaving at 08:00" in page_of(late, tmp_path, f"{DAY} 08:00")


def test_routes_that_all_have_one_colour_are_told_apart(tmp_path):
    trips = "\n".join(f"{n}/t{n} | A 08:00 | S{n} 08:10" for n in range(6))
    rows = ([n, n, 3, "00AA00"] for n in range(6))
    routes = as_csv("route_id route_short_name route_type route_color", rows)
    page = page_of(timetable(trips, routes=routes), tmp_path)
    assert len(set(re.findall(r'stroke="#(\w+)" stroke-width="2.6"', page))) == 6


def test_streets_and_water_lie_under_the_lines(tmp_path):
    pytest.importorskip("osmium")
    corners = [(50, 8), (50.009, 8), (50.002, 8.002), (50.002, 8.006), (50.006, 8.004)]
    nodes = "".join(f'<node id="{n}" lat="{a}" lon="{o}"/>' for n, (a, o) in enumerate(corners, 1))
    ways = "".join(
        f'<way id="{refs}">{"".join(f"<nd ref={ref!r}/>" for ref in refs)}<tag {tag}/></way>'
        for refs, tag in (("12", 'k="highway" v="residential"'), ("3453", 'k="natural" v="water"'))
    )
    (osm := tmp_path / "town.osm").write_text(f'<osm version="0.6">{nodes}{ways}</osm>')
    feed = write(tmp_path / "town", gtfs("1/t | A 08:00 | B 08:10", metres={"B": 1000}))
    page = page_of(planner.import_feed(feed, streets=osm), tmp_path)
    _, water, _, streets = re.findall(r'd="(.*?)"', page.split('<g id="backdrop-0">')[1])[:4]
    assert water.endswith("z") and streets.startswith("M") and '<use href="#backdrop-0"' in page


def test_a_map_of_very_many_lines_keeps_to_its_size():
    walks = np.random.default_rng(1).normal(0, 0.01, (500, 40, 2)).cumsum(axis=1)
    view, lines = View(walks.reshape(-1, 2)), shapely.linestrings(walks)
    assert 5_000 < len(view.lines([lines], 40_000)[0]) <= 40_000


def test_a_population_needs_its_zones(run, tmp_path):
    status, _, error = run("report", "--population", "people", "-o", tmp_path / "r.html")
    assert status == 2 and "a column of --zones" in error
