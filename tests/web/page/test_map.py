"""The map."""

import re
from functools import partial

import planner
from tests.notation import write
from tests.street_maps import at, write_map
from tests.streets.river_town import BANKS, BRIDGE, town_files
from tests.web.page.browsing import (
    PHONE,
    click_on_map,
    eventually,
    expect,
    go,
    open_journey,
    press,
    settle,
)
from tests.web.page.feeds import ON_WEDNESDAY
from tests.web.page.servers import serving


def test_places_are_chosen_on_the_map(visit, demo):
    page = visit(f"{demo}/?date=2026-03-04&time=08:00")
    for name, button, below in (("Stadium", "From here", 0), ("University", "To here", 30)):
        click_on_map(page, name, below)
        press(page, button)
    expect(page.locator("#from")).to_have_value("Stadium")
    expect(page.locator("#to")).to_have_value(re.compile(r"^(Point at 52\.93|Near )"))
    expect(page.locator("path.walk").last).to_have_attribute("stroke-dasharray", "1 8")
    settle(page)
    page.locator("#map").press("Enter")
    expect(page.get_by_role("button", name="From here")).to_be_focused()


COVERED = """() => {
    const boxes = (selector) =>
        [...document.querySelectorAll(selector)].map((one) => one.getBoundingClientRect());
    const rings = boxes("path[stroke-width='3'], .pin");
    const overlap = (a, b) =>
        a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const labels = boxes(".map-label > span, .map-badge .badge");
    const covering = labels.filter((one) => rings.some((ring) => overlap(one, ring)));
    return { hasRings: rings.length >= 4, covering: covering.length };
}"""


def test_no_label_covers_a_change(visit, demo):
    for query in ("to=kingsthorpe", "to=B"):
        page = visit(f"{demo}/?from=A&{query}&{ON_WEDNESDAY}", **PHONE)
        for index in range(3):
            open_journey(page, index)
            expect(page.locator(".map-label .strong").first).to_be_attached()
            eventually(partial(page.evaluate, COVERED), {"hasRings": True, "covering": 0})


def test_a_walk_is_drawn_along_its_streets_with_their_credit(visit, tmp_path):
    streets = write_map(tmp_path / "town.osm", [*BANKS, BRIDGE])
    planner.import_feed(write(tmp_path / "town", town_files()), streets=streets)
    with serving(tmp_path / "home") as address:
        origin = ",".join(map(str, at(0, 100)))
        page = visit(f"{address}/?from={origin}&to=E&date=2026-03-04&time=08:00")
        expect(page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
        walk = page.locator("#map path[stroke-dasharray]").first
        expect(walk).to_have_attribute("d", re.compile(r"^M[^L]+(L[^L]+){3}$"))


COLOR_OF_THE_SEA = """() => {
    const { right, top } = document.querySelector("#map").getBoundingClientRect();
    for (const tile of document.querySelectorAll(".leaflet-streets-pane canvas")) {
        const box = tile.getBoundingClientRect();
        const scale = tile.width / box.width;
        const [x, y] = [(right - 100 - box.x) * scale, (top + 20 - box.y) * scale];
        if (Math.min(x, y) >= 0 && Math.max(x, y) < tile.width)
            return [...tile.getContext("2d").getImageData(x, y, 1, 1).data];
    }
}"""


def test_the_stored_map_is_drawn_in_both_themes_with_its_names(visit, drawn_demo):
    page = visit(drawn_demo)
    expect(page.locator(".map-name .district").first).to_be_visible()
    eventually(partial(page.evaluate, COLOR_OF_THE_SEA), [0xB3, 0xD4, 0xEA, 255])
    page.emulate_media(color_scheme="dark")
    eventually(partial(page.evaluate, COLOR_OF_THE_SEA), [0x14, 0x30, 0x4A, 255])
    go(page, f"{drawn_demo}/?board=market&at=2026-03-04T08:00")
    expect(page.locator(".map-name").get_by_text(re.compile("Street$")).first).to_be_visible()
