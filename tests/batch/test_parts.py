"""Results in parts, on this machine: what is resumed, what is refused and what is left alone."""

import json
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock

import planner
from planner.analysis.job import TravelTimeJob
from planner.batch.parts import writer as making

AT = "2026-03-04 08:00"
SCENARIO = {
    "remove_route": [{"route": "1"}],
    "close_stop": [{"stop": "Town Hall"}],
    "add_line": [{"name": "X", "stops": ["A", [52.93, 0.76], "B"], "every": "10m"}],
}
# Around the demo town, with one far out at sea and one whose latitude and longitude are swapped.
POINTS = pd.DataFrame(
    [(f"p{i}", 52.92 + i % 7 * 0.005, 0.74 + i // 7 * 0.012, i / 7 + 0.1) for i in range(42)]
    + [("sea", 54.0, 2.0, 1.0), ("swapped", 0.804, 52.945, 1.0)],
    columns=["id", "lat", "lon", "jobs"],
)
QUESTIONS = {
    "matrix": lambda t, **how: t.travel_times(at=AT, **how),
    "matrix with a window": lambda t, **how: t.travel_times(
        POINTS, POINTS[::-1], AT, window="10m", percentiles=[10, 90], modes="bus,tram", **how
    ),
    "access": lambda t, **how: t.access(POINTS, at=AT, decay="exponential", window="3m", **how),
    "scenario": lambda t, **how: t.compare(
        at=AT, scenario=SCENARIO, destinations=POINTS, weight="jobs", **how
    ),
    "pairs on two dates": lambda t, **how: t.compare(
        at=AT, after_at="2026-03-08", by_pair=True, **how
    ),
    "breakdown": lambda t, **how: t.travel_times(POINTS, None, AT, breakdown=True, **how),
    "no pair differs": lambda t, **how: t.compare(t, at=AT, by_pair=True, **how),
}


def assert_as_without(question, timetable, **how):
    """The same rows, to the last bit, and the same warnings."""
    answers = []
    for arguments in ({}, how):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            frame = QUESTIONS[question](timetable, **arguments)
        answers.append(
            (frame, [str(w.message) for w in caught if w.category is planner.PlannerWarning])
        )
    pd.testing.assert_frame_equal(answers[1][0], answers[0][0], check_exact=True)
    assert answers[1][1] == answers[0][1]
    return answers[0]


def stop_after(count):
    """A progress callback that presses Ctrl-C."""
    calls = []

    def progress(*call):
        calls.append(call)
        if len(calls) == count:
            raise KeyboardInterrupt

    return progress


def parts_in(folder):
    return sorted(folder.glob("part-*.parquet"))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture
def demo():
    return planner.load("demo")


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "parts"


@pytest.fixture
def made(monkeypatch):
    """The numbers of the parts that are computed."""
    numbers, part = [], making.PartMaker.part

    def spied_part(maker, origins):
        numbers.append(origins.start // maker.job.part_size)
        return part(maker, origins)

    monkeypatch.setattr(making.PartMaker, "part", spied_part)
    return numbers


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_parts_are_the_result_and_a_parquet_dataset(demo, folder, question):
    frame, _ = assert_as_without(question, demo, parts=folder)
    assert len(parts_in(folder)) > 1
    pd.testing.assert_frame_equal(pd.read_parquet(folder), frame, check_exact=True)


def test_isochrones_come_back_from_their_parts(demo, folder):
    question = {"origins": ["A", "B"], "at": AT, "cutoffs": "20m"}
    assert demo.isochrones(**question, parts=folder).equals(demo.isochrones(**question))


def test_a_part_of_several_batches(demo, folder, monkeypatch):
    monkeypatch.setattr("planner.analysis.job.usual_lanes", lambda minutes: 3)
    assert len(assert_as_without("access", demo, parts=folder)[0]) > 16


def test_a_stopped_run_makes_only_the_missing_parts(demo, folder, made):
    question = {"at": AT, "window": "20m", "parts": folder}
    with pytest.raises(KeyboardInterrupt):
        demo.travel_times(**question, threads=1, progress=stop_after(5))
    kept = {int(file.name.split("-")[1]) for file in parts_in(folder)}
    made.clear()
    with pytest.warns(planner.PlannerWarning, match=r"already has 5 of the \d+ parts"):
        frame = demo.travel_times(**question, threads=2)
    assert sorted(made) == sorted(set(range(len(parts_in(folder)))) - kept)
    assert frame.equals(demo.travel_times(at=AT, window="20m"))


def test_a_finished_run_is_read_back_with_its_warnings(demo, folder, made):
    _, messages = assert_as_without("matrix with a window", demo, parts=folder)
    made.clear()
    with pytest.warns(planner.PlannerWarning) as caught:
        QUESTIONS["matrix with a window"](demo, parts=folder)
    assert len(messages) == 4 and [str(w.message) for w in caught][1:] == messages
    assert not made


def test_another_process_knows_the_question_as_the_same(tmp_path, folder):
    plan = tmp_path / "plan.toml"
    plan.write_text('[[close_stop]]\nstop = "Town Hall"\n[[speed]]\nroute = "1"\nfactor = 2\n')
    command = [sys.executable, "-m", "planner", "compare", "--date", "2026-03-04"]
    command += ["--scenario", plan, "--modes", "bus,tram,rail,ferry", "--parts", folder]
    first, second = (
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True)
        for seed in "12"
    )
    assert (first.returncode, second.returncode, first.stdout) == (0, 0, second.stdout)
    assert b"already has" in second.stderr


@pytest.mark.parametrize("damage", ["cut short", "one bit", "another part"])
def test_a_damaged_part_is_set_aside_and_made_again(demo, folder, made, damage):
    expected = demo.travel_times(at=AT, parts=folder)
    other, part = parts_in(folder)[:2]
    content = part.read_bytes()
    broken = {
        "cut short": content[:-9],
        "one bit": content[:40] + bytes([content[40] ^ 1]) + content[41:],
        "another part": other.read_bytes(),
    }[damage]
    part.write_bytes(broken)
    made.clear()
    with pytest.warns(planner.PlannerWarning, match="damaged|already has") as caught:
        assert demo.travel_times(at=AT, parts=folder).equals(expected)
    assert part.name in str(caught[0].message) and made == [1]
    assert [file.read_bytes() for file in folder.glob("_damaged*")] == [broken]
    assert pd.read_parquet(folder).equals(expected)


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"at": "2026-03-04 08:01"}, "time"),
        ({"window": "2m"}, "window"),
        ({"max_walk": 300}, "options"),
        ({"origins": ["B", "A"]}, "origins"),
        ({"destinations": POINTS.assign(lat=POINTS["lat"] + 1e-7)}, "destinations"),
        ({"destinations": POINTS.assign(jobs=1)}, "weights"),
        ({"scenario": {"remove_route": "2"}}, "scenario"),
        ({"by_pair": True}, "kind of result"),
    ],
)
def test_the_parts_of_another_question_are_refused(demo, folder, change, named):
    question = {"at": AT, "origins": ["A", "B"], "destinations": POINTS, "weight": "jobs"}
    question |= {"scenario": {"remove_route": "1"}, "parts": folder}
    demo.compare(**question)
    before = contents(folder)
    with pytest.raises(planner.QueryError, match=f"another question, which differs in .*{named}"):
        demo.compare(**question | change)
    assert contents(folder) == before


