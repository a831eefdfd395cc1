"""The traveller's page, in headless Chromium."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import planner
from tests.notation import gtfs, write
from tests.street_maps import at, write_map
from tests.streets.test_streets import BANKS, BRIDGE, town_files
from tests.web.test_server_command import serving

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
]
A_TO_B = "/?from=A&to=B&date=2026-03-04&time=08:00"
MARKUP = "<img src=x onerror=alert(1)><b>&amp;"
TRIPS = """
    <b>/t1 | P 08:10 | Q 08:20 | R 08:30 | S 08:40
    <b>/t2 | P 23:50 | Q 24:10 | R 24:20 | S 24:30
"""
STOPS = {
    "P": {"stop_name": f"{MARKUP} West"},
    "Q": {"stop_name": f"{MARKUP} Middle"},
    "R": {"stop_name": f"{MARKUP} East", "stop_timezone": "Europe/Helsinki"},
    "S": {"stop_name": f"{MARKUP} Middle"},
}
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        is_required = os.environ.get("PLANNER_TEST_BROWSER") == "required"
        (pytest.fail if is_required else pytest.skip)("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home"), "--workers", 1) as (_, address):
        yield address


@pytest.fixture(scope="module")
def odd_town(tmp_path_factory):
    """Markup in every text, two time zones, dates in the past, and tiles."""
    folder, files = tmp_path_factory.mktemp("odd"), gtfs(TRIPS, stops=STOPS)
    files["agency"] = files["agency"].replace("Town", MARKUP)
    files["calendar"] = files["calendar"].replace("2026", "2019")
    tiles = ("--tiles", "https://tiles.invalid/{z}/{x}/{y}.png", "--tiles-credit", MARKUP)
    options = ("--feed", write(folder / "feed", files), "--workers", 1, *tiles)
    with serving(folder / "home", *options) as (_, address):
        yield address


@pytest.fixture
def visit(browser):
    """Far from the feed's time zone. A page may raise no error, and ask no other server."""
    contexts, faults = [], []

    def visit(address, prepare=None, **options):
        contexts.append(browser.new_context(timezone_id="Asia/Tokyo", **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), outside)
        if prepare:
            prepare(page)
        page.goto(address)
        return page

    def outside(route):
        if not route.request.url.startswith("https://tiles.invalid/"):
            faults.append(route.request.url)
        route.fulfill(
            content_type="image/svg+xml", body="<svg xmlns='http://www.w3.org/2000/svg'/>"
        )

    yield visit
    for context in contexts:
        context.close()
    assert not faults


def answering(change):
    """For `visit`: alters each answer to a journey query on its way to the page."""

    def alter(route):
        body = route.fetch().json()
        change(body)
        route.fulfill(json=body)

    return lambda page: page.route("**/api/journeys?*", alter)


def headlines(page):
    return page.locator(".headline")


def test_a_search_and_a_choice_by_keyboard_alone(visit, demo):
    page = visit(f"{demo}/?date=2026-03-04&time=08:00")
    keys, chosen = page.keyboard, page.locator("[role=option][aria-selected=true]")
    keys.press("Tab")
    keys.type("abb")
    expect(chosen).to_contain_text("Abbey Gardens")
    keys.press("Enter")
    expect(page.get_by_role("combobox", name="To", exact=True)).to_be_focused()
    keys.type("mar")
    expect(chosen).to_contain_text("Market Square")
    expect(page.locator("#to-list li")).to_have_text(
        [re.compile("^Market"), re.compile("^St Mary")]
    )
    keys.press("ArrowDown")
    expect(chosen).to_contain_text("St Mary's School")
    keys.press("ArrowUp")
    keys.press("Enter")
    expect(headlines(page)).to_have_count(5)
    assert "to=Market+Square" in page.url  # both stops of that name
    for _ in range(20):
        keys.press("Tab")
        if page.locator(".summary:focus").count():
            break
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(page.locator(".summary").nth(1)).to_be_focused()
    expect(page.locator(".journey").nth(1).locator(".steps")).to_contain_text("Abbey Gardens")


