"""A query ends when its client leaves or its deadline passes."""

import socket
import threading
import time
from contextlib import ExitStack

import httpx
import pytest
import uvicorn
from fastapi.testclient import TestClient

from planner.journeys.pipeline import plan_journeys
from planner.web.api import documents
from planner.web.server.app import create_app
from planner.web.server.settings import Settings

ORDINARY = "/api/journeys?from=A&to=B&date=2026-03-04&time=08:00"
ENDLESS = f"{ORDINARY}&k=50"


@pytest.fixture(autouse=True)
def endless_searches(monkeypatch):
    """A query for 50 journeys searches again and again, until the engine stops it."""
    give_up = time.monotonic() + 60

    def plan(service, request, notices):
        while request.k == 50 and time.monotonic() < give_up:
            plan_journeys(service, request, notices)
        return plan_journeys(service, request, notices)

    monkeypatch.setattr(documents, "plan_journeys", plan)


@pytest.fixture
def address():
    server = uvicorn.Server(uvicorn.Config(create_app(Settings(["demo"])), log_level="warning"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        yield listener.getsockname()
        server.should_exit = True
        thread.join()


def test_after_six_slow_clients_leave_an_ordinary_query_is_answered(address):
    client = httpx.Client(base_url=f"http://{address[0]}:{address[1]}", trust_env=False, timeout=20)

    def await_queries(count):
        health = (time.sleep(0.05) or client.get("/api/health").json() for _ in range(400))
        assert any(one["queries"] == count for one in health)

    with client:
        with ExitStack() as slow_clients:
            for _ in range(6):
                connection = slow_clients.enter_context(socket.create_connection(address))
                connection.sendall(f"GET {ENDLESS} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            await_queries(6)
        assert len(client.get(ORDINARY).json()["journeys"]) == 5
        await_queries(0)


def test_a_query_ends_at_the_deadline():
    with TestClient(create_app(Settings(["demo"], deadline=0.5))) as client:
        response = client.get(ENDLESS)
        assert response.status_code == 503
        assert "limit of 0.5 s" in response.json()["message"]
        assert client.get("/api/health").json()["queries"] == 0
