"""The API's reference page."""

from playwright.sync_api import expect


def test_the_reference_page_shows_an_answer_in_place(visit, demo):
    form = visit(f"{demo}/docs").locator("#journeys")
    form.get_by_role("button", name="Send").click()
    expect(form.locator("pre")).to_contain_text('"legs": [')
    expect(form.get_by_role("status")).to_have_text("Status 200.")
    form.get_by_label("to", exact=True).fill("<b>nowhere</b>")
    form.get_by_role("button", name="Send").click()
    expect(form.get_by_role("status")).to_have_text("Status 400.")
    expect(form.locator("pre")).to_contain_text("<b>nowhere</b>")
