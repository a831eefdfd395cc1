"""A stop's board and a trip's calls."""

import re

from tests.web.page.browsing import (
    PHONE,
    click_on_map,
    expect,
    expect_in_address,
    follow,
    headlines,
    open_journey,
    press,
    type_place,
)
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY


def title(page):
    return page.locator("#panel-title")


def rows(page):
    return page.locator(".board li")


def test_from_a_journey_to_its_trip_to_a_board_and_back(visit, demo):
    page = visit(demo + A_TO_B)
    press(page, "Later")
    open_journey(page)
    follow(page, "Whole trip")
    expect(title(page)).to_have_text("Bus 1 to Northfield")
    expect(title(page)).to_be_focused()
    expect(page.locator(".ridden").first).to_contain_text("08:04 Abbey Gardens")
    expect(page.locator(".ridden").last).to_contain_text("Town Hall")
    expect(page.locator(".trip li:not(.ridden)").last).to_contain_text("Northfield")
    expect(page.locator("path.ride")).to_have_count(1)
    follow(page, "Mill Lane")
    expect(title(page)).to_have_text("Mill Lane")
    expect(rows(page)).to_have_count(20)
    follow(page, "Arrivals")
    expect(rows(page).first).to_contain_text("from Abbey Gardens")
    press(page, "Back")
    expect(title(page)).to_have_text("Bus 1 to Northfield")
    page.go_back()
    expect(page.get_by_role("link", name="Whole trip").first).to_be_focused()
    expect(headlines(page)).to_have_count(10)  # the search was not made again
    expect(page.locator("path.ride")).to_have_count(2)


def test_a_board_from_the_map_goes_on_and_can_be_shared(visit, demo):
    page = visit(f"{demo}/?{ON_WEDNESDAY}")
    click_on_map(page, "University")
    press(page, "Departures")
    expect(page.locator(".since")).to_have_text("From 08:00 on Wednesday 4 March 2026")
    follow(page, "Later")
    expect(page.locator(".since")).to_have_text(re.compile("From (09|1.):"))
    expect_in_address(page, "board=place:")
    phone = visit(page.url, **PHONE)
    expect(rows(phone).first).to_have_text(rows(page).first.text_content())
    expect(rows(phone).first).to_be_in_viewport()
    expect(phone.locator("html")).to_have_js_property("scrollWidth", 360)
    press(phone, "Back")
    type_place(phone, "from", "Stadium")
    phone.keyboard.press("Enter")
    follow(phone, "Departures from Stadium")
    expect(title(phone)).to_have_text("Stadium")


def test_a_trip_that_is_gone_says_so_until_the_next_search(visit, demo):
    page = visit(demo + A_TO_B + "&trip=20260304_08:00:00_gone")
    expect(title(page)).to_have_text("Not available")
    expect(page.locator("#panel .notice")).to_contain_text("gone")
    press(page, "Swap")
    expect(headlines(page).first).to_be_visible()
    expect(page).not_to_have_url(re.compile("trip="))
