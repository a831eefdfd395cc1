"""Headless Chromium and three servers, which all the page's tests share."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.notation import write
from tests.updates import message
from tests.web.page.feeds import MARKUP, odd_town_files, town_files
from tests.web.test_server_command import serving

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
]
TILES = "https://tiles.invalid/"
expect.set_options(timeout=30_000)


# Not for the whole session: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        is_required = os.environ.get("PLANNER_TEST_BROWSER") == "required"
        (pytest.fail if is_required else pytest.skip)("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home"), "--workers", 1) as (_, address):
        yield address


@pytest.fixture(scope="package")
def odd_town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    tiles = ("--tiles", TILES + "{z}/{x}/{y}.png", "--tiles-credit", MARKUP)
    options = ("--feed", write(folder / "feed", odd_town_files()), "--workers", 1, *tiles)
    with serving(folder / "home", *options) as (_, address):
        yield address


@pytest.fixture(scope="package")
def live_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("live") / "live.pb"
    path.write_bytes(message())
    return path


@pytest.fixture(scope="package")
def town(tmp_path_factory, live_file):
    folder = tmp_path_factory.mktemp("town")
    live = ("--realtime", live_file, "--realtime-interval", "1s")
    options = ("--feed", write(folder / "feed", town_files()), "--workers", 1, *live)
    with serving(folder / "home", *options) as (_, address):
        yield address


@pytest.fixture
def visit(browser):
    """Opens a page, far from the feed's time zone. It may raise no error and ask no other host."""
    contexts, faults = [], []

    def visit(address, prepare=None, **options):
        contexts.append(browser.new_context(timezone_id="Asia/Tokyo", locale="en-US", **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), outside)
        if prepare:
            prepare(page)
        page.goto(address)
        return page

    def outside(route):
        if not route.request.url.startswith(TILES):
            faults.append(route.request.url)
        route.fulfill(
            content_type="image/svg+xml", body="<svg xmlns='http://www.w3.org/2000/svg'/>"
        )

    yield visit
    for context in contexts:
        context.close()
    assert not faults
