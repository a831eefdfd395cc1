"""The main path through the page, in a second browser."""

import shutil

from tests.web.page.browsing import needs
from tests.web.page.feeds import ON_WEDNESDAY
from tests.web.page.firefox import firefox

ENTER = "\ue007"
HAS_PAINTED_TILE = """[...document.querySelectorAll(".leaflet-streets-pane canvas")]
    .map((tile) => tile.getContext("2d").getImageData(0, 0, tile.width, tile.height))
    .some((image) => image.data.some(Boolean))"""


def test_a_search_its_steps_and_a_trip(drawn_demo, tmp_path):
    path = shutil.which("firefox-esr")
    needs(path, "firefox-esr on the PATH")
    with firefox(path, tmp_path) as page:

        def expect_text(selector, text):
            page.expect(
                f"document.querySelector({selector!r}).textContent.includes({text!r})", True
            )
            page.expect("document.body.dataset.requests", "0")

        page.go(f"{drawn_demo}/?to=B&{ON_WEDNESDAY}")
        expect_text("#map", "Alderhaven")
        page.expect(HAS_PAINTED_TILE, True)
        page.type("#from", "abbey gardens")
        expect_text("#from-list [aria-selected=true]", "Abbey Gardens")
        page.type("#from", ENTER)
        expect_text(".headline", "08:04 to – 08:33 29 min")
        page.click(".summary")
        expect_text(".steps", "Town Hall")
        page.expect("document.querySelectorAll('path.ride').length", 2)
        page.click(".steps a.plain")
        expect_text("#panel-title", "Bus 1 to Northfield")
        page.click("#close-panel")
        page.expect("document.querySelector('.steps').checkVisibility()", True)
