"""Prices on the page."""

from tests.web.page.browsing import expect, open_journey, press
from tests.web.page.feeds import ON_WEDNESDAY


def test_a_journey_shows_its_price_and_tickets_for_the_chosen_traveller(visit, demo):
    page = visit(f"{demo}/?from=abbey&to=harbour&{ON_WEDNESDAY}")
    expect(page.locator(".price").first).to_have_text("£2.60")
    press(page, "Options")
    page.get_by_label("Traveller").select_option(label="Child")
    page.get_by_label("Pay by").select_option(label="Alder Card")
    expect(page.locator(".price").first).to_have_text("£1.10")
    open_journey(page)
    ticket = page.get_by_role("list", name="Tickets").get_by_role("listitem").last
    expect(ticket).to_contain_text("Tram upgrade · Child · Alder Card")
    expect(ticket).to_contain_text("£0.25")


def test_a_highest_fare_finds_cheaper_journeys_or_says_why_there_are_none(visit, demo):
    page = visit(f"{demo}/?from=abbey&to=harbour&{ON_WEDNESDAY}&max_fare=2")
    expect(page.locator(".price").first).to_have_text("£2.00")
    press(page, "Options")
    page.get_by_label("Highest fare").fill("1.50")
    page.get_by_label("Highest fare").press("Enter")
    expect(page.locator("#notices")).to_contain_text("is known to be within “Highest fare”")
