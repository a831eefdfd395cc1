from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient

from planner.web.server.app import create_app
from planner.web.server.settings import Settings


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    """Gives a client for a server in this process, which lasts for the module."""
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        patch.setattr("planner.web.server.served_feed.POLL_SECONDS", 3600)
        home = tmp_path_factory.mktemp("home")

        def serve(*feeds, live=None, **settings):
            with pytest.MonkeyPatch.context() as inner:
                inner.setenv("PLANNER_HOME", str(home))
                app = create_app(Settings([str(feed) for feed in feeds], **settings))
            if live:
                app.state.current.service = app.state.current.service.with_realtime(live)
            return stack.enter_context(TestClient(app))

        yield serve


@pytest.fixture(scope="module")
def demo(serve):
    return serve("demo")
