"""Choosing From, To and Via."""

import re

from tests.web.page.browsing import (
    click_on_map,
    eventually,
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
from tests.web.page.feeds import A_TO_B, MARKUP, ON_WEDNESDAY, TILES


def test_a_search_and_a_choice_by_keyboard_alone(visit, demo):
    page = visit(f"{demo}/?date=2026-03-04&time=08:00")
    keys, chosen = page.keyboard, page.locator("[role=option][aria-selected=true]")
    keys.press("Tab")
    keys.insert_text("abb")
    expect(chosen).to_contain_text("Abbey Gardens")
    keys.press("Enter")
    expect(page.get_by_role("combobox", name="To", exact=True)).to_be_focused()
    keys.insert_text("mar")
    expect(page.locator("#to-list li")).to_contain_text(["Market", "St Mary", "Marram Drive"])
    expect(chosen).to_contain_text("Market Square")
    keys.press("ArrowDown")
    expect(chosen).to_contain_text("St Mary's School")
    keys.press("ArrowUp")
    keys.press("Enter")
    expect(headlines(page)).to_have_count(5)
    expect_in_address(page, "to=place:")  # both stops of that name
    settle(page)
    eventually(lambda: keys.press("Tab") or page.locator(".summary:focus").count(), 1)
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(page.locator(".summary").nth(1)).to_be_focused()
    expect(page.locator(".journey").nth(1).locator(".steps")).to_contain_text("Abbey Gardens")


def test_tab_takes_the_highlighted_suggestion(visit, demo):
    page = visit(demo + A_TO_B)
    expect(page).to_have_title("Abbey Gardens → Beacon Sands")
    type_place(page, "from", "mar")
    expect(page.locator("#from-list li").nth(1)).to_contain_text("St Mary's School")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Tab")
    expect(page.locator("#to")).to_be_focused()
    expect(page).to_have_title("St Mary's School → Beacon Sands")


def test_the_journeys_follow_a_place_that_is_typed_and_left_or_cleared(visit, demo):
    page = visit(demo + A_TO_B + "&via=Stadium")
    direct = "08:04 to – 08:33 29 min"
    expect(headlines(page).first).not_to_have_text(direct)
    press(page, "Options")
    type_place(page, "via", "")
    expect(headlines(page).first).to_have_text(direct)
    expect(page).not_to_have_url(re.compile("via"))
    type_place(page, "to", "Town Hall")
    page.locator("h1").click()
    expect(page).to_have_title("Abbey Gardens → Town Hall")
    type_place(page, "from", "")
    expect(headlines(page)).to_have_count(0)
    expect(page.locator(".pin")).to_have_count(1)


def test_several_vias_with_stays_and_the_way_back(visit, demo):
    page = visit(demo + A_TO_B + "&via=corn&via=stadum+x&via_stay=20m,0&access=bike")
    expect(page.locator("#via2")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#via_stay")).to_have_value("20m")
    expect(page.locator("#via3")).to_be_visible()
    expect(page.locator("#via4")).to_be_hidden()
    type_place(page, "via2", "harbour")
    page.get_by_role("option", name="Harbour").first.click()
    settle(page)
    page.locator("#via_stay2").select_option("1h")
    expect_in_address(page, "via=place:corn&via=place:harbour&via_stay=20m,1h")
    expect(open_journey(page)).to_contain_text("Change, 1 h")
    press(page, "Swap")
    expect_in_address(page, "via=place:harbour&via=place:corn&via_stay=1h,20m")
    expect_in_address(page, "egress=bike")
    type_place(page, "via", "")
    expect_in_address(page, "to=place:abbey&via=place:corn&via_stay=20m&")


def test_an_unknown_place_is_called_unknown(visit, demo):
    page = visit(demo + A_TO_B)
    type_place(page, "to", "qqqq")
    expect(page.locator("#to-list")).to_have_text("No place is called “qqqq”.")
    page.keyboard.press("Enter")
    expect(notices(page)).to_contain_text("No place is called “qqqq”.")
    expect(page.locator("#to")).to_have_attribute("aria-invalid", "true")
    expect(headlines(page)).to_have_count(0)


def test_a_link_that_is_rejected_or_incomplete_shows_names(visit, demo):
    page = visit(f"{demo}/?from=abbey&to=beacon&via=corn&max_transfers=99")
    expect(notices(page)).to_contain_text("“Changes” must be")
    expect(page.locator("#max_transfers")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#max_transfers")).to_be_visible()
    for name, text in (("from", "Abbey Gardens"), ("to", "Beacon Sands"), ("via", "Corn Exchange")):
        expect(page.locator(f"#{name}")).to_have_value(text)
    go(page, f"{demo}/?to=beacon")
    expect(page.locator("#to")).to_have_value("Beacon Sands")
    expect(page.locator(".pin.to")).to_be_visible()


def test_my_position_a_dragged_pin_and_a_stop_on_the_way(visit, demo):
    here = {"geolocation": {"latitude": 52.909, "longitude": 0.722}, "permissions": ["geolocation"]}
    page = visit(f"{demo}/?to=B&via=corn&date=2026-03-04&time=08:00", **here)
    page.locator("#from").click()
    page.get_by_role("option", name="Use my position").click()
    expect_in_address(page, "from=52.909,0.722")
    expect(page).to_have_title("My position → Beacon Sands")
    expect(page.locator("#via")).to_have_value("Corn Exchange")
    settle(page)
    before = page.url
    page.locator(".pin.to").drag_to(page.locator("#map"), steps=3)
    expect(page.locator("#to")).not_to_have_value("Beacon Sands")
    expect(page).not_to_have_url(before)


def test_an_unknown_position_is_told_until_a_place_is_chosen(visit, demo):
    page = visit(f"{demo}/?to=B&{ON_WEDNESDAY}", permissions=[])
    page.locator("#from").click()
    page.get_by_role("option", name="Use my position").click()
    expect(notices(page)).to_contain_text("Your position is not known")
    type_place(page, "from", "Abbey Gardens")
    page.keyboard.press("Enter")
    expect(headlines(page)).to_have_count(5)
    expect(notices(page)).to_have_text("")


HOLD_POSITION = """navigator.geolocation.getCurrentPosition = (found) => {
    window.givePosition = () => found({ coords: { latitude: 52.909, longitude: 0.722 } });
}"""


def test_a_position_that_comes_late_does_not_replace_a_typed_place(visit, demo):
    page = visit(f"{demo}/?to=B&{ON_WEDNESDAY}")
    page.evaluate(f"() => {{ {HOLD_POSITION} }}")
    page.locator("#from").click()
    page.get_by_role("option", name="Use my position").click()
    expect(page.locator("#from")).to_have_attribute("placeholder", "Finding your position…")
    type_place(page, "from", "Stadium")
    page.evaluate("givePosition()")
    expect(page.locator("#from")).not_to_have_attribute("placeholder", "Finding your position…")
    expect(page.locator("#from")).to_have_value("Stadium")


def test_markup_in_names_stays_text(visit, odd_town):
    tile = {"content_type": "image/svg+xml", "body": "<svg xmlns='http://www.w3.org/2000/svg'/>"}
    page = visit(
        f"{odd_town}/?from=P&to={MARKUP.replace('&', '%26')} Middle&date=2019-03-06&time=08:00",
        lambda page: page.route(f"{TILES}**", lambda route: route.fulfill(**tile)),
    )
    expect(page.locator("#to")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".candidates button")).to_contain_text([f"{MARKUP} Middle"] * 2)
    page.locator(".candidates button").last.click()
    open_journey(page)
    page.locator("#map").press("Enter")
    expect(page.locator(".picker")).to_be_visible()
    type_place(page, "from", "west")
    for part in ("#from-list", ".steps", "header", ".leaflet-control-attribution"):
        expect(page.locator(part)).to_contain_text(MARKUP)
    expect(page.locator(".map-label .strong").first).to_contain_text(MARKUP[:20])
    expect(page.locator(".bar .badge").first).to_have_text("<b>")
    expect(page.locator("b, img:not(.leaflet-tile)")).to_have_count(0)
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()


def test_a_stop_means_its_whole_place_however_it_is_chosen(visit, town):
    """Of the two Old Mills that are one place, only the first is served before the evening."""
    page = visit(f"{town}/?from=N&to=Mill2&{ON_WEDNESDAY}")
    expect(headlines(page).first).to_contain_text("08:05 to – 08:15")
    type_place(page, "to", "old mill")
    suggestions = page.locator("#to-list li")
    expect(suggestions).to_have_count(2)
    suggestions.filter(has_text="Line Far").click()
    expect(headlines(page).first).to_contain_text("23:00")

    only_mill2 = {"lines": [], "stops": [["Mill2", "Old Mill", 8, 52.0275]]}
    page.route("**/basemap?", lambda route: route.fulfill(json=only_mill2))
    go(page, f"{town}/?{ON_WEDNESDAY}")
    click_on_map(page, "Old Mill")
    press(page, "To here")
    type_place(page, "from", "Stop N")
    page.keyboard.press("Enter")
    expect(headlines(page).first).to_contain_text("08:05 to – 08:15")


def test_a_loose_match_is_told_and_namesakes_can_be_told_apart(visit, demo, town):
    page = visit(f"{demo}/?from=gardens abbey&to=B&{ON_WEDNESDAY}")
    expect(page.locator("#from")).to_have_value("Abbey Gardens")
    expect(notices(page)).to_contain_text(re.compile("gardens abbey.* as Abbey Gardens"))
    go(page, f"{town}/?from=N&to=Old Mill&{ON_WEDNESDAY}")
    expect(notices(page)).to_contain_text("Which stop do you mean by “Old Mill”?")
    expect(page.locator(".candidates button")).to_contain_text(
        [re.compile("near .* Lines Down, Up"), re.compile("Mill3, near .* Line Far")]
    )
