"""The desk on a laptop's screen, through a night of two fires and two MAYDAYs."""

import re

import pytest
from playwright.sync_api import expect

from bot._web.transcript import LINES
from engine import commands as cmd
from rig.console import (
    BIG_FIRE,
    FIRST_MAYDAY,
    SECOND_FIRE,
    SECOND_MAYDAY,
    SIREN,
    Keyboard,
    Mouse,
    button,
    press,
    tile,
)
from rig.instance import logged
from rig.machine import wait_until
from rig.web import serious_faults

CUT_OFF = """(card) => [card, ...card.querySelectorAll("*")]
    .filter((it) => it.clientWidth && it.scrollWidth > it.clientWidth + 1)
    .map((it) => it.outerHTML)"""


def two_fires(host):
    host.types(f"/follow {BIG_FIRE}", f"/follow {SECOND_FIRE}")


def chatter(host, count, words="Radio check"):
    now = host.desk.clock()
    host.desk.handle([cmd.Heard("fireground", f"{words} {n}", now, now) for n in range(count)])


@pytest.mark.parametrize("device", [Mouse, Keyboard])
def test_the_night_is_worked_with_one_device_alone(host, visit, device):
    page = visit(name=device.__name__)
    page.evaluate("used = {}")
    hand, menu, before = device(page), page.locator("#menu"), len(logged(host.config))
    millbrook, riverton = (page.locator(".alarm", has_text=box) for box in ("Box 21:", "Box 14"))

    def from_the_menu(alarm, choice):
        hand.press(alarm.locator(".heading .more"), "b")
        hand.press(button(menu, choice))

    def confirm_and_read(kind, words):
        hand.press(button(page, f"Confirm {kind}"), "w")
        hand.press(button(page.locator(".script", has_text=words), "Done"), "w")
        expect(page.locator(".script")).to_have_count(0)

    host.hears(f"Division 4, requesting {BIG_FIRE}.")
    confirm_and_read("tone-out", "410 Maple Street")
    hand.press(button(page, "Start a tone-out"), "d")
    hand.press(button(page, re.compile("^Riverton Box 14")))
    hand.press(button(page, "Propose").first)
    confirm_and_read("tone-out", "Box Number 14")

    hand.press(tile(millbrook, "Ashford Engine").locator(".face"), "b")
    expect(tile(millbrook, "Ashford Engine")).to_contain_text("responding")
    hand.press(button(page, "More for Fairview Truck"), "b")
    hand.press(button(menu, "Pass, and fill in from the card"))
    confirm_and_read("fill-in", "Beaumont")
    from_the_menu(riverton, "Special call…")
    hand.choose(page.get_by_label("Apparatus"), "Tender")
    hand.press(button(page, "Propose it"))
    confirm_and_read("tone-out", "Pine Hollow Tender")

    host.hears(FIRST_MAYDAY, "fireground")
    host.hears(SECOND_MAYDAY, "fireground", seconds=5)
    first, second = (page.locator(".alert", has_text=it) for it in ("trapped", "collapsed"))
    hand.press(button(second, "The call"), "m")
    wait_until(lambda: page.evaluate("window.player?.duration > 4"))
    hand.press(button(second, "Acknowledge"), "m")
    expect(second).to_contain_text(f"taken by {device.__name__}")
    assert page.evaluate(SIREN)
    hand.press(button(first, "Acknowledge"), "m")
    wait_until(lambda: not page.evaluate(SIREN))
    hand.press(button(page.locator(".proposal", has_text="Riverton"), "Cancel"), "w")
    expect(page.locator(".proposal")).to_have_count(1)
    confirm_and_read("tone-out", "2nd Alarm")

    for answer in ("No, go back", "Yes: It was false"):
        assert len(host.desk.board.alerts) == 2
        hand.press(button(second, "It was false…"), "m")
        expect(menu).to_contain_text("the floor has collapsed")
        hand.press(button(menu, answer))
    hand.press(button(first, "Clear MAYDAY"), "m")
    from_the_menu(millbrook, "Propose the strike-out")
    confirm_and_read("strike-out", "struck out")
    from_the_menu(millbrook, "Release all companies…")
    hand.press(button(menu, "Yes: Release all companies"))
    expect(millbrook).to_have_count(0)
    from_the_menu(riverton, "Close the alarm…")
    expect(menu).to_contain_text("It has NOT been struck out, and 5 companies are still out.")
    hand.press(button(menu, "Yes: Close the alarm"))
    expect(page.locator("#board")).to_contain_text("No alarm is open")

    assert page.evaluate("Object.keys(used)") == [device.event]
    night = logged(host.config)[before:]
    assert [it["false"] for it in night if it["event"] == "alert_cleared"] == [True, False]
    assert not [it for it in night if it["event"] == "refused"]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_all_that_must_be_decided_or_read_is_whole_and_in_view(host, visit, theme):
    page = visit(color_scheme=theme)
    host.types(f"/follow {SECOND_FIRE}, staging at the Jewel parking lot")
    host.types(f"/toneout {BIG_FIRE}, 3rd alarm, staging at the high school", "/confirm")
    host.skip(400)
    host.hears("Division 4, Riverton Command, give me the third alarm.")
    host.hears(FIRST_MAYDAY, "fireground")
    host.hears("Command copies the Mayday, RIT to the Charlie side.", "fireground")
    kinds = {".alert": 1, ".proposal": 2, ".script": 1, ".alarm": 2}
    for selector, count in kinds.items():
        expect(page.locator(selector)).to_have_count(count)
    for card in page.locator(".card").all():
        expect(card).to_be_in_viewport(ratio=1)
        assert not card.evaluate(CUT_OFF)
    for part in (".alarm h2", ".transcript li"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=1)
    expect(page.locator("#overflow")).to_be_empty()

    press(page, "More for Millbrook Box 21")
    expect(page.locator("#menu")).to_be_in_viewport(ratio=1)
    assert not serious_faults(page)
    press(page, "Change the details…")
    host.hears(SECOND_MAYDAY, "fireground")
    host.types("/say One.", "/confirm say", "/say Two.", "/confirm say")
    expect(page.locator("#overflow")).to_contain_text("more ▼ below")
    assert not serious_faults(page)


