"""The scenario and the folders of parts of each release give the answers that they gave."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import planner

from . import records
from .readings import plain

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
each_folder = pytest.mark.parametrize("name", ["matrix", "access", "compare"])
# 0.1.0 called a change of any size a gain or a loss. That was corrected with a default threshold.
EVERY_CHANGE_COUNTS = {"threshold": 0}


@pytest.fixture(params=records.recorded("files.json"), ids=records.label)
def released(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param.with_suffix(""), tmp_path / "files"))
    return records.read(request.param)


def assert_same(record, frame):
    assert list(records.losses(record["answer"], plain(frame))) == []


def parts_in(name):
    files = sorted(Path(name).glob("part-*"))
    return {file: (file.stat().st_mtime_ns, file.read_bytes()) for file in files}


def resume(record, name, exactly=True):
    call = getattr(planner.load("demo"), record["method"])
    unrounded = EVERY_CHANGE_COUNTS if exactly and name == "compare" else {}
    return call(**record["keywords"], **unrounded, parts=name)


def test_a_scenario_with_every_kind_of_edit(released):
    record = released["scenario"]
    keywords = record["keywords"] | EVERY_CHANGE_COUNTS
    found = planner.load("demo").compare(scenario="scenario.toml", **keywords)
    assert_same(record, found)


@each_folder
def test_a_finished_folder_is_read_and_no_part_is_made_again(released, name):
    record, before = released["parts"][name], parts_in(name)
    assert_same(record, resume(record, name, exactly=False))
    assert parts_in(name) == before
    assert_same(record, pd.read_parquet(name))


@each_folder
def test_an_unfinished_folder_gains_only_the_part_that_it_lacks(released, name):
    record, kept = released["parts"][name], parts_in(name)
    kept.popitem()[0].unlink()
    assert kept
    assert_same(record, resume(record, name))
    after = parts_in(name)
    assert kept.items() < after.items()
    assert len(after) == len(kept) + 1
    assert_same(record, pd.read_parquet(name))


def test_an_unfinished_folder_whose_answers_were_corrected_keeps_its_parts(released):
    record, kept = released["parts"]["compare"], parts_in("compare")
    kept.popitem()[0].unlink()
    found = resume(record, "compare", exactly=False)
    assert list(records.losses(record["answer"]["change"], plain(found)["change"])) == []
    assert [*parts_in("compare/_earlier-1").values()] == [*kept.values()]
