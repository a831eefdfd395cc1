"""Walking, changing and staying seated."""

from datetime import date

import pytest

from tests.notation import METRES_PER_DEGREE, as_csv, ask, timetable, transfers


def test_a_change_is_caught_to_the_second():
    town = timetable("""
        1/in     | P 09:00 | Q 09:10
        2/missed | Q 09:10:59 | R 09:20
        2/caught | Q 09:11 | R 09:21
    """)
    assert ask(town, "P", "R", "09:00") == ["09:00 in caught 09:21"]
    assert ask(town, "P", "R", "09:00", min_transfer=59) == ["09:00 in missed 09:20"]


def test_a_station_stands_for_its_platforms_however_far_apart():
    town = timetable(
        """
        1/in   | P 09:00 | North 09:10
        2/soon | South 09:19:59 | R 09:30
        2/next | South 09:20 | R 09:40
        """,
        metres={"North": 30_000, "South": 30_599.5},
        stations={"Main": "North South"},
    )
    assert ask(town, "P", "R", "09:00", max_walk=0) == ["09:00 in next 09:40"]
    assert ask(town, "Main", "R", "09:00") == ["09:19:59 soon 09:30", "09:20 next 09:40"]


def test_walks_do_not_chain_and_reach_as_far_as_max_walk():
    town = timetable(
        """
        1/in  | P 09:00 | Q 09:10
        2/mid | Middle 06:00 | P 06:30
        3/out | Far 09:30 | R 09:40
        """,
        metres={"Q": 50_000, "Middle": 50_300, "Far": 50_600},
    )
    assert ask(town, "P", "R", "09:00") == []
    assert ask(town, "P", "R", "09:00", max_walk=601) == ["09:00 in out 09:40"]


def test_a_walk_crosses_the_180th_meridian():
    town = timetable(
        "1/in | P 09:00 | West 09:10\n2/out | East 09:20 | R 09:30",
        metres={"West": 0, "East": 0, "P": 9000},
        stops={stop: {"stop_lon": 179.999} for stop in ("P", "West")}
        | {stop: {"stop_lon": -179.999} for stop in ("East", "R")},
    )
    assert ask(town, "P", "R", "09:00") == ["09:00 in out 09:30"]


def test_coordinates_reach_stops_and_each_other_within_max_access():
    town = timetable("1/t | P 09:20 | Q 09:30")
    home, shop = ((50 + north / METRES_PER_DEGREE, 8) for north in (-899.5, -1500))
    assert ask(town, home, "Q", "09:00") == ["09:05 t 09:30"]
    assert ask(town, "{},{}".format(*home), "Q", "09:00", max_access=899) == []
    assert ask(town, home, shop, "09:00") == ["09:00 walk 09:10:01"]


@pytest.mark.parametrize(
    "options", [{}, {"max_direct": 1400}, {"max_direct": 0, "max_access": 1500}]
)
def test_a_coordinate_reaches_the_other_end_within_max_direct(options):
    town = timetable("1/t | P 09:50 | Q 10:00", metres={"P": 0, "Q": 9000})
    home, shop = ((50 + north / METRES_PER_DEGREE, 8) for north in (-1499.5, -2999))
    is_walked = options.get("max_direct") != 1400
    for origin, destination in ((home, "P"), ("P", home), (shop, home)):
        assert (
            ask(town, origin, destination, "09:00", **options) == ["09:00 walk 09:25"] * is_walked
        )
        cells = town.travel_times([origin], [destination], "2026-03-04 09:00", **options)
        assert cells["travel_time"].dropna().tolist() == [1500] * is_walked
    assert bool(ask(town, home, "Q", "09:00", **options)) is ("max_access" in options)


def test_forbidden_timed_and_slow_changes():
    town = timetable(
        """
        1/main   | P 09:00 | No 09:10 | Timed 09:20 | Slow 09:30
        2/barred | No 09:25 | X 09:45
        3/waits  | Timed 09:20 | Y 09:45
        4/tight  | Slow 09:33:59 | Z 09:50
        4/easy   | Slow 09:34 | Z 09:55
        """,
        transfers=transfers("No No 3", "Timed Timed 1", "Slow Slow 2 240"),
    )
    assert ask(town, "P", "X", "09:00") == []
    assert ask(town, "P", "Y", "09:00") == ["09:00 main waits 09:45"]
    assert ask(town, "P", "Z", "09:00") == ["09:00 main easy 09:55"]


def test_a_rule_for_routes_beats_a_later_rule_for_stops():
    town = timetable(
        """
        1/in    | P 09:00 | Q 09:10
        2/named | Q 09:12 | X 09:30
        3/other | Q 09:12 | Y 09:30
        """,
        transfers=transfers("Q:1 Q:2 2 90", "Q Q 2 900"),
    )
    assert ask(town, "P", "X", "09:00") == ["09:00 in named 09:30"]
    assert ask(town, "P", "Y", "09:00") == []


BY_SPECIFICITY = ["S S", "Q S", "Q Q", "S:1 S", "S:1 S:2", "S S/out", "S/in S:2", "S/in S/out"]


@pytest.mark.parametrize("rank", range(1, len(BY_SPECIFICITY)))
@pytest.mark.parametrize("allows", [True, False])
def test_the_most_specific_rule_wins(rank, allows):
    winner, loser = ("1", "3") if allows else ("3", "1")
    town = timetable(
        "1/in | P 09:00 | Q 09:10\n2/out | Q 09:10 | R 09:30",
        stations={"S": "Q"},
        transfers=transfers(
            f"{BY_SPECIFICITY[rank]} {winner}", f"{BY_SPECIFICITY[rank - 1]} {loser}"
        ),
    )
    assert bool(ask(town, "P", "R", "09:00")) is allows