def test_a_chosen_journey_shows_its_stops_and_its_lines(visit, demo):
    page = visit(demo + A_TO_B)
    expect(headlines(page).first).to_have_text("08:04 to – 08:33 29 min")
    expect(page.locator("path.ride")).to_have_count(2)
    page.locator(".summary").nth(1).click()
    expect(page.locator("path.ride")).to_have_count(3)
    expect(page.locator("path.ride").first).to_have_attribute("stroke", "#F2A900")
    badge = page.locator(".chosen .bar .badge").first
    expect(badge).to_have_css("background-color", "rgb(242, 169, 0)")
    passed = page.locator(".steps").get_by_text("Retail Park")
    expect(passed).to_be_hidden()
    page.get_by_role("button", name="5 stops").click()
    expect(passed).to_be_visible()


def test_earlier_and_later_and_a_shared_link(visit, demo):
    page = visit(f"{demo}/?from=A&to=B&wheelchair=true")
    page.get_by_role("button", name="Earlier").click()
    expect(headlines(page)).to_have_count(10)
    page.get_by_role("button", name="Later").click()
    expect(headlines(page)).to_have_count(15)
    page.locator(".summary").nth(12).click()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Share").click()
    expect(page.locator("#share")).to_contain_text("Link copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == page.url
    assert "time=" in link  # "now" would be another time for whoever opens it
    phone = visit(link, viewport={"width": 360, "height": 740}, is_mobile=True, has_touch=True)
    expect(phone.locator(".steps")).to_have_text(page.locator(".steps").text_content())
    expect(phone.locator("#from")).to_have_value("Abbey Gardens")
    expect(phone.locator("[name=wheelchair]")).to_be_checked()
    expect(phone.locator(".chosen .summary")).to_be_in_viewport()
    expect(phone.locator("#map")).to_be_in_viewport(ratio=0.9)
    assert phone.evaluate("document.documentElement.scrollWidth") == 360


def test_swap_arrive_by_options_and_the_back_button(visit, demo):
    page = visit(demo + A_TO_B + "&journey=gone")
    expect(page.locator("#notices")).to_contain_text("no longer offered")
    page.get_by_role("button", name="Swap").click()
    expect(page).to_have_title("Beacon Sands → Abbey Gardens")
    page.get_by_label("When").select_option("Arrive by")
    last = page.locator(".journey").last
    expect(last).to_have_class("journey chosen")
    assert last.locator("time").last.text_content() <= "08:00"
    page.get_by_role("button", name="Options").click()
    page.get_by_label("Bus", exact=True).uncheck()
    expect(page.locator("#notices")).to_contain_text("with the chosen kinds of transport.")
    for _ in range(3):
        page.go_back()
    expect(page.locator("#from")).to_have_value("Abbey Gardens")
    expect(page.get_by_label("Bus", exact=True)).to_be_checked()
    expect(headlines(page).first).to_contain_text("08:04")


def test_places_are_chosen_on_the_map(visit, demo):
    page = visit(f"{demo}/?date=2026-03-04&time=08:00")
    for name, button, aside in (("Stadium", "From here", 0), ("University", "To here", 30)):
        label = page.locator(".map-label", has_text=name)
        expect(label).to_be_attached()
        x, y = label.evaluate(
            "({ style }) => { const m = new DOMMatrix(style.transform); return [m.e, m.f]; }"
        )
        page.locator("#map").click(position={"x": x, "y": y + aside})
        page.get_by_role("button", name=button).click()
    expect(page.locator("#from")).to_have_value("Stadium")
    expect(page.locator("#to")).to_have_value(re.compile(r"Point at 52\.93"))
    expect(page.locator("path.walk").last).to_have_attribute("stroke-dasharray", "1 8")
    page.locator("#map").press("Enter")
    expect(page.get_by_role("button", name="From here")).to_be_focused()


def test_my_position_a_dragged_pin_and_a_stop_on_the_way(visit, demo):
    here = {"geolocation": {"latitude": 52.909, "longitude": 0.722}, "permissions": ["geolocation"]}
    page = visit(f"{demo}/?to=B&via=corn&date=2026-03-04&time=08:00", **here)
    page.locator("#from").click()
    page.get_by_role("option", name="Use my position").click()
    expect(page.locator("#via")).to_have_value("Corn Exchange")
    assert "from=52.909,0.722" in page.url
    page.locator(".pin.to").drag_to(page.locator("#map"), steps=3)
    expect(page).to_have_url(re.compile(r"to=(?!B&)"))
    expect(page.locator("#to")).not_to_have_value("Beacon Sands")


def test_markup_in_names_stays_text(visit, odd_town):
    page = visit(f"{odd_town}/?from=P&to={MARKUP.replace('&', '%26')} Middle&time=08:00")
    expect(page.locator("#to")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".candidates button")).to_contain_text([f"{MARKUP} Middle"] * 2)
    page.locator(".candidates button").last.click()
    page.locator(".summary").first.click()
    page.locator("#map").press("Enter")
    page.locator("#from").fill("west")
    for part in ("#from-list", ".steps", "header", ".leaflet-control-attribution"):
        expect(page.locator(part)).to_contain_text(MARKUP)
    expect(page.locator(".map-label .strong").first).to_contain_text(MARKUP[:20])
    expect(page.locator(".bar .badge").first).to_have_text("<b>")
    expect(page.locator("b, img:not(.leaflet-tile)")).to_have_count(0)
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()


