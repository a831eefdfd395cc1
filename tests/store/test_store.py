import json
import pickle
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import pytest

import planner
from planner.store import array_file
from planner.store.folders import Manifest
from tests.notation import ask, gtfs, write

RECIPE_WITH_TEXT_FOR_A_TIME = json.dumps(asdict(Manifest()) | {"imported_at": "1"})
OLD, NEW = gtfs("1/old | P 09:00 | Q 09:10"), gtfs("1/new | P 09:00 | Q 09:10")


def trip(feed=None):
    return ask(planner.load(feed), "P", "Q", "09:00")[0].split()[1]


def names():
    return [info.name for info in planner.feeds()]


@pytest.fixture
def town(tmp_path):
    return write(tmp_path / "town", OLD)


def test_a_path_is_imported_on_first_use_and_again_only_when_it_changes(town):
    steps = []
    for change in (None, None, NEW):
        write(town, change or {})
        steps.append([])
        planner.load(town, progress=lambda step, done: steps[-1].append(done))
    assert [bool(some) for some in steps] == [True, False, True]
    assert steps[0] == sorted(steps[0])
    assert (trip(), names()) == ("new", ["town"])


def test_the_default_is_the_feed_imported_last_and_else_the_demo(town):
    assert planner.load().info.name == "demo"
    planner.import_feed(town, name="first")
    planner.import_feed(town, name="second")
    planner.load("demo")
    assert planner.load().info.name == "second"
    planner.remove_feed("second")
    assert planner.load().info.name == "first"
    with pytest.raises(planner.FeedError, match="No feed is stored"):
        planner.remove_feed("second")


def test_only_a_given_name_replaces_another_feed(town, tmp_path):
    planner.import_feed(town)
    planner.import_feed(town, name="snapshot")
    assert planner.import_feed(write(tmp_path / "other/town", NEW)).info.name == "town-2"
    assert [trip("town"), trip(write(town, NEW)), trip("snapshot")] == ["old", "new", "old"]
    planner.import_feed(town, name="snapshot")
    assert trip("snapshot") == "new"


@pytest.mark.parametrize("name", ["../up", "a/b", "", ".", "..", "a:b", "x" * 200])
def test_a_name_cannot_leave_the_store(town, name):
    with pytest.raises(planner.FeedError, match="cannot name a feed"):
        planner.import_feed(town, name=name)
    with pytest.raises(planner.FeedError):
        planner.remove_feed(name)


def test_a_failed_import_leaves_the_stored_feed(town):
    planner.import_feed(town)
    write(town, NEW | {"transfers": "from_stop_id,to_stop_id\nP,Nowhere\n"})
    with pytest.raises(planner.FeedError, match=r"(?s)strict.*transfers.txt, row 2"):
        planner.import_feed(town, strict=True)
    with pytest.raises(planner.FeedError):
        planner.import_feed(write(town, {"stops": "junk"}))
    assert trip("town") == "old"


@pytest.mark.parametrize("step", ["Reading stops.txt", "Storing"])
def test_a_killed_import_leaves_the_stored_feed_and_is_swept_up(town, home, step):
    planner.import_feed(town)
    die = f"lambda step, done: step == {step!r} and os._exit(9)"
    code = f"import os, sys, planner; planner.import_feed(sys.argv[1], progress={die})"
    assert subprocess.run([sys.executable, "-c", code, write(town, NEW)]).returncode == 9
    assert trip("town") == "old"
    assert list((home / "staging").iterdir())
    planner.import_feed(town)
    assert not list((home / "staging").iterdir())


def test_imports_at_once_do_no_harm_to_each_other_or_to_readers(town, tmp_path, home):
    held = planner.import_feed(town, name="city")
    code = "import sys, planner\nfor _ in range(15): planner.import_feed(sys.argv[1], name='city')"
    paths = (town, write(tmp_path / "new", NEW))
    imports = [subprocess.Popen([sys.executable, "-W", "error", "-c", code, p]) for p in paths]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        while any(process.poll() is None for process in imports):
            assert trip("city") in ("old", "new")
    assert [process.returncode for process in imports] == [0, 0]
    assert len(list((home / "feeds/city").iterdir())) == 1
    assert ask(held, "P", "Q", "09:00") == ["09:00 old 09:10"]


def test_first_uses_at_once_store_one_feed(town):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(trip, [town] * 4)) == {"old"}
    assert names() == ["town"]


def flip(position):
    def damage(file):
        data = bytearray(file.read_bytes())
        data[position(len(data))] ^= 1
        file.write_bytes(data)

    return damage


