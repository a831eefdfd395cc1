"""Parts of the page, and steps on it, that several tests need.

The page answers every action later, so a test never reads it once. It checks with `expect` or
`eventually`, on something that was not yet true before the action, and each step that needs an
earlier answer waits with `settle`.
"""

import os
import re
import time

import pytest
from playwright import sync_api

PATIENCE = 30  # seconds, for every wait
PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
JOURNEYS = "**/api/journeys?*"
sync_api.expect.set_options(timeout=1000 * PATIENCE)


def expect(subject):
    """Playwright's, but it also waits while a locator for one element still finds several."""
    return _Patient(sync_api.expect(subject))


class _Patient:
    def __init__(self, assertions):
        self._assertions = assertions

    def __getattr__(self, name):
        def check(*arguments, **options):
            deadline = time.monotonic() + PATIENCE
            while True:
                try:
                    return getattr(self._assertions, name)(*arguments, **options)
                except AssertionError as error:
                    if "strict mode violation" not in str(error) or time.monotonic() > deadline:
                        raise
                time.sleep(0.02)

        return check


def needs(is_present, what):
    if not is_present:
        is_required = os.environ.get("PLANNER_TEST_BROWSER") == "required"
        (pytest.fail if is_required else pytest.skip)(f"needs {what}")


def settle(page):
    """Waits until the page has shown the answers to all its requests."""
    expect(page.locator("body")).to_have_attribute("data-requests", "0")


def eventually(read, wanted, patience=PATIENCE):
    """Waits until `read()` gives `wanted`, for what `expect` cannot check."""
    deadline = time.monotonic() + patience
    while (found := read()) != wanted and time.monotonic() < deadline:
        time.sleep(0.02)
    assert found == wanted


def expect_in_address(page, text):
    expect(page).to_have_url(re.compile(re.escape(text)))


def go(page, address):
    page.goto(address)
    settle(page)


def headlines(page):
    return page.locator(".headline")


def notices(page):
    return page.locator("#notices")


def press(page, name):
    settle(page)
    page.get_by_role("button", name=name).click()


def follow(page, name):
    settle(page)
    page.get_by_role("link", name=name, exact=True).first.click()


def type_place(page, field, text):
    settle(page)
    page.locator(f"#{field}").fill(text)


def open_journey(page, index=0):
    """Chooses a journey, and returns its steps."""
    settle(page)
    summary = page.locator(".summary").nth(index)
    summary.click()
    expect(summary).to_have_attribute("aria-expanded", "true")
    expect_in_address(page, "journey=")
    return page.locator(".steps")


def with_fake_clock(page):
    """For `visit`: the page's timers then also follow `page.clock`."""
    page.clock.install()


def answering(change):
    """For `visit`: alters each answer to a journey query on its way to the page."""

    def alter(route):
        body = route.fetch().json()
        change(body)
        route.fulfill(json=body)

    return lambda page: page.route(JOURNEYS, alter)


PLACE_OF_LABEL = """(text) => {
    const labels = [...document.querySelectorAll(".map-label")];
    const { e, f } = new DOMMatrix(labels.find((one) => one.textContent === text).style.transform);
    return [e, f];
}"""


def click_on_map(page, label, below=0):
    """Clicks the stop that has this label, or some pixels below it."""
    settle(page)
    expect(page.locator(".map-label").get_by_text(label, exact=True).first).to_be_attached()
    x, y = page.evaluate(PLACE_OF_LABEL, label)
    page.locator("#map").click(position={"x": x, "y": y + below})