def test_an_alert_hides_nothing_keeps_its_clip_and_is_silenced_alone(host, visit):
    page = visit()
    two_fires(host)
    host.hears(FIRST_MAYDAY, "fireground", seconds=5)
    alert = page.get_by_role("alertdialog")
    expect(alert).to_be_focused()
    page.keyboard.type(" \n")
    press(alert, "Silence here")
    wait_until(lambda: not page.evaluate(SIREN))

    tile(page, "Cedar Ridge").locator(".face").click()
    expect(tile(page, "Cedar Ridge")).to_contain_text("responding")
    page.get_by_label("Command", exact=True).fill("/ack 999")
    page.keyboard.press("Enter")
    expect(page.locator("#reply .refused")).to_contain_text("Not done.")
    expect(button(page, "Close the reply")).to_be_in_viewport(ratio=1)

    chatter(host, LINES + 1)
    expect(page.locator(".transcript")).not_to_contain_text("trapped")
    press(alert, "The call")
    wait_until(lambda: page.evaluate("window.player?.duration > 4"))
    host.hears(SECOND_MAYDAY, "fireground")
    wait_until(lambda: page.evaluate(SIREN))
    assert len(host.desk.board.untaken) == 2


def test_typing_outlasts_a_lapse_and_another_dispatchers_confirm(host, visit):
    page = visit()
    host.types(f"/toneout {BIG_FIRE}")
    staging = page.get_by_label("Staging")
    staging.press_sequentially("the chu")
    host.skip(600)
    expect(page.locator(".gone")).to_be_visible()
    page.keyboard.type("rch")
    press(page, "Propose it again")
    press(page, "Correct it")
    expect(button(page, "Confirm tone-out")).to_be_visible()
    assert "the church" in next(iter(host.desk.board.proposals.values())).text

    staging.fill("the park")
    host.types("/cancel", f"/toneout {BIG_FIRE}, 2nd alarm")
    press(page, re.compile("^Move it to proposal"))
    expect(page.get_by_label("Level")).to_have_value("2")
    expect(staging).to_have_value("the park")

    host.types("/confirm")
    press(page, re.compile("^Save it to #.* Millbrook Box 21"))
    expect(page.locator(".alarm")).to_contain_text("staging: the park")
    expect(page.locator(".proposal")).to_have_count(0)


