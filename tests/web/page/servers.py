"""A server in a thread of the test's own process, which starts far sooner than the command."""

import socket
import threading
from contextlib import contextmanager

import pytest
import uvicorn

from planner.web.server.app import create_app
from planner.web.server.settings import Settings


@contextmanager
def serving(home, *feeds, **settings):
    """Its address. The socket listens at once, so an early request waits for the server."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANNER_HOME", str(home))
        app = create_app(Settings([str(feed) for feed in feeds], **settings))
    app.state.current.refresh = lambda: None  # which would load from another test's home
    server = uvicorn.Server(
        uvicorn.Config(app, log_config=None, ws="none", timeout_keep_alive=3600)
    )
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()
