from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient

from planner.web.server import served_feed
from planner.web.server.app import create_app
from planner.web.server.settings import Settings


@pytest.fixture
def serve(monkeypatch):
    """The tests call `refresh` themselves."""
    monkeypatch.setattr(served_feed, "POLL_SECONDS", 3600)
    with ExitStack() as stack:

        def serve(*feeds, **settings):
            app = create_app(Settings([str(feed) for feed in feeds], **settings))
            return stack.enter_context(TestClient(app))

        yield serve


@pytest.fixture
def client(serve):
    return serve("demo")
