"""The date and the time of a search."""

from datetime import datetime

from tests.web.page.browsing import (
    expect,
    expect_in_address,
    headlines,
    notices,
    press,
    settle,
    with_fake_clock,
)
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY


def type_into(page, control, keys):
    """From the control's first part, with a long pause after each key."""
    settle(page)
    page.locator(control).click(position={"x": 12, "y": 20})
    for key in keys:
        page.keyboard.press(key)
        page.clock.run_for(1000)
        settle(page)


def test_a_date_or_a_time_that_is_not_whole_is_never_taken_for_now(visit, demo):
    page = visit(demo + A_TO_B, with_fake_clock)
    for control, wrong, problem, right in (
        ("#date", "0431", "The date is incomplete or does not exist.", "0304"),
        ("#date", ["Backspace"], "The date is incomplete or does not exist.", "03"),
        ("#time", ["Backspace"], "The time is incomplete.", "08"),
    ):
        expect(headlines(page).first).to_contain_text("08:04")
        type_into(page, control, wrong)
        expect(page.locator("#hint")).to_have_text(problem)
        press(page, "Search")
        expect(notices(page)).to_have_text(problem)
        expect(page.locator(control)).to_have_attribute("aria-invalid", "true")
        expect(headlines(page)).to_have_count(0)
        type_into(page, control, right)
        expect(headlines(page)).to_have_count(5)
        expect(notices(page)).to_have_text("")
    expect_in_address(page, ON_WEDNESDAY)


def test_a_date_typed_slowly_is_one_step_back(visit, demo):
    page = visit(demo + A_TO_B, with_fake_clock)
    expect(headlines(page)).to_have_count(5)
    refused = []
    page.on("response", lambda response: response.status >= 400 and refused.append(response.url))
    type_into(page, "#date", "12152026")
    expect(page.locator("#journeys h2")).to_have_text("Tuesday 15 December 2026")
    page.go_back()
    expect(page.locator("#journeys h2")).to_have_text("Wednesday 4 March 2026")
    assert not refused  # each answer had arrived before the next key


def test_a_date_that_is_outside_the_timetable_or_does_not_exist(visit, odd_town):
    page = visit(f"{odd_town}/?from=P&to=R&date=2019-04-31&time=08:00")
    expect(notices(page)).to_contain_text("2019-04-31")
    expect(page.locator("#date")).to_have_attribute("aria-invalid", "true")
    page.locator("#date").fill("2020-01-01")
    press(page, "Search")
    expect(notices(page)).to_contain_text("covers 1 January 2019 to 31 December 2019")


def test_now_is_the_servers_whatever_the_devices_clock(visit, demo):
    def prepare(page):
        page.clock.install(time=datetime(2029, 6, 1))
        answer = {"json": {"lines": [], "stops": []}, "headers": {"Date": "4 Mar 2026 12:00 GMT"}}
        page.route("**/basemap?", lambda route: route.fulfill(**answer))

    expect(visit(demo, prepare).locator("#date")).to_have_value("2026-03-04")


def test_a_link_may_write_them_as_people_do(visit, demo):
    page = visit(f"{demo}/?from=A&to=B&date=24.03.2026&time=6:45pm")
    expect(page.locator("#date")).to_have_value("2026-03-24")
    expect(page.locator("#time")).to_have_value("18:45")
