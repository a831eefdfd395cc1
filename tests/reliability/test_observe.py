"""Reading, storing, listing and removing observations."""

import gzip
import json
import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import planner
from planner.reliability import archive, observed_day
from planner.store.folders import Store
from tests.reliability.running import CHANGE, history, observed
from tests.updates import at, message, stop, update

pytestmark = pytest.mark.filterwarnings("ignore:.*could not be used")

DAY = date(2026, 3, 4)
HEADER = "service_date,trip_id,stop_sequence,"
NIGHT = CHANGE + "R3/t4 | A 23:50 | B 24:10 | A 24:30"


def calls(day=DAY, feed="town"):
    """`t1 2 60 90`, or `t1 2 x` if it was cancelled."""
    stored = archive.archive_of(Store(), feed).read(day)
    own = stored.calls
    rows = own.trip, own.sequence, own.arrival_delay, own.departure_delay, own.is_cancelled
    return [
        f"{stored.trips[trip].id} {sequence} " + ("x" if is_off else f"{arrival} {departure}")
        for trip, sequence, arrival, departure, is_off in zip(*rows, strict=True)
    ]


def observe_text(folder, text):
    (folder / "seen.csv").write_text(text)
    return planner.observe(folder / "seen.csv")


def test_delays_and_times_in_their_usual_forms(stored, tmp_path):
    stored(NIGHT)
    forms = {
        "arrival_delay,departure_delay": ("90,90", "90.0,", ",90", "0:01:30,NA"),
        "delay": ("90", "0 days 00:01:30"),
        "actual_arrival": (
            *("24:11:30", "00:11:30", "12:11:30 AM", "2026-03-05 00:11:30", "05.03.2026 00:11:30"),
            *("2026-03-04T23:11:30Z", "2026-03-05 00:11:30+01:00", "1772665890"),
        ),
    }
    for columns, values in forms.items():
        for value in values:
            shutil.rmtree(Store().home / "observations", ignore_errors=True)
            observe_text(tmp_path, f"{HEADER}{columns}\n20260304,t4,2,{value}\n")
            assert calls() == ["t4 2 90 90"], value


@pytest.mark.parametrize(("other", "seconds"), [("30", 1200), ("30.000", 1), ("1500", 1)])
def test_a_point_marks_thousands_only_where_other_numbers_show_it(stored, tmp_path, other, seconds):
    stored(CHANGE)
    observe_text(tmp_path, f"{HEADER}delay\n2026-03-04,t1,1,1.200\n2026-03-04,t1,2,{other}\n")
    assert calls()[0] == f"t1 1 {seconds} {seconds}"


def test_a_local_time_across_a_change_of_clocks(stored, tmp_path):
    stored("R1/t1 | A 25:00 | B 25:55")
    observe_text(tmp_path, f"{HEADER}actual_arrival\n2026-03-28,t1,2,2026-03-29 03:05\n")
    assert calls(date(2026, 3, 28)) == ["t1 2 600 600"]


@pytest.mark.parametrize("suffix", [".parquet", ".csv.gz", ".xlsx", "frame"])
def test_every_kind_of_table(stored, tmp_path, suffix):
    stored(CHANGE)
    frame, file = history(2, t1=[1, None]), tmp_path / f"seen{suffix}"
    writers = {".parquet": frame.to_parquet, ".csv.gz": frame.to_csv, ".xlsx": frame.to_excel}
    if suffix in writers:
        writers[suffix](file, index=False)
    assert planner.observe(file if suffix in writers else frame).calls == 4
    assert calls(date(2026, 1, 5)) + calls(date(2026, 1, 6))[1:] == [
        "t1 1 60 60",
        "t1 2 60 60",
        "t1 2 x",
    ]


