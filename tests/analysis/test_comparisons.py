"""The figures of a comparison, and what could mislead in them."""

import pandas as pd
import pytest

import planner
from tests.notation import METRES_PER_DEGREE, timetable

AT = "2026-03-04 08:00"


@pytest.mark.parametrize("threshold, outcome", [({}, "same"), ({"threshold": "10s"}, "loses")])
def test_a_change_below_the_threshold_is_none(threshold, outcome):
    before, after = (timetable(f"1/t | A 08:05 | B 08:15:{second}") for second in ("00", "30"))
    question = {"at": AT, "origins": "A", "destinations": "B", **threshold}
    row = before.compare(after, **question).iloc[0]
    assert (row["change"], row["outcome"], row["slower"]) == (30, outcome, outcome == "loses")
    assert before.compare(after, by_pair=True, **question)["outcome"].tolist() == [outcome]


def test_a_place_that_is_cut_off_has_the_worst_mean():
    town = timetable("1/t | A 08:00 | B 08:10 | C 08:20")
    frame = town.compare(town, at=AT, max_time="1h")
    assert frame["mean_before"].tolist() == [600, 1600, 2400]


def test_stops_that_swap_or_change_ids_are_found_by_name_and_position():
    trips = "1/t | {} 08:02 | {c} 08:12\n1/u | {} 08:40 | {c} 08:50"

    def town(ash, birch, cedar):
        names = {ash: "Ash", birch: "Birch", cedar: "Cedar"}
        stops = {stop: {"stop_name": name} for stop, name in names.items()}
        metres = {ash: 0, birch: 330, cedar: 9000}
        return timetable(trips.format(ash, birch, c=cedar), stops=stops, metres=metres)

    assert town("A", "B", "C").compare(town("B", "A", "9"), at=AT, by_pair=True).empty


@pytest.mark.parametrize("by_pair", [False, True])
@pytest.mark.parametrize("moved_to, is_edge", [(1020, True), (3000, False)])
def test_a_change_at_the_edge_of_the_longest_walk_is_named(moved_to, is_edge, by_pair):
    before, after = (
        timetable("1/t | A 08:25 | B 08:35", metres={"A": north, "B": 9000})
        for north in (980, moved_to)
    )
    home = pd.DataFrame({"id": ["home"], "lat": [50 + 1 / METRES_PER_DEGREE], "lon": [8]})
    with pytest.warns(planner.PlannerWarning) as caught:
        before.compare(after, at="08:00", origins=home, destinations="B", by_pair=by_pair)
    assert any("1000 m: home. With `max_access=1250`" in str(w.message) for w in caught) == is_edge
