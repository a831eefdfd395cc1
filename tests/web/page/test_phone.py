"""What must be in sight on a small screen."""

from playwright.sync_api import expect

from tests.web.page.browsing import PHONE, go, press
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY


def test_errors_are_in_sight(visit, demo):
    page = visit(f"{demo}/?from=A&to=qqqq&{ON_WEDNESDAY}", **PHONE)
    expect(page.get_by_text("No stop is called")).to_be_in_viewport(ratio=1)
    go(page, demo + A_TO_B)
    press(page, "Options")
    page.get_by_label("Bus", exact=True).uncheck()
    expect(page.get_by_text("No journey")).to_be_in_viewport(ratio=0.95)


def test_the_best_arrive_by_journey_is_in_sight(visit, demo):
    page = visit(demo + A_TO_B + "&arrive_by=true", **PHONE)
    expect(page.locator(".chosen")).to_be_in_viewport(ratio=0.95)
    go(page, demo + A_TO_B)
    expect(page.locator(".toolbar").first).to_contain_text("Earlier")
    page.get_by_label("When").select_option("Arrive by")
    expect(page.locator(".toolbar").first).to_contain_text("Later")
    expect(page.locator(".chosen .headline")).to_be_in_viewport(ratio=0.95)
