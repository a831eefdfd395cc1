"""The server's messages in the page's words."""

from tests.web.page.browsing import expect, expect_in_address, go, headlines, notices, press
from tests.web.page.feeds import ON_WEDNESDAY


def test_reasons_name_the_forms_controls_and_offer_what_they_suggest(visit, town):
    page = visit(f"{town}/?from=H&to=I&date=2026-03-11&time=08:00")
    reason = "No journey arrives within 7 days of that time. The next leaves on Wednesday 1 April"
    expect(notices(page)).to_contain_text(reason)
    press(page, "Show that day")
    expect(page.locator("#journeys h2")).to_have_text("Wednesday 1 April 2026")
    expect(page.locator("#from")).to_have_value("Stop H")
    go(page, f"{town}/?from=J&to=M&{ON_WEDNESDAY}&max_walk=200&max_transfers=0&via=K")
    expect(notices(page)).to_contain_text("With 1 change, one leaves on")
    press(page, "Allow 1 change")
    expect_in_address(page, "max_transfers=1")
    expect(headlines(page).first).to_contain_text("08:00")
    go(page, f"{town}/?from=A&to=I&{ON_WEDNESDAY}")
    expect(notices(page)).to_contain_text("a longer “Walk between stops” under Options.")


REWORDED = {
    "There are no more journeys within 168 h. Try a longer `horizon`.": (
        "There are no more journeys within 7 days."
    ),
    "No stop is within 1 km (`max_access`) of X.": "No stop is within 1 km of X.",
    "No vehicle calls at X, or within `max_walk` of it.": (
        "No vehicle calls at X, or within walking distance of it."
    ),
    "No journey with `wheelchair` and `stay_seated=False`.": (
        "No journey with a wheelchair and “stay seated” turned off."
    ),
    "`via` takes a stop, not a coordinate. `planner stops` finds one.": (
        "“Via” takes a stop, not a coordinate."
    ),
    "Try `min_transfer=5m`.": "Try “Time to change” set to 5m.",
    '"2026-04-31" is not a date.': '"2026-04-31" is not a date.',
}


def test_option_keywords_become_labels(visit, demo):
    script = "async (texts) => texts.map((await import('./static/wording.js')).reworded)"
    assert visit(demo).evaluate(script, list(REWORDED)) == list(REWORDED.values())


def test_what_the_feed_does_not_know_is_noted_while_it_matters(visit, town):
    page = visit(f"{town}/?from=A&to=B&date=2026-12-02&time=08:00&wheelchair=1")
    expired = (
        "2 December 2026 is after 30 November 2026, the timetable's last valid date, "
        "so the times may be wrong. Check with the operator."
    )
    expect(notices(page)).to_contain_text(expired)
    expect(notices(page)).to_contain_text("does not say which stops and vehicles take wheelchairs")
    press(page, "Options")
    page.get_by_label("Wheelchair").click()
    expect(notices(page)).not_to_contain_text("wheelchairs")
    expect(notices(page)).to_contain_text(expired)
