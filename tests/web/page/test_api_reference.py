"""The API's reference page."""

import re

from playwright.sync_api import expect


def test_the_reference_page_sends_a_request(visit, demo):
    page = visit(f"{demo}/docs")
    form = page.locator("#journeys")
    form.get_by_label("from", exact=True).fill("A")
    form.get_by_label("to", exact=True).fill("B")
    form.get_by_role("button", name="Send").click()
    expect(page.locator("body")).to_contain_text(re.compile(r'"journeys":\s*\[\s*\{'))