@pytest.mark.parametrize(
    "damage",
    [
        lambda file: file.unlink(),
        lambda file: file.write_bytes(b""),
        lambda file: file.write_bytes(file.read_bytes()[:-100]),
        *(flip(lambda size, at=at: at) for at in (0, 8, 12, 13, 20, 200, -1)),
        flip(lambda size: size * 3 // 4),
    ],
)
def test_a_damaged_store_is_rebuilt_from_its_copy(town, home, damage):
    planner.import_feed(town)
    shutil.rmtree(town)
    damage(home / "feeds/town/1/feed.bin")
    with pytest.warns(planner.PlannerWarning, match="rebuilt"):
        assert trip() == "old"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert trip() == "old"


def test_another_format_is_rebuilt_with_the_same_encoding(tmp_path, monkeypatch):
    files = gtfs("1/t | P 9:00 | Q 9:10", stops={"Q": {"stop_name": "Вокзал"}})
    planner.import_feed(write(tmp_path / "town", files, "cp1251"), encoding="cp1251")
    monkeypatch.setattr(array_file, "FORMAT", array_file.FORMAT + 1)
    with pytest.warns(planner.PlannerWarning, match="another release"):
        assert planner.load("town").stop("Q").name == "Вокзал"


@pytest.mark.parametrize("text", ["{", "[]", '{"origins": 3}', RECIPE_WITH_TEXT_FOR_A_TIME])
def test_a_damaged_manifest_loses_nothing(town, home, text):
    planner.import_feed(town)
    (home / "feeds/town/1/recipe.json").write_text(text)
    assert trip() == trip("town") == "old"


def test_with_its_copy_damaged_too_the_error_says_to_import_again(town, home):
    planner.import_feed(town)
    for file in ("feed.bin", "0-town.zip"):
        (home / "feeds/town/1" / file).write_bytes(b"junk")
    with pytest.raises(planner.FeedError, match="Import it again"):
        planner.load("town")
    assert trip(town) == "old"


def test_a_home_that_cannot_be_written_is_an_error(town, monkeypatch):
    monkeypatch.setenv("PLANNER_HOME", str(town / "stops.txt"))
    with pytest.raises(planner.FeedError, match="PLANNER_HOME"):
        planner.load("demo")


def test_a_stored_feed_is_read_again_in_place_with_another_encoding(tmp_path):
    files = gtfs("1/t | P 9:00 | Q 9:10", stops={"Q": {"stop_name": "Plzeň"}})
    planner.import_feed(write(tmp_path / "town", files, "cp1250"))
    shutil.rmtree(tmp_path / "town")
    assert planner.import_feed("town", encoding="cp1250").stop("Q").name == "Plzeň"
    assert planner.import_feed("town").stop("Q").name == "Plzeň"
    assert names() == ["town"]


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("stores/*")), ids=lambda p: p.name
)
@pytest.mark.filterwarnings("ignore:.*another release")
def test_what_an_earlier_release_stored_still_opens(release, home):
    shutil.copytree(release, home)
    town = planner.load()
    assert (town.info.name, town.stop("Q").name) == ("kept", "Вокзал")
    assert ask(town, "P", "R", "09:00") == ["09:00 a=b 09:30"]


def as_in_format_1(value):
    """Without the keys for what that release did not know."""
    later = {"fare", "observations", "chance", "arrival_p90", "changes", "run_id"}
    if isinstance(value, dict):
        return {key: as_in_format_1(own) for key, own in value.items() if key not in later}
    return list(map(as_in_format_1, value)) if isinstance(value, list) else value


def test_results_that_an_earlier_release_pickled_still_open():
    journeys, board = pickle.loads(
        (Path(__file__).parents[1] / "pickles/demo-1.pickle").read_bytes()
    )
    demo, at = planner.load("demo"), "2026-03-04 08:00"
    fresh = demo.journeys("A", "B", at, k=1)
    assert as_in_format_1(journeys.to_dict()) == as_in_format_1(fresh.to_dict())
    assert journeys[0].fare is None and journeys[0].chance is None
    assert journeys[0].legs[0].calls == fresh[0].legs[0].calls
    fresh_board = demo.departures("A", at, k=1)
    assert as_in_format_1(board.to_dict()) == as_in_format_1(fresh_board.to_dict())
    assert board.cancelled == ()


def test_the_streets_of_a_store_in_format_2_still_open(home):
    shutil.copytree(Path(__file__).parent / "stores/format-2", home)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore" if array_file.FORMAT > 2 else "error")
        assert planner.load("kept").info.street_metres > 0
