"""A server that is unreachable, slow or failing."""

from tests.web.page.browsing import (
    JOURNEYS,
    expect,
    headlines,
    notices,
    press,
    settle,
    with_fake_clock,
)
from tests.web.page.feeds import A_TO_B

NEVER_ANSWER = """() => {
    window.fetch = (_, { signal }) =>
        new Promise((_, reject) => signal.addEventListener("abort", reject));
}"""


def test_a_failure_is_told_until_a_retry_succeeds(visit, demo):
    page = visit(demo + A_TO_B, lambda page: page.route("**/api/**", lambda route: route.abort()))
    expect(notices(page)).to_contain_text("cannot be reached")
    page.unroute("**/api/**")
    press(page, "Try again")
    expect(headlines(page)).to_have_count(5)
    deadline = {"message": "The search took longer than 30 s."}
    for count, response, text in (
        (10, {"status": 502, "body": "<h1>Bad Gateway</h1>"}, "no usable answer (HTTP 502)"),
        (15, {"status": 503, "json": deadline}, deadline["message"]),
    ):
        page.route(JOURNEYS, lambda route, _, response=response: route.fulfill(**response))
        press(page, "Later")
        expect(notices(page)).to_contain_text(text)
        page.unroute(JOURNEYS)
        press(page, "Later")
        expect(headlines(page)).to_have_count(count)
        expect(notices(page)).to_have_text("")


def test_a_hanging_server_shows_a_wait_and_then_times_out(visit, demo):
    page = visit(demo + A_TO_B, with_fake_clock)
    expect(headlines(page)).to_have_count(5)
    page.evaluate(NEVER_ANSWER)
    press(page, "Swap")
    expect(page.locator("body")).not_to_have_attribute("data-requests", "0")
    expect(page.get_by_text("Searching…")).to_be_in_viewport()
    page.clock.fast_forward(46_000)
    expect(notices(page)).to_contain_text("taking too long")
    expect(page.get_by_text("Searching…")).to_be_hidden()
    expect(headlines(page)).to_have_count(0)


def test_a_failed_base_map_is_tried_again(visit, demo):
    def prepare(page):
        with_fake_clock(page)
        page.route("**/basemap?", lambda route: route.abort())

    page = visit(demo, prepare)
    expect(page.locator("#map-problem")).to_be_visible()
    settle(page)
    page.unroute("**/basemap?")
    page.clock.fast_forward(20_000)  # under the time after which a request is given up
    expect(page.locator(".map-label").first).to_be_attached()
    expect(page.locator("#map-problem")).to_be_hidden()
