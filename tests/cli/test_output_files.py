"""Outputs are whole or absent, and never replace an input."""

import os
import subprocess
import sys

import pytest

from planner import PlannerError
from planner.output_files import replacing
from tests.notation import gtfs, write

QUERY = ("journeys", "--from", "A", "--to", "B", "--date", "2026-03-04", "--time", "08:00")
posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes or terminals")


@pytest.fixture
def feed(tmp_path):
    files = gtfs("1/t1 | A 08:10 | B 08:20", stops={"A": {"stop_name": "Mill\x1b[2J\x9b"}})
    return write(tmp_path / "town", files)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("yesterday")
    with pytest.raises(PlannerError, match=r"out\.csv cannot be written: No space left"):  # noqa: SIM117
        with replacing(target) as draft:
            draft.write_text("half")
            raise OSError(28, "")
    assert [(one.name, one.read_text()) for one in tmp_path.iterdir()] == [("out.csv", "yesterday")]


def test_an_interrupted_write_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "out.csv") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())


@posix
def test_a_link_and_the_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.write_text("old")
    real.chmod(0o600)
    link.symlink_to(real)
    with replacing(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )


@posix
def test_a_device_is_written_directly(run):
    assert run(*QUERY, "--format", "csv", "-o", os.devnull) == (0, "", "")


@pytest.mark.parametrize("name", ["08:00.parquet", "s3:x.parquet", "ü #?*.csv", "x" * 250 + ".csv"])
@posix
def test_any_local_name_can_be_written(run, feed, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    assert run("matrix", "--feed", feed, "--date", "2026-03-04", "-o", name)[0] == 0
    assert (tmp_path / name).stat().st_size > 0


@pytest.mark.parametrize(
    "command",
    [
        ("paths", "--from", "a", "--to", "b", "--network"),
        ("cargo", "--from", "a", "--to", "b", "--amount", "1", "--network"),
        ("matrix", "--origins"),
        ("stats", "journeys", "--pairs"),
        ("compare", "--scenario"),
        (*QUERY, "--realtime"),
        (*QUERY, "--feed"),
        ("stops", "--feed"),
    ],
)
def test_no_command_writes_over_its_input(run, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text("kept")
    os.link("in.csv", "other-name.csv")
    for output in ("in.csv", "other-name.csv", tmp_path / "in.csv"):
        status, _, error = run(*command, "in.csv", "-o", output)
        assert (status, "is also an input" in error) == (2, True)
    assert (tmp_path / "in.csv").read_text() == "kept"


@pytest.mark.parametrize("chosen", [(), ("--feed", "town"), ("--feed", "town", "--feed", "demo")])
@pytest.mark.parametrize("command", [("stops", "Mill"), ("stats", "routes")])
def test_the_source_and_the_files_of_a_stored_feed_are_inputs(run, feed, home, chosen, command):
    run("import", feed)
    for file in (feed / "stops.txt", next(home.glob("feeds/town/*/recipe.json"))):
        before = file.read_bytes()
        status, _, error = run(*command, *chosen, "-o", file)
        assert (status, "is also an input" in error, file.read_bytes()) == (2, True, before)


def test_in_a_feeds_folder_only_its_tables_are_inputs(run, feed):
    assert run(*QUERY, "--feed", feed, "-o", feed / "stops.txt")[0] == 2
    assert [run(*QUERY, "--feed", feed, "-o", feed / "out.json")[0] for _ in range(2)] == [0, 0]


@posix
@pytest.mark.parametrize("form", ["csv", "json"])
def test_a_feeds_text_sends_no_escape_code_to_a_terminal(feed, form):
    screen, terminal = os.openpty()
    command = [
        sys.executable,
        "-m",
        "planner",
        *QUERY,
        "--k",
        "1",
        "--feed",
        feed,
        "--format",
        form,
    ]
    subprocess.run(command, stdout=terminal, stderr=subprocess.DEVNULL, check=True)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen), os.close(terminal)
    assert "Mill" in shown and not {"\x1b", "\x9b"} & set(shown)


def test_redirected_text_is_utf_8_whatever_the_code_page():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-m", "planner", *QUERY]
    assert "→" in subprocess.check_output(command, env=environment).decode("utf-8")
