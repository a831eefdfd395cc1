"""The way to the commands and the server. Nothing else in this folder imports beneath `planner`."""

import io
from contextlib import redirect_stderr, redirect_stdout

import typer
from fastapi.testclient import TestClient

from planner.cli import main
from planner.cli.application import application
from planner.web.server.app import create_app
from planner.web.server.settings import Settings


def command_tree():
    return typer.main.get_command(application([]))


def run(arguments):
    """The exit status and the standard output."""
    status, output = 0, io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(output), redirect_stderr(io.StringIO()):
        try:
            main(arguments)
        except SystemExit as exit:
            status = exit.code or 0
    return status, output.buffer.getvalue().decode()


def client(realtime=()):
    """A context manager, for a server of the demo in this process."""
    return TestClient(create_app(Settings(["demo"], realtime=list(realtime))))