def test_a_form_keeps_its_typing_and_undoes_no_news_from_the_radio(host, visit):
    page = visit()
    two_fires(host)
    press(page, "More for Millbrook Box 21")
    press(page, "Change the details…")
    page.get_by_label("CAD number").press_sequentially("F26-")
    host.hears("Division 4, Millbrook Command, staging is at the high school.")
    expect(page.get_by_label("Staging", exact=True)).to_have_value("the high school")
    page.keyboard.type("114")
    press(page, "More for Riverton Box 14")
    press(page, "Add a note…")
    page.get_by_label("Note", exact=True).fill("The gas is off")
    press(page, "More for Millbrook Box 21")
    press(page, "Change the details…")
    expect(page.get_by_label("CAD number")).to_have_value("F26-114")
    press(page, "Save")
    expect(page.locator(".alarm").first).to_contain_text("the high school · CAD: F26-114")


def test_calls_teams_and_absences_are_worked_from_the_board(host, visit):
    page = visit()
    host.types(f"/follow {SECOND_FIRE}, 3rd alarm")
    telephone, team = (page.locator(".errand", has_text=it) for it in ("555-0142", "Chiefs"))
    press(telephone, "Called")
    expect(telephone).to_contain_text("☑ Called Lakes Dispatch")
    press(team, "Responding")
    expect(tile(page, "Division 4 Chiefs")).to_contain_text("responding")

    press(page, "New…")
    press(page, "Put a company out of service…")
    page.get_by_label("Department").select_option("Fairview")
    page.get_by_label("Apparatus").select_option("Truck")
    press(page, "Put it out of service")
    expect(page.locator(".absences")).to_contain_text("Fairview Truck")
    assert not serious_faults(page)
    press(page, "Back in service")
    expect(page.locator(".absences")).to_have_count(0)


def test_the_radio_follows_new_lines_under_the_pointer_and_after_a_look_back(host, visit):
    page = visit()
    chatter(host, 40)
    newest = page.locator(".transcript li").first
    page.locator(".transcript li").nth(3).hover()
    chatter(host, 30, "Later")
    expect(newest).to_contain_text("Later 29")
    expect(newest).to_be_in_viewport(ratio=1)

    page.clock.install()
    page.mouse.wheel(0, 500)
    expect(button(page, re.compile("Back to the newest"))).to_be_in_viewport()
    expect(newest).not_to_be_in_viewport()
    page.clock.fast_forward(21_000)
    expect(newest).to_be_in_viewport(ratio=1)


def test_seven_tabs_all_follow_the_board_and_take_commands(host, visit):
    tabs = [visit()]
    for _ in range(6):
        tabs.append(tabs[0].context.new_page())
        tabs[-1].goto(host.url)
        tabs[-1].locator("body.console:not(.lost)").wait_for()
    host.types(f"/toneout {BIG_FIRE}")
    press(tabs[0], "Confirm tone-out")
    for tab in tabs:
        expect(tile(tab, "Ashford")).to_contain_text("due")
    tabs.pop().close()  # the one that had the stream
    host.hears(FIRST_MAYDAY, "fireground")
    for tab in tabs:
        expect(tab.get_by_role("alertdialog")).to_be_visible()
    press(tabs[3], "Acknowledge")
    wait_until(lambda: not host.desk.board.untaken)


def test_the_sign_in_page_has_no_serious_fault(host, new_page):
    page = new_page()
    page.goto(host.url)
    assert not serious_faults(page)
    page.evaluate("document.querySelector('label').remove()")
    assert serious_faults(page)
