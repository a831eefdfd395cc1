"""Zips, folders, addresses and partridge feeds, and the limits on them."""

import io
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import partridge
import pytest

import planner
from planner import limits
from tests.notation import ask, build, gtfs, timetable, transfers, write

FILES = gtfs("1/t | P 09:00 | Q 09:10")
RIDE = ["09:00 t 09:10"]


def zipped(entries):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return data.getvalue()


def tables(prefix=""):
    return {f"{prefix}{name}.txt": text for name, text in FILES.items()}


def load_zip(folder, data, name="feed.zip"):
    (folder / name).write_bytes(data)
    return planner.load(folder / name)


@pytest.mark.parametrize(
    "entries",
    [
        tables(),
        tables("export/gtfs/") | {"__MACOSX/export/._stops.txt": b"\0", "readme.txt": "Hello"},
        tables("export\\"),
        tables() | {"old/stops.txt": "stale"},
        {"inner/Feed.ZIP": zipped(tables("gtfs/")), "__MACOSX/inner/._Feed.ZIP": b"\0"},
    ],
)
def test_the_feed_is_found_inside_the_zip(tmp_path, entries):
    assert ask(load_zip(tmp_path, zipped(entries), "FEED.ZIP"), "P", "Q", "09:00") == RIDE


def test_no_path_in_a_zip_is_written(tmp_path, home):
    escape = tmp_path / "escaped"
    entries = tables("../../") | {str(escape): "x", "../../../../../escaped": "x"}
    assert ask(load_zip(tmp_path, zipped(entries)), "P", "Q", "09:00") == RIDE
    assert sorted(path.name for path in tmp_path.iterdir()) == ["feed.zip", "home"]
    assert not list(home.rglob("*.txt"))


def with_a_flipped_bit():
    data = bytearray(zipped(tables()))
    data[data.index(b"stops.txt") + 20] ^= 4
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"<html>Not found</html>", "a web page"),
        (zipped(tables())[:-40], "damaged or incomplete"),
        (with_a_flipped_bit(), "stops.txt in .* is damaged"),
        (zipped({"photo.jpg": "x"}), "no GTFS files"),
        (zipped(tables("bus/") | tables("rail/")), "several feeds: bus, rail"),
        (zipped(tables() | {"Stops.csv": "other"}), "both stops.txt and Stops.csv"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped(tables())})})}), "nested"),
        (zipped(tables() | {"stops.txt": "x" * (limits.LINE_BYTES + 1)}), "line of over"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_that_is_no_feed_is_an_error_and_stores_nothing(tmp_path, data, words):
    with pytest.raises(planner.FeedError, match=words):
        load_zip(tmp_path, data)
    assert planner.feeds() == []


@pytest.mark.parametrize(
    ("size", "words"), [(4_000_000_000, "limit of 16 GB"), (10**8, "times its size")]
)
def test_a_zip_that_unpacks_past_the_limits_is_refused_unread(tmp_path, size, words):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w") as archive:
        for name, text in tables().items():
            archive.writestr(name, text)
            archive.getinfo(name).file_size = size
    with pytest.raises(planner.FeedError, match=words):
        planner.load(tmp_path / "bomb.zip")


def test_too_many_departures_from_frequencies_are_refused():
    rows = "".join(f"t,{hour}:00:00,999:00:00,1\n" for hour in range(400))
    with pytest.raises(planner.FeedError, match=r"frequencies.txt makes .* Row 2 alone"):
        timetable(
            "1/t | P 9:00 | Q 9:10", frequencies=f"trip_id,start_time,end_time,headway_secs\n{rows}"
        )


def test_too_many_walks_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "WALKS", 5)
    with pytest.raises(planner.FeedError, match="walks"):
        timetable("1/t | P 9:00 | Q 9:10 | R 9:20", metres={"P": 0, "Q": 1, "R": 2})


@pytest.fixture
def address(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "town.zip").write_bytes(zipped(tables()))
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_an_address_is_downloaded_once_and_its_key_is_not_stored(address, tmp_path, home):
    url = f"{address}/town.zip?key=secret"
    assert planner.load(url).info.name == "town"
    (tmp_path / "town.zip").unlink()
    assert ask(planner.load(url), "P", "Q", "09:00") == RIDE
    with pytest.raises(planner.FeedError, match=r"town.zip answered with status 404"):
        planner.import_feed(url)
    assert not any(b"secret" in file.read_bytes() for file in home.rglob("*.json"))


def test_a_download_past_the_limit_is_refused(address, monkeypatch):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 100)
    with pytest.raises(planner.FeedError, match="past the limit"):
        planner.load(f"{address}/town.zip")


@pytest.mark.parametrize("loader", [partridge.load_feed, partridge.load_raw_feed])
def test_a_partridge_feed_keeps_its_stations_and_their_rules(tmp_path, loader):
    files = gtfs(
        """
        1/in   | P 23:00 | Q ? | North 23:50
        2/soon | South 23:55 | R 24:20
        2/next | South 24:00 | R 24:30
        """,
        metres={"North": 50_000, "South": 50_020},
        stations={"Hub": "North South"},
        transfers=transfers("Hub Hub 2 600"),
    )
    network = planner.load(loader(str(write(tmp_path / "feed", files))))
    assert ask(network, "P", "R", "22:00") == ["23:00 in next 00:30+1"]
    assert network.info.findings == build(tmp_path / "feed").info.findings == ()


def test_a_partridge_view_is_respected(tmp_path):
    folder = write(tmp_path / "feed", gtfs("1/quick | P 9:00 | Q 9:10\n2/slow | P 9:00 | Q 9:50"))
    view = partridge.load_feed(str(folder), {"trips.txt": {"route_id": "2"}})
    assert ask(planner.load(view), "P", "Q", "09:00") == ["09:00 slow 09:50"]
