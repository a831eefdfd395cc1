"""axe-core's checks, on each part of the page."""

from pathlib import Path

import pytest

from tests.web.page.browsing import (
    PHONE,
    expect,
    follow,
    needs,
    open_journey,
    press,
    settle,
    type_place,
)
from tests.web.page.feeds import A_TO_B

AXE = Path(__file__).parents[1] / "node/node_modules/axe-core/axe.min.js"
VIOLATIONS = """async () => {
    await Promise.allSettled(document.getAnimations().map((one) => one.finished));
    const { violations } = await axe.run({ resultTypes: ["violations"], preload: false });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}"""


def check(page):
    settle(page)
    assert page.evaluate(VIOLATIONS) == []


@pytest.mark.parametrize("device", [{}, {**PHONE, "color_scheme": "dark"}], ids=["light", "dark"])
def test_axe_finds_nothing(visit, drawn_demo, device):
    needs(AXE.exists(), "axe-core: run `npm install` in tests/web/node")
    page = visit(drawn_demo + A_TO_B, **device)
    page.evaluate(f"() => {{ {AXE.read_text(encoding='utf-8')} }}")
    open_journey(page, 1)
    press(page, "Options")
    check(page)
    press(page, "Options")
    follow(page, "Whole trip")
    check(page)
    page.locator(".trip a").first.click()
    expect(page.locator(".board")).to_be_visible()
    type_place(page, "to", "mar")
    expect(page.locator("#to-list")).to_contain_text("Market Square")
    check(page)