def test_times_are_local_to_each_stop_and_notes_are_shown(visit, odd_town):
    page = visit(f"{odd_town}/?from=P&to=R&time=23:00")
    expect(headlines(page).first).to_have_text("23:50 to – 01:20 +1 d UTC+2 30 min")
    expect(page.locator("#notices")).to_contain_text("does not cover today")


def test_live_times_and_alerts(visit, demo):
    problems = []

    def make_live(body):
        body["realtime"] = {"is_live": True, "problems": problems}
        alert = {"header": MARKUP, "description": "Use the side door.", "effect": "DETOUR"}
        body["journeys"][0]["legs"][0] |= {
            "planned_departure": "2026-03-04T07:59:00+00:00",
            "planned_arrival": None,
            "is_live": True,
            "is_added": True,
            "alerts": [alert | {"url": url} for url in ("https://example.org/", "javascript:1")],
        }

    page = visit(demo + A_TO_B, answering(make_live))
    expect(headlines(page).first.locator("s")).to_have_text("07:59")
    expect(page.locator(".summary .mark")).to_have_text(["Live", "Alert"])
    page.locator(".summary").first.click()
    expect(page.locator(".steps")).to_contain_text("Extra service")
    expect(page.locator(".steps .notice")).to_contain_text([f"{MARKUP}Use the side door."] * 2)
    expect(page.locator(".steps a")).to_have_attribute("href", "https://example.org/")
    expect(page.locator("#notices")).to_be_empty()
    problems.append("The source is 10 min old.")
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(page.locator("#notices")).to_contain_text(problems[0])
    expect(page.locator(".summary").first).to_be_focused()
    expect(page.locator(".steps")).to_be_visible()


def test_a_lost_connection_is_told_and_can_be_tried_again(visit, demo):
    page = visit(demo + A_TO_B, lambda page: page.route("**/api/**", lambda route: route.abort()))
    expect(page.locator("#notices")).to_contain_text("cannot be reached")
    page.unroute("**/api/**")
    page.get_by_role("button", name="Search").click()
    expect(headlines(page)).to_have_count(5)


def test_the_reference_page_sends_a_request(visit, demo):
    page = visit(f"{demo}/docs")
    form = page.locator("#journeys")
    form.get_by_label("from", exact=True).fill("A")
    form.get_by_label("to", exact=True).fill("B")
    with page.expect_response("**/api/journeys?*") as sent:
        form.get_by_role("button", name="Send").click()
    assert len(sent.value.json()["journeys"]) == 5


def test_a_walk_is_drawn_along_its_streets_with_their_credit(visit, tmp_path):
    streets = write_map(tmp_path / "town.osm", [*BANKS, BRIDGE])
    planner.import_feed(write(tmp_path / "town", town_files()), streets=streets)
    with serving(tmp_path / "home", "--workers", 1) as (_, address):
        origin = ",".join(map(str, at(0, 100)))
        page = visit(f"{address}/?from={origin}&to=E&date=2026-03-04&time=08:00")
        expect(page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
        walk = page.locator("#map path[stroke-dasharray]").first
        expect(walk).to_have_attribute("d", re.compile(r"^M[^L]+(L[^L]+){3}$"))
