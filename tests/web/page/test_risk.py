"""Chances, fallbacks and safer journeys."""

import re

from tests.web.page.browsing import expect, expect_in_address, open_journey, press
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY


def test_risky_journeys_are_marked_and_safer_ones_offered(visit, demo):
    page = visit(demo + A_TO_B)
    risky = page.locator(".summary:has(.tight, .unlikely)")
    expect(risky.first).to_contain_text(re.compile(r"Works \d in 10"))
    expect(page.locator("#chances")).to_contain_text("invented history")
    risky.first.click()
    expect(page.locator(".steps")).to_contain_text(
        re.compile(r"(Tight|Unlikely): \d in 10\s*If you miss it, take .*; arrive \d\d:\d\d")
    )
    expect(page.locator(".likely-arrival")).to_contain_text("9 times in 10 you are there by")
    press(page, "Show safer journeys")
    expect_in_address(page, "min_chance=0.9")
    expect(page.locator(".summary .safe")).to_have_count(5)
    expect(page.get_by_label("Chance of making it")).to_have_value("0.9")
    expect(page.get_by_role("button", name="Show safer journeys")).to_have_count(0)


def test_without_observations_there_are_fallbacks_but_no_figures(visit, town):
    page = visit(f"{town}/?from=C&to=E&date=2026-03-11&time=08:00")
    fallback = "If you miss it, take line Link, leaving 09:15; arrive 09:30"
    expect(open_journey(page).locator(".fallback")).to_have_text(fallback)
    expect(page.locator("#min_chance, .likely-arrival")).to_have_count(0)
    expect(page.locator("#results")).not_to_contain_text("in 10")
    page = visit(f"{town}/?from=S&to=U&{ON_WEDNESDAY}")
    expect(page.locator(".facts").first).to_contain_text("Last connection")
    expect(open_journey(page).locator(".fallback")).to_contain_text("08:40 Thu")
