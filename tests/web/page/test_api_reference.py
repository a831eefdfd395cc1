"""The API's reference page."""


def test_the_reference_page_sends_a_request(visit, demo):
    page = visit(f"{demo}/docs")
    form = page.locator("#journeys")
    form.get_by_label("from", exact=True).fill("A")
    form.get_by_label("to", exact=True).fill("B")
    with page.expect_response("**/api/journeys?*") as sent:
        form.get_by_role("button", name="Send").click()
    assert len(sent.value.json()["journeys"]) == 5
