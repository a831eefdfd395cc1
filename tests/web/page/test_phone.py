"""The page on a phone: what must be in sight, and installing it."""

import httpx

from tests.web.page.browsing import PHONE, expect, go, press
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY


def test_errors_are_in_sight(visit, demo):
    page = visit(f"{demo}/?from=A&to=qqqq&{ON_WEDNESDAY}", **PHONE)
    expect(page.get_by_text("No place is called")).to_be_in_viewport(ratio=1)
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


def test_the_page_can_be_installed(visit, demo):
    page = visit(demo, **PHONE)
    manifest = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert manifest["errors"] == []
    app = manifest["manifest"]
    assert (app["startUrl"], app["scope"], app["display"]) == (
        f"{demo}/",
        f"{demo}/",
        "kStandalone",
    )
    icons = [httpx.get(icon["url"], trust_env=False).content for icon in app["icons"]]
    assert {int.from_bytes(icon[16:20]) for icon in icons if icon[1:4] == b"PNG"} == {192, 512}
