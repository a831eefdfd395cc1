"""`planner serve` itself."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx
import pytest

import planner
from tests.notation import gtfs, write


@contextmanager
def serving(home, *options):
    """The process, and its address."""
    command = [sys.executable, "-m", "planner", "serve", "--port", "0", *map(str, options)]
    environment = os.environ | {"PLANNER_HOME": str(home)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as server:
        try:
            address = next(filter(None, (re.search(r"http://\S+", line) for line in server.stderr)))
            yield server, address[0]
        finally:
            server.terminate()


def test_workers_follow_an_import_and_end_with_their_parent(home, tmp_path):
    planner.import_feed(write(tmp_path / "1", gtfs("1/t1 | A 08:10 | B 08:20")), name="town")
    with serving(home, "--feed", "town", "--workers", "2") as (server, address):
        assert address.startswith("http://127.0.0.1:")

        def first_trip():
            query = "from=A&to=B&date=2026-03-04&time=08:00"
            response = httpx.get(f"{address}/api/journeys?{query}", trust_env=False, timeout=60)
            return response.json()["journeys"][0]["legs"][0]["trip_id"]

        assert first_trip() == "t1"
        planner.import_feed(write(tmp_path / "2", gtfs("1/t2 | A 08:30 | B 08:40")), name="town")
        assert any(time.sleep(0.1) or first_trip() == "t2" for _ in range(600))
        server.kill()
        # The workers share this pipe, so it ends only when they have.
        assert "Traceback" not in server.communicate(timeout=60)[1]


@pytest.mark.skipif(os.name != "posix", reason="cuts short a file that is mapped")
def test_a_single_worker_that_dies_is_replaced(home, tmp_path):
    planner.import_feed(write(tmp_path / "1", gtfs("1/t1 | A 08:10 | B 08:20")), name="town")
    with serving(home, "--feed", "town", "--workers", "1") as (server, address):
        url = f"{address}/api/journeys?from=A&to=B&date=2026-03-04&time=08:00"
        os.truncate(next(home.rglob("feed.bin")), 0)
        with pytest.raises(httpx.TransportError):
            httpx.get(url, trust_env=False, timeout=60)
        assert httpx.get(url, trust_env=False, timeout=60).json()["journeys"]
        server.send_signal(signal.SIGINT)
        assert server.wait(30) == 0


def test_a_port_that_is_taken(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, error = run("serve", "--port", taken.getsockname()[1])
    assert status == 2
    assert "is in use. Choose another with --port." in error


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--port", "70000"], "--port must be"),
        (["--deadline", "0s"], "--deadline must be"),
        (["--cors", "https://example.org/app"], "--cors must be"),
        (["--workers", "0"], "--workers must be"),
        (["--feed", "nowhere.zip"], "There is no file"),
        (["--tiles", "https://tiles.example.org/"], "--tiles must be"),
        (["--tiles", "https://tiles.example.org/{z}/{x}/{y}?key={key}"], "--tiles must be"),
        (["--tiles", "https://example.org; script-src *;/{z}/{x}/{y}"], "--tiles must be"),
    ],
)
def test_wrong_options(run, options, message):
    status, _, error = run("serve", "--port", "0", *options)
    assert status == 2
    assert message in error


def test_without_the_extra_it_says_what_to_install(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    status, _, error = run("serve")
    assert status == 2
    assert 'pip install ".[serve]"' in error


def test_other_commands_do_not_import_the_server():
    code = "import planner.cli.application as cli, sys; cli.application([]); print(*sys.modules)"
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "planner.cli.commands.serve" in result.stdout.split()
    assert not {"fastapi", "uvicorn", "planner.web"} & set(result.stdout.split())
