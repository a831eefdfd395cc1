"""Live times, from a source that changes while the page is open."""

import itertools
import re
from datetime import datetime

import httpx
import pytest

from tests.updates import alert, at, message, stop, update
from tests.vehicle_positions import position
from tests.web.page.browsing import (
    answering,
    eventually,
    expect,
    expect_in_address,
    follow,
    go,
    headlines,
    notices,
    open_journey,
    settle,
)
from tests.web.page.feeds import A_TO_B, MARKUP, ON_WEDNESDAY

STAMPS = itertools.count(at("07:55") + 1)


@pytest.fixture
def publish(town, live_file):
    """Replaces the source's message, waits for the server to read it, and refreshes a page."""

    def served_stamp():
        answer = httpx.get(f"{town}/api/departures?stop=A&{ON_WEDNESDAY}", trust_env=False).json()
        stamp = answer["realtime"]["timestamp"]
        return stamp and datetime.fromisoformat(stamp).timestamp()

    def publish(*entities, to=None):
        stamp, draft = next(STAMPS), live_file.with_suffix(".draft")
        draft.write_bytes(message(*entities, stamp=stamp))
        draft.replace(live_file)
        eventually(served_stamp, stamp)
        if to:
            refresh(to)

    return publish


def refresh(page):
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    settle(page)


def late(trip, minutes):
    return update(trip, stop(1, minutes, minutes), start_date="20260304")


def cancelled(trip):
    return update(trip, kind="CANCELED", start_date="20260304")


def test_late_early_and_on_time_are_told_apart(visit, town, publish):
    publish(late("a00", 2), late("a05", 0), late("a10", -1))
    page = visit(town + A_TO_B)
    expect(headlines(page).nth(0)).to_have_text("08:02 +2 min to – 08:06 +2 min 4 min")
    expect(headlines(page).nth(2)).to_have_text("08:09 1 min early to – 08:13 1 min early 4 min")
    facts = ["Live Direct", "On time Direct", "Live Direct", "Direct", "Direct"]
    expect(page.locator(".facts")).to_have_text(facts)
    expect(open_journey(page).locator("s")).to_have_text(["08:00", "08:04"])


def test_an_alert_is_shown_once_and_as_text(visit, town, publish):
    lines = [{"route_id": name} for name in ("Feeder", "Link")]
    links = ({"translation": [{"text": url}]} for url in ("https://example.org/", "javascript:1"))
    publish(alert(MARKUP, *lines, url=next(links)), alert("No lift", lines[1], url=next(links)))
    page = visit(f"{town}/?from=C&to=E&{ON_WEDNESDAY}")
    expect(page.locator(".summary .mark").first).to_have_text("Alert")
    expect(open_journey(page).locator(".notice strong")).to_have_text([MARKUP, "No lift"])
    expect(page.locator(".steps .notice a")).to_have_attribute("href", "https://example.org/")


def test_the_chosen_journey_is_followed_to_a_later_page(visit, town, publish):
    publish()
    page = visit(town + A_TO_B)
    open_journey(page, 4)
    link = page.url  # which `open_journey` has waited for
    publish(late("a20", 17), to=page)
    expect(page.locator(".chosen .headline")).to_contain_text("08:37 +17 min")
    expect(page.locator(".chosen .summary")).to_be_focused()
    expect(page.locator(".chosen .summary")).to_be_in_viewport()
    expect(notices(page)).to_have_text("")
    expect_in_address(page, "page=1")
    go(page, link)
    expect(page.locator(".steps")).to_contain_text("08:37")
    expect(notices(page)).to_have_text("")


def test_a_chosen_journey_whose_change_breaks_is_marked_until_it_holds_again(visit, town, publish):
    publish()
    page = visit(f"{town}/?from=C&to=E&{ON_WEDNESDAY}")
    open_journey(page)
    publish(late("feeder", 20), to=page)
    expect(notices(page)).to_contain_text("no longer offered")
    expect(page.locator(".chosen .length")).to_have_text("Not offered")
    expect(headlines(page).nth(1)).to_contain_text("08:20 +20 min to – 09:30")
    publish(late("feeder", 1), to=page)
    expect(page.locator(".chosen .headline")).to_contain_text("08:01 +1 min to – 08:30")
    expect(notices(page)).to_have_text("")


