"""Addresses, and the ways to travel on streets."""

import re

from tests.web.page.browsing import (
    expect,
    expect_in_address,
    go,
    headlines,
    notices,
    open_journey,
    press,
    settle,
    type_place,
)
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY


def test_addresses_are_suggested_linked_and_name_a_point(visit, demo):
    page = visit(f"{demo}/?to=52.909,0.722&{ON_WEDNESDAY}")
    expect(page.locator("#to")).to_have_value("5 Orchard Road")
    type_place(page, "from", "museum maritime")
    option = page.get_by_role("option", name="Maritime Museum")
    expect(option).to_contain_text("Museum · Fishertown, Alderhaven")
    option.click()
    expect(page).to_have_title("Maritime Museum → 5 Orchard Road")
    expect(open_journey(page).locator("strong").first).to_contain_text("Maritime Museum")
    go(page, page.url)
    expect(page.locator("#from")).to_have_value("Maritime Museum, Alderhaven")
    type_place(page, "to", "church")
    page.locator("h1").click()
    page.locator(".candidates button", has_text="St Botolph").click()
    expect(page).to_have_title(re.compile("→ St Botolph's Church"))
    press(page, "Options")
    type_place(page, "via", "mar")
    expect(page.locator("#via-list li")).to_have_count(2)  # only stops


def test_all_the_way_by_bike_with_directions_and_only_its_options(visit, demo):
    page = visit(demo + A_TO_B + "&via=corn&max_transfers=1")
    page.get_by_role("radio", name="Bike").check()
    expect(page.locator(".facts")).to_have_text(re.compile(r"By bike all the way · [\d.]+ km"))
    expect(page).to_have_url(re.compile(r"08:00&by=bike$"))
    expect(page.locator("#later")).to_be_hidden()
    expect(page.locator("path.bike")).to_have_count(1)
    press(page, "Options")
    expect(page.locator("#options label:visible")).to_have_text(["Cycle on", "Cycling pace"])
    page.get_by_label("Cycle on").select_option(label="Quiet streets")
    expect_in_address(page, "bike_stress=2")
    settle(page)
    expect(page.locator(".directions li").first).to_contain_text("Head ")
    page.locator(".directions button").nth(1).click()
    expect(page.locator(".leaflet-control-scale")).to_have_text("50 m")
    page.get_by_role("radio", name="Transit").check()
    expect(page).to_have_url(re.compile("via=.*max_transfers=1$"))
    expect(headlines(page)).to_have_count(5)


def test_a_car_is_parked_unless_it_gives_a_lift(visit, demo):
    page = visit(f"{demo}/?from=3 Mill Lane&to=kingsthorpe&access=car&{ON_WEDNESDAY}")
    steps = open_journey(page)
    stops = ["3 Mill Lane", "Parkway Park and Ride", "Alderhaven Parkway", "Kingsthorpe"]
    expect(steps.locator("strong")).to_contain_text(stops)
    expect(steps.locator(".between").first).to_contain_text("Park the car, 5 min")
    steps.get_by_role("button", name="Directions").first.click()
    expect(steps.get_by_text("Head south on Mill Lane")).to_be_visible()
    press(page, "Options")
    page.get_by_label("At the stop").select_option(label="Get a lift")
    expect_in_address(page, "drop_off=true")
    expect(open_journey(page)).not_to_contain_text("Park the car")
    page.go_back()
    expect(notices(page)).to_contain_text(re.compile(r"by car is quicker: \d+ min with parking\."))
    press(page, "Go by car")
    expect(page.locator(".facts")).to_contain_text(["By car all the way"])
    expect(page.get_by_role("radio", name="Car")).to_be_checked()


def test_without_a_map_only_transit_is_offered(visit, town):
    page = visit(town + A_TO_B + "&by=bike")
    expect(notices(page)).to_contain_text("needs a street map")
    expect(page.get_by_role("radio")).to_have_count(0)
    press(page, "Search")
    expect(headlines(page).first).to_be_visible()
