"""Parts of the page, and steps on it, that several tests need."""

from playwright.sync_api import expect

PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
JOURNEYS = "**/api/journeys?*"


def headlines(page):
    return page.locator(".headline")


def notices(page):
    return page.locator("#notices")


def press(page, name):
    page.get_by_role("button", name=name).click()


def open_first(page):
    """The steps of the first journey."""
    page.locator(".summary").first.click()
    return page.locator(".steps")


def settle(page):
    """Waits for the search that is under way."""
    expect(page.locator("#waiting")).to_be_hidden()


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


def click_on_map(page, label, below=0):
    """Clicks the stop that has this label, or some pixels below it."""
    label = page.locator(".map-label", has_text=label).first
    expect(label).to_be_attached()
    x, y = label.evaluate(
        "({ style }) => { const m = new DOMMatrix(style.transform); return [m.e, m.f]; }"
    )
    page.locator("#map").click(position={"x": x, "y": y + below})
