"""The quick way into `planner journeys`, against typer's."""

import inspect
import shlex
import subprocess
import sys

import pytest

import planner
from planner.cli import application
from planner.cli.commands.journeys import journeys
from planner.cli.fast_parser import keywords_for


@pytest.mark.parametrize(
    "line",
    [
        "--from A --to B",
        "--to -33.9,151.2 --from '' -k 3 --k 4 --page -1 --max-walk 12.5 --walk-speed 4",
        "--from --to --to B --arrive-by --no-stay-seated --wheelchair --list all",
        "--from A --to B --feed x --feed y --modes bus,rail --no-stay-seated --stay-seated",
    ],
)
def test_a_plain_command_line_is_read_as_typer_reads_it(monkeypatch, line):
    calls, signature = [], inspect.signature(journeys, eval_str=True)

    def spy(**keywords):
        calls.append(keywords)

    spy.__signature__ = signature
    spy.__annotations__ = {name: part.annotation for name, part in signature.parameters.items()}
    monkeypatch.setattr(application, "command_named", lambda name: spy)
    monkeypatch.setattr(application, "completed", lambda command: command)
    words = ["journeys", *shlex.split(line)]
    application.application(words)(words, standalone_mode=False)
    bound = signature.bind(**keywords_for(journeys, words[1:]))
    assert calls == [bound.arguments]


@pytest.mark.parametrize(
    "rest", ["--help", "--k", "--k 1e3", "--k=3", "--kay 3", "extra", "--no-bikes", "-o x.csv"]
)
def test_any_other_command_line_is_left_to_typer(rest):
    assert keywords_for(journeys, ["--from", "A", "--to", "B", *rest.split()]) is None
    assert keywords_for(journeys, ["--from", "A"]) is None


def test_a_query_loads_no_heavy_library():
    planner.load("demo")
    code = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
        "from planner.cli import main; main()"
    )
    command = [sys.executable, "-c", code, "journeys", "--from", "A", "--to", "B"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())
    assert "numpy" in loaded
    assert not loaded & {"pandas", "pyarrow", "shapely", "pydantic", "fastapi", "dask", "osmium"}