def test_rows_that_match_nothing_are_counted_by_cause(stored, tmp_path):
    stored(NIGHT + "\n R1/t5 days=sun | A 10:00 | B 10:30")
    rows = {
        "2026-03-04,t1,,B,60": None,
        "2026-03-04,t2,7,C,60": None,  # the stop is believed
        "soon,t1,1,A,0": "no date such as 2026-03-04",
        "2026-03-04,t9,1,A,0": "a trip that the feed lacks",
        "2026-03-04,t5,1,A,0": "a trip that does not run on that date",
        "2026-03-04,t1,1,Z,0": "a stop that the feed lacks",
        "2026-03-04,t1,3,,0": "a call that the trip does not make",
        "2026-03-04,t4,,A,0": "a stop on a loop, without its stop_sequence",
        "2026-03-04,t1,1,A,": "neither a delay nor an actual time",
        "2026-03-04,t1,1,A,late": "no delay such as 300 or 0:05:00, or no time",
        "2026-03-04,t1,1,A,999999": "over two days late or 12 hours early",
    }
    with pytest.warns(planner.PlannerWarning, match="9 observations could not be used"):
        found = observe_text(tmp_path, f"{HEADER}stop_id,arrival_delay\n" + "\n".join(rows))
    expected = {(cause, row, 1) for row, cause in enumerate(rows.values(), 2) if cause}
    assert {(one.problem, one.row, one.count) for one in found.skipped} == expected
    assert calls() == ["t1 2 60 60", "t2 2 60 60"]


def test_a_run_of_a_trip_with_frequencies_is_told_by_its_start(stored, tmp_path):
    stored(CHANGE, frequencies="trip_id,start_time,end_time,headway_secs\nt1,8:00:00,9:00:00,1200")
    rows = (f"20260304,t1,2,{start},{n}" for n, start in enumerate(("8:00", "8:20", "8:21", "")))
    found = observe_text(tmp_path, f"{HEADER}start_time,delay\n" + "\n".join(rows))
    assert calls() == ["t1 2 0 0", "t1 2 1 1"] and len(found.skipped) == 2


def test_the_same_call_counts_once_and_the_later_word_holds(stored):
    stored(CHANGE)
    assert planner.observe([history(t1=[1]), history(t1=[1])]).new_calls == 20
    again = planner.observe(history(t1=[2], t2=[0]))
    assert (again.calls, again.new_calls) == (40, 20)
    assert calls(date(2026, 1, 5))[:2] == ["t1 1 120 120", "t1 2 120 120"]


def test_a_bad_file_stores_nothing(stored, tmp_path):
    stored(CHANGE)
    (tmp_path / "bad.csv").write_text("service_date,trip_id,delay\n20260304,t1,0\n")
    with pytest.raises(planner.FeedError, match=r"bad\.csv has no column stop_sequence or stop_id"):
        planner.observe([history(t1=[0]), tmp_path / "bad.csv"])
    with pytest.raises(planner.FeedError, match="a trip that the feed lacks"):
        planner.observe(history(t9=[0]))
    assert planner.observed_dates() == []


def test_a_failed_write_leaves_what_was_stored(stored, monkeypatch):
    stored(CHANGE)
    planner.observe(history(2, t1=[1]))
    before, written = planner.observed_dates(), []
    write_day = observed_day.write_day

    def fail_the_second(day, path):
        written.append(write_day(day, path))
        if len(written) == 2:
            raise OSError(28, "full")

    monkeypatch.setattr(observed_day, "write_day", fail_the_second)
    with pytest.raises(planner.PlannerError, match="No space"):
        planner.observe(history(3, t1=[2], t2=[0]))
    assert planner.observed_dates() == before and calls(date(2026, 1, 5))[0] == "t1 1 60 60"


def test_they_outlive_a_new_import_and_the_feed_itself(stored):
    stored(CHANGE)
    before = observed(t1=[10], t2=[0]).observations
    planner.remove_feed("town")
    stored(CHANGE.replace("t1", "new"))
    town = planner.load("town")
    assert (
        town.observations == before and town.journeys("A", "C", "2026-03-04 07:00")[0].chance < 0.02
    )


def test_the_first_format_still_opens(stored, home):
    """formats/1 is `history(1, t1=[10], t2=[0], t3=[None])`. Never write it again."""
    stored(CHANGE)
    shutil.copytree(Path(__file__).parent / "formats" / "1", home / "observations" / "town")
    expected = ["t1 1 600 600", "t1 2 600 600", "t2 1 0 0", "t2 2 0 0", "t3 1 x", "t3 2 x"]
    assert calls(date(2026, 1, 5)) == expected
    assert list(planner.load("town").punctuality()["cancelled"]) == [0, 0.5]


