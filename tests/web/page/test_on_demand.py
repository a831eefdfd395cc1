"""On-demand rides on the page."""

from playwright.sync_api import expect

from tests.web.test_server_command import serving


def test_a_ride_shows_its_zone_and_how_to_book(visit, tmp_path):
    feeds = ("--feed", "demo", "--feed", "demo-villages")
    with serving(tmp_path, *feeds, "--workers", 1) as (_, address):
        page = visit(f"{address}/?from=52.84,0.61&to=Market+Square&date=2026-03-04&time=09:00")
        expect(page.locator(".summary").first).to_contain_text("Book ahead")
        page.locator(".summary").first.click()
        booking = page.locator(".booking").first
        expect(booking).to_contain_text("Book by 08:03")
        expect(booking.get_by_role("link").first).to_have_attribute("href", "tel:01632960123")
        expect(page.locator("path.zone")).to_have_count(1)
        page.get_by_role("button", name="Options").click()
        page.get_by_label("On-demand rides").select_option(label="Leave them out")
        expect(page.locator("#results")).to_contain_text("without an on-demand ride")
