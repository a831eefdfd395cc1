"""Earlier and later journeys, links, and the back button."""

import re

from tests.web.page.browsing import (
    JOURNEYS,
    PHONE,
    eventually,
    expect,
    expect_in_address,
    headlines,
    notices,
    open_journey,
    press,
    settle,
    type_place,
)
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY


def with_now_on_wednesday(page):
    def add_time(route):
        address = route.request.url
        route.continue_(url=address if "date=" in address else f"{address}&{ON_WEDNESDAY}")

    page.route(JOURNEYS, add_time)


def test_earlier_and_later_and_a_shared_link(visit, demo):
    page = visit(f"{demo}/?from=A&to=B&wheelchair=true", with_now_on_wednesday)
    press(page, "Earlier")
    expect(headlines(page)).to_have_count(10)
    press(page, "Later")
    expect(headlines(page)).to_have_count(15)
    open_journey(page, 12)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(page, "Share")
    expect(page.locator("#status")).to_have_text("Link copied")
    expect_in_address(page, ON_WEDNESDAY)  # "now" would be another time for whoever opens it
    eventually(lambda: page.evaluate("navigator.clipboard.readText()"), page.url)
    phone = visit(page.url, **PHONE)
    expect(phone.locator(".steps")).to_have_text(page.locator(".steps").text_content())
    expect(phone.locator("#from")).to_have_value("Abbey Gardens")
    expect(phone.locator("[name=wheelchair]")).to_be_checked()
    expect(phone.locator(".chosen .summary")).to_be_in_viewport()
    expect(phone.locator("#map")).to_be_in_viewport(ratio=0.9)
    expect(phone.locator("html")).to_have_js_property("scrollWidth", 360)


def test_swap_arrive_by_options_and_the_back_button(visit, demo):
    page = visit(demo + A_TO_B + "&journey=gone")
    expect(page.locator("#notices")).to_contain_text("no longer offered")
    press(page, "Swap")
    expect(page).to_have_title("Beacon Sands → Abbey Gardens")
    page.get_by_label("When").select_option("Arrive by")
    expect(page.locator(".toolbar").first).to_contain_text("Later")
    expect(page.locator(".journey").first).to_have_class("journey chosen")
    expect(headlines(page)).to_contain_text(["07:", "07:", "06:"])
    press(page, "Options")
    page.get_by_label("Bus", exact=True).uncheck()
    expect(page.locator("#notices")).to_contain_text("with the chosen kinds of transport.")
    for address in ("arrive_by=true$", "from=place:[^&]*&to=place:.*08:00$", "journey=gone$"):
        page.go_back()
        expect(page).to_have_url(re.compile(address))
        settle(page)
    expect(page.locator("#from")).to_have_value("Abbey Gardens")
    expect(page.get_by_label("Bus", exact=True)).to_be_checked()
    expect(headlines(page).first).to_contain_text("08:04")


def test_a_search_that_failed_is_not_kept_in_the_history(visit, demo):
    page = visit(demo + A_TO_B)
    expect(headlines(page)).to_have_count(5)
    for text in ("qqqq", "zzzz"):
        type_place(page, "to", text)
        press(page, "Search")
        expect(notices(page)).to_contain_text(text)
    page.go_back()
    expect(page).to_have_title("Abbey Gardens → Beacon Sands")


def days(page):
    return page.locator("#journeys h2")


def test_later_and_earlier_go_on_past_the_horizon(visit, town):
    page = visit(f"{town}/?from=F&to=G&{ON_WEDNESDAY}")
    for count, name in enumerate(["Later", "Later", "Earlier", "Earlier"], 2):
        press(page, name)
        expect(days(page)).to_have_count(count)
    dates = ["18 February", "25 February", "4 March", "11 March", "18 March"]
    expect(days(page)).to_contain_text(dates)
    open_journey(page, -1)
    page.reload()
    settle(page)
    expect(days(page)).to_contain_text(["18 March"])
    expect(page.locator(".steps")).to_be_visible()


def test_a_gap_of_weeks_is_crossed_and_the_true_end_is_told(visit, town):
    page = visit(f"{town}/?from=H&to=I&{ON_WEDNESDAY}")
    for name in ("Later", "Earlier"):
        for _ in range(2):
            press(page, name)
        expect(page.locator(f"#{name.lower()}")).to_have_text(f"Nothing {name.lower()}")
    expect(days(page)).to_contain_text(["4 February", "4 March", "1 April"])


def test_later_has_a_slower_journey_that_the_horizon_cut_off(visit, town):
    page = visit(f"{town}/?from=Q&to=R&date=2026-03-04&time=10:01")
    expect(headlines(page)).to_contain_text(["10:00"])
    press(page, "Later")
    expect(headlines(page).nth(1)).to_contain_text("10:03")
    expect(days(page)).to_have_text(["Wednesday 11 March 2026"])
