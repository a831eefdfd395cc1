"""`planner serve --record`."""

import pytest

import planner
from planner.web.server.realtime_poller import shared_polling
from planner.web.server.settings import Settings
from tests.reliability.running import CHANGE
from tests.reliability.test_observe import calls
from tests.updates import at, message, stop, update


def serve_once(tmp_path, time, *updates):
    (source := tmp_path / "live.pb").write_bytes(message(*updates, stamp=at(time)))
    settings = Settings(["town"], realtime=[str(source)], realtime_interval=300)
    with shared_polling(settings, ["town"], tmp_path / "record"):
        pass


def test_a_restarted_server_adds_to_its_tables_and_observe_reads_them(stored, tmp_path):
    stored(CHANGE)
    serve_once(tmp_path, "07:55", update("t1", stop(1, 1)), update("t2", kind="CANCELED"))
    serve_once(tmp_path, "08:20", update("t1", stop(2, 4)))
    assert [file.name for file in (tmp_path / "record").iterdir()] == ["2026-03-04.csv"]
    assert planner.observe(tmp_path / "record").skipped == ()
    assert calls() == ["t1 1 60 60", "t1 2 240 240", "t2 1 x", "t2 2 x"]


def test_another_file_in_the_folder_is_never_replaced(stored, tmp_path):
    stored(CHANGE)
    (tmp_path / "record").mkdir()
    (own := tmp_path / "record" / "2026-03-04.csv").write_text("my,notes\n")
    serve_once(tmp_path, "07:55", update("t1", stop(1, 1)))
    assert own.read_text() == "my,notes\n"


def test_it_needs_a_source_and_a_folder(stored, tmp_path, run):
    stored(CHANGE)
    status, _, error = run("serve", "--record", tmp_path)
    assert status == 2 and "--realtime" in error
    (tmp_path / "record").touch()
    with pytest.raises(planner.PlannerError, match="cannot be recorded to"):
        serve_once(tmp_path, "07:55")
