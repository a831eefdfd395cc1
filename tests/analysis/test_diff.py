import csv
import io
import json
import random

import pandas as pd
import pytest

import planner
from tests.notation import DAY, WEEKDAYS, as_csv, from_files, gtfs, write

PLACES = {"P": ("Mill", 0), "Q": ("Quay", 2000), "R": ("Ropewalk", 4000), "S": ("School", 6000)}
TRIPS = (
    "1/a | P 09:00 | Q 09:10 | R 09:30\n1/b | P 23:45 | Q 23:55 | R 24:15\n2/c | Q 10:00 | S 10:30"
)


def files(trips=TRIPS, places=PLACES, **more):
    places = {stop: place for stop, place in places.items() if f" {stop} " in trips}
    return gtfs(
        trips,
        metres={stop: north for stop, (_, north) in places.items()},
        stops={stop: {"stop_name": name} for stop, (name, _) in places.items()},
        **more,
    )


def diff(new, old=None, **options):
    return from_files(old or files()).diff(from_files(new), **{"date": DAY} | options)


def changes(frame):
    rows = frame[["kind", "change", "id_before", "id_after"]][1:].fillna("-")
    return sorted(" ".join(row) for row in rows.to_numpy())


def routes(*rows):
    return as_csv("route_id route_short_name route_type", rows)


def test_the_same_feed_has_only_the_networks_row():
    (row,) = diff(files()).to_dict("records")
    assert (row["kind"], row["trips_before"], row["trips_after"]) == ("network", 3, 3)
    assert (row["hours_after"], row["first_after"], row["last_after"]) == (
        1.5,
        "09:00:00",
        "24:15:00",
    )


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        (("Harbour", 2000), ["stop renamed Q Q"]),
        (("Quay", 2010), []),
        (("Quay", 2900), ["stop moved Q Q"]),
        (("Harbour", 2200), ["stop moved Q Q", "stop renamed Q Q"]),
        (
            ("Harbour", 3000),  # only the id is left, and it was given to another stop
            ["route rerouted 1 1", "route rerouted 2 2", "stop added - Q", "stop removed Q -"],
        ),
    ],
)
def test_a_stop_is_renamed_moved_or_replaced(place, expected):
    assert changes(diff(files(places=PLACES | {"Q": place}))) == expected


def test_added_and_removed_stops_and_routes():
    trips = TRIPS.replace("2/c | Q 10:00 | S 10:30", "3/d | R 10:00 | T 11:00").replace(
        "| Q 09:10", ""
    )
    frame = diff(files(trips.replace("| Q 23:55", ""), PLACES | {"T": ("Tower", 9000)}))
    assert changes(frame) == [
        *("route added - 3", "route removed 2 -", "route rerouted 1 1"),
        *("stop added - T", "stop removed Q -", "stop removed S -"),
    ]
    by_change = frame[frame["kind"] == "route"].set_index("change")
    assert by_change.loc["rerouted", "stops_removed"] == "Quay"
    assert by_change.loc["added", "hours_after"] == by_change.loc["removed", "hours_before"] * 2
    assert pd.isna(by_change.loc["added", "trips_before"])


def test_trips_hours_and_span_also_from_frequencies():
    every = "trip_id,start_time,end_time,headway_secs\nc,06:00:00,08:00:00,1800\n"
    (row,) = diff(files(frequencies=every))[1:].to_dict("records")
    figures = [
        (row[f"{name}_before"], row[f"{name}_after"]) for name in ("trips", "hours", "first")
    ]
    assert (row["change"], figures) == ("service", [(1, 4), (0.5, 2), ("10:00:00", "06:00:00")])


def test_the_same_service_at_other_times():
    old, new = (f"{TRIPS}\n1/x | P {hour}:00 | Q {hour}:10 | R {hour}:30" for hour in (12, 13))
    assert changes(diff(files(new), files(old))) == ["route retimed 1 1"]


def test_routes_are_known_by_name_or_stops_and_not_by_a_reused_id():
    swapped = TRIPS.replace("1/", "x/").replace("2/", "1/").replace("x/", "2/")
    frame = diff(files(swapped, routes=routes((2, 1, 3), (1, "Express", 3))))
    assert changes(frame) == ["route new_id 1 2", "route new_id 2 1", "route renamed 2 1"]


def test_a_line_that_is_split_into_two_routes_is_one_line():
    named = routes((1, 1, 3), ("1n", 1, 3), (2, 2, 3))
    assert changes(diff(files(TRIPS.replace("1/b", "1n/b"), routes=named))) == [
        "route new_id 1 1, 1n"
    ]


def test_shuffled_ids_are_all_traced_also_across_a_street():
    places = {f"s{n}": (f"Halt {n // 2}", 300 * (n // 2) + 25 * (n % 2)) for n in range(20)}

    def feed(ids):
        calls = [f"{ids[stop]} 09:{n * 2:02} " for n, stop in enumerate(places)]
        trips = f"1/a | {'| '.join(calls[::2])}\n2/b | {'| '.join(calls[1::2])}"
        return files(trips, {ids[stop]: place for stop, place in places.items()})

    ids = dict(zip(places, random.Random(1).sample(list(places), 20), strict=True))
    frame = diff(feed(ids), feed({stop: stop for stop in places}))
    expected = [f"stop new_id {old} {new}" for old, new in ids.items() if old != new]
    assert len(expected) > 15
    assert changes(frame) == sorted(expected)


def test_stops_without_positions_are_paired_by_id_and_name():
    nowhere = files() | {
        "stops": as_csv("stop_id stop_name", [(s, p[0]) for s, p in PLACES.items()])
    }
    assert changes(diff(nowhere)) == changes(diff(nowhere, nowhere)) == []


def test_feeds_for_different_years():
    week = [("daily", *"1111111", 20270101, 20271231)]
    later = files(calendar=as_csv(f"service_id {WEEKDAYS} start_date end_date", week))
    assert diff(later, date=None).loc[0, "date_after"].startswith("2027")
    assert diff(later, after_date="2027-03-06").loc[0, "date_after"] == "2027-03-06"
    with pytest.raises(planner.QueryError, match=r"not 2026-03-04.*after_date"):
        diff(later)
    with pytest.raises(planner.QueryError, match="after"):
        from_files(later).diff()


def test_the_command(tmp_path, run):
    new = files(TRIPS.replace("S 10:30", "S 11:00"), PLACES | {"Q": ("=Quay\x1b[2J", 2100)})
    command = (
        "diff",
        write(tmp_path / "old", files()),
        write(tmp_path / "new", new),
        "--date",
        DAY,
    )
    text = " ".join(run(*command)[1].split())
    assert "Hours 1.5 → 2.0 Span 09:00–00:15+1" in text
    assert "1 route with other service Route Trips Hours Span 2 1 0.5 → 1.0" in text
    assert "1 stop moved Id Stop By Q =Quay [2J 100 m" in text
    rows = list(csv.DictReader(io.StringIO(run(*command, "--format", "csv")[1])))
    assert (rows[-1]["metres"], rows[-1]["name_after"][:2]) == ("100", "'=")
    features = json.loads(run(*command, "--format", "geojson")[1])["features"]
    assert [bool(one["geometry"]) for one in features] == [False, False, True, True]