def test_a_damaged_file_or_a_later_format_is_named(stored, home, monkeypatch):
    stored(CHANGE)
    planner.observe(history(6, t1=[0], t2=[0]))
    (home / "observations/town/2026-01-05.npz").write_bytes(b"PK")
    with pytest.raises(planner.FeedError, match="--remove --feed NAME --date 2026-01-05"):
        planner.load("town").punctuality()
    with pytest.warns(planner.PlannerWarning, match="2026-01-05.npz are damaged"):
        assert planner.load("town").journeys("A", "B", "2026-03-04 07:00")[0].chance == 1
    planner.remove_observations("town", "2026-01-05")
    monkeypatch.setattr(observed_day, "FORMAT", 0)
    with pytest.raises(planner.FeedError, match="later release"):
        planner.observe(history(2, t1=[0]))


def test_the_command_adds_lists_and_removes(stored, tmp_path, run):
    stored(CHANGE)
    pd.concat([history(3, t1=[0]), history(1, t9=[0])]).to_csv(tmp_path / "seen.csv", index=False)
    status, out, _ = run("observe", tmp_path / "seen.csv")
    assert status == 0 and "6 calls of town on 3 dates" in out and "2 ×" in out
    assert run("observe", "--remove")[0] == 2
    assert run("observe", "--remove", "--feed", "town", "--date", "2026-01-06")[0] == 0
    listed = json.loads(run("observe", "--list", "--format", "json")[1])["observations"]
    assert [(one["date"], one["calls"]) for one in listed] == [("2026-01-05", 2), ("2026-01-07", 2)]
    run("observe", "--remove", "--feed", "town")
    assert "No observations" in run("observe", "--list")[1] and not planner.load().observations


def test_of_captures_the_last_word_on_each_call_counts(stored, tmp_path):
    stored("R1/t1 | A 08:00 | B 08:30 | C 09:00 | D 09:30\n" + CHANGE.split("\n", 2)[2])
    captures = {
        "c.pb": ("07:55", update("t1", stop(1, 1)), update("t2", kind="CANCELED")),
        "b": ("08:10", update("t1", stop(2, 5), stop(3, kind="SKIPPED")), update("t9", delay=0)),
        "a.pb.gz": ("08:45", update("t1", stop(3, kind="SKIPPED"), stop(4, 9), delay=540)),
        "d.pb": ("07:56", update("t3", kind="CANCELED")),
        "0.pb": ("07:57", update("t3")),  # it is to run after all
    }
    (folder := tmp_path / "captures").mkdir()
    for name, (time, *updates) in captures.items():
        data = message(*updates, stamp=at(time))
        (folder / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    (folder / "README.txt").write_text("Recorded in March.")
    (folder / "broken.pb").write_bytes(b"<html>")
    assert len(planner.observe(folder).skipped) == 3
    assert calls() == ["t1 1 60 60", "t1 2 300 300", "t1 3 x", "t1 4 540 540", "t2 1 x", "t2 2 x"]


def test_planned_times_are_not_taken_for_actual_ones(stored, tmp_path):
    stored(CHANGE)
    for column in ("observed_arrival", "actual_departure"):
        observe_text(tmp_path, f"{HEADER}arrival_time,{column}\n20260304,t1,2,8:30,8:50\n")
        assert calls() == ["t1 2 1200 1200"]
    with pytest.raises(planner.FeedError, match="only the planned times"):
        observe_text(tmp_path, f"{HEADER}arrival_time,seen\n20260304,t1,2,8:30,8:50\n")
    with pytest.warns(planner.PlannerWarning, match="read as the actual time"):
        observe_text(tmp_path, f"{HEADER}arrival_time\n20260304,t1,2,8:31\n")
    with pytest.raises(planner.FeedError, match="has no known column"):
        observe_text(tmp_path, "a,b\n1,2\n")


def test_arrivals_and_departures_may_come_from_separate_logs(stored, tmp_path):
    stored(CHANGE)
    observe_text(tmp_path, f"{HEADER}arrival_delay\n20260304,t1,2,600\n")
    observe_text(tmp_path, f"{HEADER}departure_delay\n20260304,t1,2,0\n20260304,t1,2,30\n")
    assert calls() == ["t1 2 600 30"]


def test_a_cancellation_without_a_call_is_of_the_whole_run(stored, tmp_path):
    stored(CHANGE)
    observe_text(tmp_path, "service_date,trip_id,cancelled\n20260304,t1,true\n")
    observe_text(tmp_path, f"{HEADER}delay,cancelled\n20260304,t2,,,1\n20260304,t3,1,5,0\n")
    assert calls() == ["t1 1 x", "t1 2 x", "t2 1 x", "t2 2 x", "t3 1 5 5"]
