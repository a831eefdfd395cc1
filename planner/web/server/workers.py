"""Starting uvicorn: a supervisor, and worker processes that it replaces if they die."""

from __future__ import annotations

import errno
import multiprocessing
import os
import signal
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import uvicorn
from fastapi import FastAPI
from uvicorn.supervisors import Multiprocess

from planner.errors import PlannerError
from planner.text import printable
from planner.web.server.app import create_app
from planner.web.server.settings import Settings

SETTINGS_VARIABLE = "_PLANNER_SERVE"  # uvicorn gives a worker nothing but the environment
LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def free_port(host: str, port: int) -> int:
    """The port itself, or any free one for 0. uvicorn would only log that it is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
            probe.bind((host, port))
            return int(probe.getsockname()[1])
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise PlannerError(f"Port {port} is in use. Choose another with --port.") from None
        cause = getattr(error, "strerror", error)
        raise PlannerError(
            f"Cannot listen on {printable(host)} port {port}: {cause}. Check --host and --port."
        ) from None


def run(
    settings: Settings, host: str, port: int, workers: int, announce: Callable[[str], None]
) -> None:
    """Until interrupted. `announce` gets the page's address as soon as that can be opened."""
    os.environ[SETTINGS_VARIABLE] = settings.to_json()
    threading.Thread(target=_when_listening, args=[host, port, announce], daemon=True).start()
    config = uvicorn.Config(
        f"{__name__}:worker_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        log_level="warning",
        access_log=False,  # an address tells where someone is going
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=1,
    )
    # uvicorn.run would not supervise a single worker, so one that died would not be replaced.
    with config.bind_socket() as listener:
        Multiprocess(config, [listener]).run()


def worker_app() -> FastAPI:
    if parent := multiprocessing.parent_process():
        threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    return create_app(Settings.from_json(os.environ[SETTINGS_VARIABLE]))


def _end_with(parent: multiprocessing.process.BaseProcess) -> None:
    """Else the workers of a killed server would keep its port."""
    parent.join()
    os.kill(os.getpid(), signal.SIGTERM)


def _when_listening(host: str, port: int, announce: Callable[[str], None]) -> None:
    host = LOOPBACK_FOR.get(host, host)
    while True:
        with suppress(OSError), socket.create_connection((host, port), timeout=1):
            break
        time.sleep(0.05)
    announce(f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}")
