"""The list of journeys, and the steps of one."""

import re

from tests.notation import write
from tests.transfers.test_stations import HALL, STAIRS, station_files
from tests.web.page.browsing import (
    expect,
    expect_in_address,
    go,
    headlines,
    notices,
    open_journey,
    press,
)
from tests.web.page.feeds import A_TO_B, ON_WEDNESDAY
from tests.web.page.servers import serving


def test_a_chosen_journey_shows_its_stops_and_its_lines(visit, demo):
    page = visit(demo + A_TO_B)
    expect(headlines(page).first).to_have_text("08:04 to – 08:33 29 min")
    expect(page.locator("path.ride")).to_have_count(2)
    open_journey(page, 1)
    expect(page.locator("path.ride")).to_have_count(3)
    expect(page.locator("path.ride").first).to_have_attribute("stroke", "#F2A900")
    badge = page.locator(".chosen .bar .badge").first
    expect(badge).to_have_css("background-color", "rgb(242, 169, 0)")
    passed = page.locator(".steps").get_by_text("Retail Park")
    expect(passed).to_be_attached()
    expect(passed).to_be_hidden()
    press(page, "5 stops")
    expect(passed).to_be_visible()


def test_times_are_local_to_each_stop_and_notes_are_shown(visit, odd_town):
    page = visit(f"{odd_town}/?from=P&to=R&date=2019-03-06&time=23:00")
    expect(headlines(page).first).to_have_text("23:50 to – 01:20 Thu EET 30 min")
    go(page, f"{odd_town}/?from=P&to=R")
    expect(page.locator("#notices")).to_contain_text("does not cover today")


def test_arrive_by_across_zones_says_whose_time_it_is(visit, odd_town):
    page = visit(f"{odd_town}/?from=P&to=R&date=2019-03-06&time=09:00&arrive_by=true")
    expect(notices(page)).to_contain_text(re.compile(r"09:00 is the time at .* West: 10:00 "))


def test_the_minutes_of_a_change_add_up_to_its_clock_times(visit, town):
    """It arrives at 08:10:50, the walk takes 2:10, and the next bus leaves at 08:16:10."""
    steps = open_journey(visit(f"{town}/?from=J&to=M&{ON_WEDNESDAY}"))
    expect(steps.locator(".stop time")).to_have_text(["08:00", "08:10", "08:16", "08:30"])
    change = re.compile(r"Change, 6 min\s+Walk about 13\d m, 3 min, then wait 3 min")
    expect(steps.locator(".on-foot")).to_contain_text(change)


def test_a_walk_of_no_length_is_not_listed(visit, town):
    page = visit(f"{town}/?from=Beside&to=K&{ON_WEDNESDAY}")
    expect(open_journey(page).locator("strong")).to_have_text(["Stop J", "Stop K"])
    expect(page.locator(".facts").first).to_have_text("Direct")
    go(page, f"{town}/?from=C&to=E&date=2026-03-11&time=08:00")
    expect(open_journey(page).locator(".on-foot")).to_have_text(re.compile("Change, 5 minIf"))


def test_a_request_stop_says_what_to_do(visit, town):
    page = visit(f"{town}/?from=O&to=P&{ON_WEDNESDAY}")
    expect(page.locator(".facts").first).to_contain_text("Phone ahead")
    instructions = ["Phone ahead to get on here: +49 30 1234", "Tell the driver to stop here"]
    expect(open_journey(page).locator(".instruction")).to_have_text(instructions)
    expect(page.locator(".instruction a")).to_have_attribute("href", "tel:+49301234")


def test_similar_journeys_are_listed_on_request(visit, town):
    page = visit(f"{town}/?from=S&to=U&{ON_WEDNESDAY}")
    expect(headlines(page).first).to_contain_text("08:03")
    expect(page.locator("#journeys ol").first.locator(".journey")).to_have_count(1)
    press(page, "Options")
    page.get_by_label("Similar journeys too").check()
    expect(page.locator("#journeys ol").first.locator(".journey")).to_have_count(2)
    expect_in_address(page, "variants=true")


def test_a_walk_names_its_exit_and_its_entrance(visit, tmp_path):
    feed = write(tmp_path / "feed", station_files(STAIRS, HALL))
    with serving(tmp_path / "home", feed) as address:
        page = visit(f"{address}/?from=A&to=Z&{ON_WEDNESDAY}&max_walk=1000")
        change = open_journey(page).locator(".on-foot")
        expect(change).to_contain_text(re.compile(r"Leave by West\s*Enter by Door"))
