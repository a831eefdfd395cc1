"""Headless Chromium and the servers, which all the page's tests share."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.notation import write
from tests.updates import message
from tests.web.page.browsing import PATIENCE, needs, settle
from tests.web.page.feeds import MARKUP, TILES, odd_town_files, town_files
from tests.web.page.servers import serving

UNWANTED_FEATURES = [
    # Loading these parts of the browser's own interface would double the cost of each window.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "InitialWebUI", "WebUIReloadButton"),
    # This list replaces Playwright's own, of which these matter here.
    *("PaintHolding", "AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose"),
    *("HttpsUpgrades", "LensOverlay", "MediaRouter", "OptimizationHints", "AimEnabled"),
    *("NetworkTimeServiceQuerying", "PreconnectToSearch"),
]
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    f"--disable-features={','.join(UNWANTED_FEATURES)}",
]
# PLANNER_TEST_DELAY=500 holds back each response and position by up to 500 ms, to expose races.
DELAY = int(os.environ.get("PLANNER_TEST_DELAY", "0"))
DELAYING = """{
    const pause = () => new Promise((resume) => setTimeout(resume, Math.random() * DELAY));
    const [send, { geolocation }] = [fetch, navigator];
    const locate = geolocation.getCurrentPosition.bind(geolocation);
    window.fetch = (...given) => send(...given).finally(pause);
    geolocation.getCurrentPosition = (...given) => pause().then(() => locate(...given));
}""".replace("DELAY", str(DELAY))


# Not for the whole session: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    needs(path, "Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    """A provider's tiles, which never load, spare most tests the drawing of streets."""
    with serving(tmp_path_factory.mktemp("home"), tiles=TILES + "{z}/{x}/{y}.png") as address:
        yield address


@pytest.fixture(scope="package")
def drawn_demo(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home")) as address:
        yield address


@pytest.fixture(scope="package")
def odd_town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    tiles = {"tiles": TILES + "{z}/{x}/{y}.png", "tiles_credit": MARKUP}
    with serving(folder / "home", write(folder / "feed", odd_town_files()), **tiles) as address:
        yield address


@pytest.fixture(scope="package")
def live_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("live") / "live.pb"
    path.write_bytes(message())
    return path


@pytest.fixture(scope="package")
def town(tmp_path_factory, live_file):
    folder = tmp_path_factory.mktemp("town")
    live = {"realtime": [str(live_file)], "realtime_interval": 0.2}
    with serving(folder / "home", write(folder / "feed", town_files()), **live) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Opens a page, far from the feed's time zone, and waits until it is at rest.

    It may raise no error and ask no other host.
    """
    contexts, faults = [], []

    def visit(address, prepare=None, **options):
        contexts.append(browser.new_context(timezone_id="Asia/Tokyo", locale="en-US", **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(1000 * PATIENCE)
        if DELAY:
            page.add_init_script(DELAYING)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", check_host)
        if prepare:
            prepare(page)
        page.goto(address)
        if not address.endswith("/docs"):
            settle(page)
        return page

    def check_host(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", TILES)):
            faults.append(request.url)

    yield visit
    for context in contexts:
        for page in context.pages:
            page.unroute_all(behavior="ignoreErrors")  # a refresh may be under way
        context.close()
    assert not faults