def test_a_later_arrival_holds_the_guaranteed_change():
    town = timetable(
        """
        1/sooner | P 09:00 | Q 09:07
        2/held   | P 09:00 | Q 09:10
        3/out    | Q 09:10 | R 09:30
        """,
        transfers=transfers("Q Q 2 240", "Q/held Q/out 1"),
    )
    assert ask(town, "P", "R", "09:00") == ["09:00 held out 09:30"]
    assert ask(town, "P", "R", "10:00", arrive_by=True) == ["09:00 held out 09:30"]


def test_linked_trips_need_no_change_no_pickup_and_no_drop_off():
    town = timetable(
        "1/one | P 09:00 | Q 09:10 in\n2/two | Yard 09:10 out | R 09:30",
        transfers=transfers("/one /two 4"),
    )
    assert ask(town, "P", "R", "09:00", max_transfers=0) == ["09:00 one=two 09:30"]
    assert ask(town, "P", "R", "10:00", arrive_by=True) == ["09:00 one=two 09:30"]
    assert ask(town, "P", "R", "09:00", stay_seated=False) == []


def test_trains_join_split_on_the_way_and_go_on_after_midnight():
    town = timetable(
        """
        1/left days=wed    | L 23:00 | Join 23:30
        2/right days=wed   | R 23:05 | Join 23:35
        3/trunk days=wed   | Join 23:40 | Split 24:20 | End 24:50
        4/portion days=thu | Split 00:25 | Branch 01:00
        """,
        transfers=transfers("/left /trunk 4", "/right /trunk 4", "Split/trunk Split/portion 4"),
    )
    assert ask(town, "L", "End", "22:00") == ["23:00 left=trunk 00:50+1"]
    assert ask(town, "R", "Branch", "22:00") == ["23:05 right=trunk=portion 01:00+1"]


def test_a_trip_that_goes_on_as_another_is_beaten_by_one_of_its_line_that_does_not():
    town = timetable("""
        1/through block=b | P 09:00 | Q 09:10 in
        2/onward block=b  | Q 09:12 | R 09:22
        1/direct          | P 09:01 | R 09:21
    """)
    assert ask(town, "P", "R", "09:00") == ["09:01 direct 09:21"]


def test_a_block_is_read_by_date():
    town = timetable("""
        1/in block=b               | P 09:00 | Q 09:10
        2/midweek block=b days=wed | Q 09:10 | X 09:20
        3/usual block=b            | Q 09:25 out | Y 09:40
    """)
    thursday = date(2026, 3, 5)
    assert ask(town, "P", "X", "09:00") == ["09:00 in=midweek 09:20"]
    assert ask(town, "P", "Y", "09:00") == []
    assert ask(town, "P", "X", "09:00", thursday) == []
    assert ask(town, "P", "Y", "09:00", thursday) == ["09:00 in=usual 09:40"]


@pytest.mark.parametrize(
    ("second", "rules", "is_seated"),
    [
        ("2/out block=b | Q 09:30", (), True),
        ("2/out block=b | Q 09:30:01", (), False),
        ("2/out block=b | Elsewhere 09:15", (), False),
        ("1/out block=b dir=0 | Q 09:15", (), True),
        ("1/out block=b dir=1 | Q 09:15", (), False),
        ("2/out block=b | Q 09:15", ("/in /out 5",), False),
    ],
)
def test_when_a_block_lets_riders_stay_seated(second, rules, is_seated):
    town = timetable(
        f"1/in block=b dir=0 | P 09:00 | Q 09:10\n{second} | R 10:00", transfers=transfers(*rules)
    )
    assert bool(ask(town, "P", "R", "09:00", max_transfers=0)) is is_seated


def station_with_pathways(**files):
    trips = "1/in | P 09:00 | Up 09:10\n" + "\n".join(
        f"2/at{minute} | Down 09:{minute} | R 09:{minute + 20}" for minute in (11, 12, 15)
    )
    pathways = as_csv(
        "from_stop_id to_stop_id pathway_mode is_bidirectional length traversal_time",
        [
            ("Up", "Hall", 1, 1, 50, ""),
            ("Hall", "Down", 4, 0, "", 70),
            ("Hall", "Down", 5, 0, "", 250),
        ],
    )
    return timetable(
        f"{trips}\n3/back | R 08:00 | Down 08:10\n4/away | Up 08:30 | P 08:40",
        metres={"Up": 50_000, "Down": 50_010, "Hall": 50_005},
        stations={"S": "Up Down Hall"},
        stops={"Hall": {"location_type": 3}},
        pathways=pathways,
        **files,
    )


def test_pathways_give_times_and_directions_and_a_wheelchair_takes_the_lift():
    town = station_with_pathways()
    assert ask(town, "P", "R", "09:00") == ["09:00 in at12 09:32"]
    assert ask(town, "P", "R", "09:00", wheelchair=True) == ["09:00 in at15 09:35"]
    assert ask(town, "R", "P", "08:00") == []


def test_transfers_win_over_pathways():
    town = station_with_pathways(transfers=transfers("S S 2 60"))
    assert ask(town, "P", "R", "09:00", wheelchair=True) == ["09:00 in at11 09:31"]
    assert ask(town, "R", "P", "08:00") == ["08:00 back away 08:40"]
