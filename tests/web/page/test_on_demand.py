"""On-demand rides on the page."""

from tests.web.page.browsing import expect, go, open_journey, press
from tests.web.page.servers import serving


def test_a_ride_shows_its_zone_and_how_to_book(visit, tmp_path):
    with serving(tmp_path, "demo", "demo-villages") as address:
        page = visit(f"{address}/?from=52.84,0.61&to=Market+Square&date=2026-03-04&time=09:00")
        expect(page.locator(".summary").first).to_contain_text("Book ahead")
        open_journey(page)
        booking = page.locator(".booking").first
        expect(booking).to_contain_text("Book by 08:03")
        expect(booking.get_by_role("link").first).to_have_attribute("href", "tel:01632960123")
        expect(page.locator("path.zone")).to_have_count(1)
        press(page, "Options")
        page.get_by_label("On-demand rides").select_option(label="Leave them out")
        expect(page.locator("#results")).to_contain_text("without an on-demand ride")
        go(page, f"{address}/?from=52.905,0.668&to=Market+Square&date=2026-03-04&time=09:00")
        expect(open_journey(page).locator(".instruction")).to_have_text(
            "No stop here: signal the driver"
        )
        expect(page.locator(".booking, .summary .warning")).to_have_count(0)