def test_a_cancelled_journey_stays_in_the_list_with_its_alert(visit, town, publish):
    publish()
    page = visit(f"{town}/?from=C&to=E&{ON_WEDNESDAY}")
    open_journey(page)
    link = page.url  # which `open_journey` has waited for
    why = alert("No driver", {"trip": {"trip_id": "link1", "start_date": "20260304"}})
    publish(cancelled("link1"), why, to=page)
    for _ in ("after the refresh", "from the link"):
        expect(notices(page)).to_contain_text("The journey that you chose is cancelled.")
        expect(page.locator(".chosen .length")).to_have_text("Cancelled")
        expect(page.locator(".chosen .facts")).to_have_text("Bus Link is cancelled · No driver")
        expect(page.locator(".cancelled-ride .notice")).to_have_text("No driver")
        go(page, link)
    page.locator(".journey:not(.cancelled) .summary").first.click()
    expect(page.locator(".chosen .headline")).to_contain_text("09:30")
    expect(notices(page)).to_have_text("")


def test_the_page_itself_never_chooses_a_cancelled_journey(visit, town, publish):
    publish(cancelled("a00"))
    page = visit(town + A_TO_B)
    expect(page.locator(".chosen .headline")).to_contain_text("08:05")
    skipping = update("a05", stop(3, kind="SKIPPED"), start_date="20260304")
    publish(cancelled("a00"), skipping, to=page)
    expect(page.locator(".chosen .headline")).to_contain_text("08:10")
    losses = ["Bus 1 is cancelled", "Bus 1 does not stop at Stop B"]
    expect(page.locator(".cancelled .facts")).to_have_text(losses)
    expect(notices(page)).to_have_text("")


def test_a_platform_change_keeps_the_choice_and_is_pointed_out(visit, town, publish):
    publish()
    page = visit(f"{town}/?from=Depot&to=E&{ON_WEDNESDAY}")
    steps = open_journey(page)
    moved = stop(1, 0, 0, stop_time_properties={"assigned_stop_id": "D3"})
    publish(update("link1", moved, start_date="20260304"), to=page)
    expect(page.locator(".chosen .facts")).to_contain_text("Platform changed")
    expect(steps.locator(".first")).to_contain_text("Platform 3Changed from platform 2")
    expect(notices(page)).to_have_text("")


def test_an_alert_that_closes_the_destination_is_shown(visit, town, publish):
    publish(alert("Flooded", {"stop_id": "W"}, effect="NO_SERVICE"))
    page = visit(f"{town}/?from=V&to=W&{ON_WEDNESDAY}")
    expect(page.locator(".cancelled .facts")).to_contain_text(["not stop at Stop W · Flooded"])
    expect(page.locator(".chosen")).to_have_count(0)
    expect(open_journey(page).locator(".notice")).to_contain_text("At Stop W")


def test_a_failed_refresh_and_a_failing_source_are_told_while_they_last(visit, town, publish):
    publish()
    problems = []

    def add_problems(body):
        body["realtime"]["problems"] = problems

    page = visit(town + A_TO_B, answering(add_problems))
    expect(headlines(page).first).to_be_visible()
    page.route("**/api/**", lambda route: route.abort())
    refresh(page)
    expect(notices(page)).to_have_text("These times could not be updated.")
    page.unroute("**/api/**")
    problems.append("The source is 10 min old.")
    refresh(page)
    expect(notices(page)).to_have_text(f"Some live times are missing.{problems[0]}")
    problems.clear()
    refresh(page)
    expect(notices(page)).to_have_text("")


def test_vehicles_move_on_the_map_and_lead_to_their_trips(visit, town, publish):
    def on(trip, lat):
        return position(trip, lat, 8, bearing=0, trip_id=trip, start_date="20260304")

    publish(on("a00", 50.001), on("a05", 50.002), on("feeder", 50.001))
    page = visit(town + A_TO_B)
    expect(page.locator(".vehicle.own > span")).to_have_attribute(
        "title", "Bus 1 to Stop B, at 07:55"
    )
    expect(page.locator(".vehicle")).to_have_count(2)  # those of the journey's line
    skipping = update("a00", stop(1, 3, 3), stop(2, kind="SKIPPED"), start_date="20260304")
    publish(on("a00", 50.003), skipping, to=page)
    expect(page.locator(".chosen .headline")).to_contain_text("+3 min")
    expect(page.locator(".vehicle")).to_have_count(1)
    page.locator(".vehicle .badge").click()
    expect(page.locator(".trip li")).to_contain_text(["+3 min", "Does not stop here", "Stop B"])
    follow(page, "Stop A")
    expect(page.locator(".board li").first).to_contain_text("08:03 instead of 08:00 +3 min")
    publish(cancelled("a05"), to=page)
    expect(page.locator(".board li").first).to_contain_text(re.compile("08:05.*Cancelled"))