@pytest.fixture
def unfinished(demo, folder, monkeypatch):
    """A question whose folder, made by an earlier release, lacks its last part."""
    question = {"at": AT, "window": "20m", "parts": folder}
    demo.travel_times(**question)
    parts_in(folder)[-1].unlink()
    monkeypatch.setattr("planner.store.schema.FORMAT", 99)
    return question


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_a_later_release_checks_one_part_and_resumes(demo, folder, unfinished, made):
    made.clear()
    count = len(parts_in(folder))
    assert demo.travel_times(**unfinished).equals(demo.travel_times(at=AT, window="20m"))
    assert made == [count // 2, count]


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_a_later_release_with_other_answers_starts_again(demo, folder, unfinished, monkeypatch):
    before = contents(folder)
    monkeypatch.setattr("planner.analysis.matrix_table.or_nan", lambda times: times * 0 + 0.5)
    with pytest.warns(planner.PlannerWarning, match="now come out differently"):
        assert set(demo.travel_times(**unfinished)["travel_time"]) == {0.5}
    assert set(pd.read_parquet(folder)["travel_time"]) == {0.5}
    assert contents(folder / "_earlier-1") | {".planner.lock": b""} == before | {
        ".planner.lock": b""
    }


def test_a_finished_folder_opens_after_the_rules_change(demo, folder, monkeypatch):
    expected = demo.travel_times(at=AT, parts=folder)
    monkeypatch.setattr("planner.analysis.job_identity.RULES_REVISION", 99)
    with pytest.warns(
        planner.PlannerWarning, match="routing rules. Its results|already has"
    ) as got:
        assert demo.travel_times(at=AT, parts=folder).equals(expected)
    assert len(got) == 2


@pytest.mark.parametrize("has_new_import", [False, True])
def test_other_points_for_a_folder_of_0_1_0(demo, tmp_path, monkeypatch, has_new_import):
    """They are another question, unless a changed import could be their cause."""
    released = Path(__file__).parents[1] / "compatibility/releases/0.1.0/files"
    folder, points = shutil.copytree(released / "matrix", tmp_path / "m"), released / "points.csv"
    before, fewer = contents(folder), pd.read_csv(points)[:2]
    stored = json.loads(before["_planner.json"])["question"]["feed or scenario"]
    digests = {"feed or scenario": {"files": "new" if has_new_import else stored}}
    legacy = TravelTimeJob.legacy_identity
    monkeypatch.setattr(
        TravelTimeJob, "legacy_identity", lambda j: legacy(j)._replace(basis=digests)
    )
    question = {"at": AT, "window": "20m", "percentiles": [25, 75], "max_transfers": 2}
    if not has_new_import:
        with pytest.raises(planner.QueryError, match="differs in its origins"):
            demo.travel_times(fewer, points, **question, parts=folder)
        return
    with pytest.warns(planner.PlannerWarning, match="moved to"):
        assert len(demo.travel_times(fewer, points, **question, parts=folder)) == 6
    assert contents(folder / "_earlier-1").items() <= before.items()
    assert len(parts_in(folder / "_earlier-1")) == 3


def test_the_identity_names_only_the_options_that_were_changed(demo, folder):
    demo.travel_times(at=AT, parts=folder, avoid_route="T", max_walk=300)
    question = json.loads((folder / "_planner.json").read_text())["question"]
    expected = [{"avoid_route": ["T"], "horizon": 7200, "max_walk": 300}]
    assert json.loads(question["routing options"]) == expected


@pytest.mark.parametrize(
    ("name", "message"), [("part-0.parquet", "has other files"), ("_planner.json", "damaged")]
)
def test_a_folder_of_other_files_is_left_alone(run, folder, name, message):
    folder.mkdir()
    (folder / name).write_bytes(b"mine")
    status, _, error = run("matrix", "--parts", folder)
    assert (status, contents(folder)) == (2, {name: b"mine"}) and message in error
    status, _, error = run("matrix", "--parts", folder / name)
    assert status == 2 and "not a folder" in error


def test_two_runs_do_not_share_a_folder(run, folder):
    folder.mkdir()
    with FileLock(folder / ".planner.lock"):
        status, _, error = run("matrix", "--parts", folder)
    assert status == 2 and "Another run" in error


def test_the_command_makes_every_part_though_a_table_shows_few_rows(run, demo, folder):
    question = ("matrix", "--date", "2026-03-04", "--window", "20m")
    assert run(*question, "--parts", folder) == run(*question)
    assert pd.read_parquet(folder).equals(demo.travel_times(at=AT, window="20m"))


def test_a_run_without_the_scheduler_finishes_what_a_cluster_left(run, demo, tmp_path, made):
    file, left = tmp_path / "m.parquet", tmp_path / "m.parquet.unfinished"
    with pytest.raises(KeyboardInterrupt):
        demo.travel_times(at=AT, parts=left, progress=stop_after(1))
    (left / "notes.txt").write_text("mine")
    status, _, error = run("matrix", "--date", "2026-03-04", "--output", file)
    assert status == 0 and "already has 1 of" in error
    assert pd.read_parquet(file).equals(demo.travel_times(at=AT))
    assert contents(left) == {"notes.txt": b"mine"}


def test_wrong_requests_are_refused_before_the_work(run, demo, folder, made, monkeypatch):
    assert "among the parts" in run("matrix", "--parts", folder, "-o", folder / "m.parquet")[2]
    assert "Give --output" in run("matrix", "--parts", folder, "--format", "parquet")[2]
    with pytest.raises(planner.QueryError, match="path of a folder"):
        demo.travel_times(at=AT, parts=8)
    monkeypatch.setattr("planner.limits.MATRIX_CELLS_IN_MEMORY", 10)
    with pytest.raises(planner.QueryError, match="too big to hold"):
        demo.travel_times(at=AT, parts=folder)
    assert not made and not folder.exists()
