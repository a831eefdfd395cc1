"""The two commands that write a file of their own kind."""

import errno
import re
import zipfile

import pandas as pd
import pytest

import planner
from tests.notation import ask, build, gtfs, transfers, write

TOWN = """
1/t1 | A 08:00 | P1 08:10
2/t2 | P2 08:12 | C 08:30
2/t3 | P2 08:20 | C 08:40
3/t4 days=sun | C 09:00 | D 09:30
"""


@pytest.fixture
def town(tmp_path):
    rules = transfers("S S 2 300", "C:2 C:3 1")
    metres = {"P1": 5000, "P2": 5020}
    files = gtfs(TOWN, metres=metres, stations={"S": "P1 P2"}, transfers=rules)
    return build(write(tmp_path / "town", files))


def column(file, table, name):
    with zipfile.ZipFile(file) as packed:
        return set(pd.read_csv(packed.open(f"{table}.txt"), dtype=str)[name])


def test_an_extract_keeps_its_stations_and_transfer_rules(town, tmp_path):
    town.extract(file := tmp_path / "day.zip", dates="2026-03-04")
    assert not planner.check(file).findings
    assert column(file, "stops", "stop_id") == {"A", "P1", "P2", "S", "C"}
    assert column(file, "transfers", "from_stop_id") == {"S"}
    assert ask(build(file), "A", "C", "08:00") == ["08:00 t1 t3 08:40"]


@pytest.mark.parametrize(
    "filters, trips",
    [
        ({"routes": "2"}, {"t2", "t3"}),
        ({"agencies": "town", "dates": "2026-03-02..2026-03-07"}, {"t1", "t2", "t3"}),
        ({"area": (49.99, 7.9, 50.01, 8.1)}, {"t1"}),
    ],
)
def test_an_extract_has_the_trips_that_pass_every_filter(town, tmp_path, filters, trips):
    town.extract(file := tmp_path / "part.zip", **filters)
    assert column(file, "stop_times", "trip_id") == trips
    assert not planner.check(file).findings


def test_an_empty_extract_is_refused_and_leaves_the_file_alone(town, tmp_path):
    (file := tmp_path / "part.zip").write_text("mine")
    with pytest.raises(planner.QueryError, match="No trip passes"):
        town.extract(file, routes="3", dates="2026-03-04")
    assert file.read_text() == "mine"


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@pytest.mark.parametrize("name, day", [("bart", "2023-04-11"), ("wmata-rail", "2026-05-19")])
def test_a_real_extract_gives_the_same_travel_times(shared, tmp_path, name, day):
    whole = planner.load(shared / f"feeds/{name}.zip")
    whole.extract(file := tmp_path / "day.zip", dates=day)
    part = planner.load(file)
    after = part.travel_times(at=f"{day} 08:00")
    places = list(dict.fromkeys(after["from_id"]))
    pd.testing.assert_frame_equal(whole.travel_times(places, places, f"{day} 08:00"), after)
    assert not [finding for finding in part.info.findings if finding.action == "skipped"]


def test_the_report_needs_no_network_and_names_stay_text(tmp_path):
    name = '<script src="//example.org/x">{{ 7*7 }}</script>'
    files = gtfs(TOWN, stops={stop: {"stop_name": name + stop} for stop in ("A", "C", "P2")})
    network = build(write(tmp_path / "town", files))
    network.report(file := tmp_path / "r.html", "2026-03-04", origin="P2", title=name)
    page = file.read_text("utf-8")
    assert "&lt;script src=&#34;//example.org/x&#34;&gt;{{ 7*7 }}" in page
    assert not re.search(r"<(script|link|img|iframe)|@import|url\((?!#)", page)
    assert page.count("<svg") >= 4


def test_the_report_command_covers_chosen_pairs(run, tmp_path):
    file = tmp_path / "demo.html"
    assert run("report", "--from", "A", "--to", "B", "--to", "Town Hall", "-o", file)[0] == 0
    assert file.read_text("utf-8").count("earliest journeys") == 2


def test_an_extract_does_not_replace_its_source(town, tmp_path):
    town.extract(file := tmp_path / "mine.zip", dates="2026-03-04")
    with pytest.raises(planner.QueryError, match="also an input"):
        planner.load(file).extract(file, routes="1")
    assert column(file, "trips", "route_id") == {"1", "2"}


def test_feeds_of_different_zones_make_no_extract(tmp_path):
    zones = {"one": "Europe/Berlin", "other": "Asia/Tokyo"}
    both = build(*(write(tmp_path / name, gtfs(TOWN, zone=zone)) for name, zone in zones.items()))
    with pytest.raises(planner.FeedError, match="time zones"):
        both.extract(tmp_path / "both.zip", dates="2026-03-04")


@pytest.mark.parametrize("step", ["gtfs.edit.frames.unwrap", "analysis.extract.write_frames"])
def test_a_full_disk_is_a_message_and_leaves_the_old_extract(town, tmp_path, monkeypatch, step):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (file := tmp_path / "part.zip").write_text("mine")
    monkeypatch.setattr(f"planner.{step}", fail)
    with pytest.raises(planner.FeedError, match="No space left"):
        town.extract(file, routes="1")
    assert file.read_text() == "mine"
