"""Prices on the page."""

from playwright.sync_api import expect

from tests.web.page.feeds import ON_WEDNESDAY


def test_a_journey_shows_its_price_and_tickets_for_the_chosen_traveller(visit, demo):
    page = visit(f"{demo}/?from=abbey&to=harbour&{ON_WEDNESDAY}")
    expect(page.locator(".price").first).to_have_text("£2.60")
    page.get_by_role("button", name="Options").click()
    page.get_by_label("Traveller").select_option(label="Child")
    page.get_by_label("Pay by").select_option(label="Alder Card")
    expect(page.locator(".price").first).to_have_text("£1.10")
    page.locator(".summary").first.click()
    ticket = page.get_by_role("list", name="Tickets").get_by_role("listitem").last
    expect(ticket).to_contain_text("Tram upgrade · Child · Alder Card")
    expect(ticket).to_contain_text("£0.25")
