"""The console in real Chromium, with chat down, a real key and a real sound card."""

import contextlib
import http.server
import re
import threading

import pytest
from playwright.sync_api import expect

from bot._web import keys
from engine import commands as cmd
from engine.terms import Details, Which
from rig.bot_api import TOKEN, bot_api
from rig.console import SIREN, press, tile
from rig.instance import BRIEF, TONEOUT, configure, logged, transmitting
from rig.machine import free_port, wait_until
from rig.postgres import Link, postgres
from rig.radio_parts import pulse_audio, rigctld
from rig.web import Hosted, client, sign_in

PROFILE = BRIEF.replace("minutes = 0.05", "minutes = 3").replace(", {level}", "")
MAYDAY = "Mayday, mayday, mayday. Firefighter trapped on the second floor."
MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"


@pytest.fixture(scope="module")
def rig():
    with rigctld() as dummy:
        yield dummy


@pytest.fixture(scope="module")
def host(tmp_path_factory, browser, rig):
    with pulse_audio() as pulse, bot_api() as api, pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOXALARM_TELEGRAM_TOKEN", TOKEN)
        api.chaos = lambda route: "proxy"
        patch.setattr("bot._live.while_active.DRAIN_SECONDS", 0)
        brisk = {"lead_in": 0.1, "after_tones": 0.1, "tail": 0.1}
        tables = {"transmit": transmitting(pulse, rig) | brisk, "web": {"port": free_port()}}
        with Hosted(configure(tmp_path_factory.mktemp("site"), api, PROFILE, **tables)) as hosted:
            yield hosted
        assert not api.sent


def dispatched(host, request="Millbrook box 21 for a structure fire at 410 Maple Street"):
    host.types(f"/follow {request}")


def post(page, text):
    script = """(text) => fetch("/api/command", {method: "POST", body: JSON.stringify({text})})
        .then((response) => response.status)"""
    return page.evaluate(script, text)


def test_a_whole_incident(host, visit, rig):
    page, wall = visit(name="Night desk"), visit("display")
    waiting = page.locator("#waiting")
    expect(page.locator("#todo")).to_contain_text("Telegram is not connected")

    details = Details("structure fire", "410 Mabel Street")
    request = cmd.Request(
        Which("Millbrook", "21"), 1, details, doubtful=("location",), likely=("410 Maple Street",)
    )
    host.hears("Millbrook box 21, a structure fire at 410 Mabel Street", meaning=[request])
    expect(page.get_by_label("Address ⚠︎ DOUBTFUL")).to_have_value("410 Mabel Street")
    expect(waiting).to_contain_text("Due: Ashford Engine")
    press(waiting, "The call")
    wait_until(lambda: page.evaluate("window.player?.currentTime"))
    press(waiting, "410 Maple Street")
    expect(page.get_by_label("Address", exact=True)).to_have_value("410 Maple Street")
    page.get_by_label("Staging").fill("the school, at the gate")
    expect(page.get_by_role("button", name="Confirm")).to_have_count(0)
    page.keyboard.press("Enter")
    with rig.watch() as key:
        press(page, "Confirm tone-out")
        expect(page.locator(".is-transmit")).to_contain_text("Box 21")
    assert [keyed for _, keyed in key] == [True, False]
    for screen in (page, wall):
        expect(screen.locator(".alarm")).to_contain_text("taging: the school, at the gate")
        expect(screen.locator(".due", has_text="Ashford")).to_contain_text(re.compile(r"\d left"))

    host.hears("Division 4, Ashford engine responding.")
    expect(tile(page, "Ashford")).to_contain_text("responding")
    tile(page, "Ashford").locator(".face").click()
    expect(wall.locator(".staged")).to_contain_text("Ashford")
    press(page, re.compile("^Undo Ashford"))
    expect(wall.locator(".responding")).to_contain_text("Ashford")
    press(page, "More for Fairview Truck")
    press(page, "Pass, and fill in from the card")
    expect(tile(page, "Riverton")).to_contain_text("for Fairview")
    press(page, "Confirm fill-in")
    press(page, "More for Cedar Ridge Engine")
    press(page, "Replace with Oakdale Engine")
    expect(tile(page, "Oakdale")).to_contain_text("for Cedar Ridge")
    press(waiting, "Cancel")

    host.hears(MAYDAY, "fireground")
    for screen in (page, wall):
        expect(screen.locator(".untaken")).to_contain_text("trapped on the second floor")
        wait_until(lambda screen=screen: screen.evaluate(SIREN))
    press(page, "Acknowledge")
    wait_until(lambda: not page.evaluate(SIREN) and not wall.evaluate(SIREN))
    expect(wall.locator("#alerts")).to_contain_text("taken by Night desk")
    press(page, "Clear MAYDAY")

    host.hears("Division 4, Millbrook Command, strike out box 21.")
    press(page, "Confirm strike-out")
    expect(page.locator(".alarm")).to_contain_text("STRUCK OUT")
    press(page, "More for Millbrook Box 21")
    press(page, "Release all companies…")
    press(page, "Yes: Release all companies")
    expect(wall.locator("#board")).to_contain_text("No alarm is open")

    with page.expect_popup() as opened:
        page.locator("#board").get_by_role("link", name="Report").first.click()
    expect(opened.value.locator("body")).to_contain_text("Night desk")
    assert {each["who"] for each in logged(host.config).named("confirmed")} == {"Night desk"}


def test_a_question_shows_its_traffic_and_a_duty_ends_when_it_is_met(host, visit):
    page = visit()
    host.hears("Division 4, Millbrook is requesting a box alarm for a structure fire on box 99.")
    question = page.locator(".question")
    expect(question).to_contain_text("on box 99")
    press(question, re.compile("Millbrook 21"))
    expect(page.locator(".card")).to_contain_text("Millbrook Box 21")
    expect(question).to_have_count(0)

    dispatched(host)
    host.skip(200)
    expect(tile(page, "Ashford")).to_contain_text("LATE")
    expect(page.locator("#status")).to_contain_text("4 late")
    expect(page.locator("#todo")).to_contain_text("Ashford Engine has not responded")
    host.hears("Division 4, Ashford engine responding.")
    expect(page.locator("#todo")).not_to_contain_text("Ashford Engine has not responded")
    press(page.locator("#todo li", has_text="Fairview Truck has not"), "Done")
    page.reload()
    expect(page.locator("#todo")).to_contain_text("Cedar Ridge Engine has not responded")
    expect(page.locator("#todo")).not_to_contain_text("Fairview")


def test_a_possible_mayday_waits_for_the_dispatcher_to_raise_it(host, visit):
    page = visit()
    host.hears("made a made a", "fireground", [cmd.PossibleMayday("fireground", "made a made a")])
    doubt = page.locator(".doubt")
    expect(doubt).to_contain_text("Possible MAYDAY on fireground")
    expect(doubt.get_by_role("button", name="The call")).to_be_visible()
    assert not page.evaluate(SIREN)
    press(doubt, "Raise MAYDAY")
    press(page, "Acknowledge")
    press(page, "It was false…")
    press(page, "Yes: It was false")
    expect(page.locator(".card")).to_have_count(0)


def test_stop_is_in_view_on_a_phone_even_under_a_mayday(host, visit, rig):
    page = visit(viewport={"width": 375, "height": 667}, is_mobile=True, has_touch=True)
    dispatched(host, "Millbrook box 21 to the 4th alarm")
    host.types("/say " + "This goes on and on. " * 25, "/confirm")
    wait_until(rig.is_keyed)
    stop = page.get_by_role("button", name="Stop")
    page.get_by_label("Command", exact=True).scroll_into_view_if_needed()
    expect(stop).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    host.hears(MAYDAY, "fireground")
    expect(page.get_by_role("button", name="Acknowledge")).to_be_in_viewport(ratio=1)
    expect(stop).to_be_in_viewport(ratio=1)
    stop.tap()
    expect(stop).to_have_count(0)
    assert not rig.is_keyed()
    assert logged(host.config).named("transmit_failed", kind="say")


def test_news_takes_away_no_focus_words_menu_or_clip(host, visit):
    page = visit()
    dispatched(host)
    host.hears("Division 4, Millbrook Command, give me the second alarm.", seconds=40)
    press(page.locator("#waiting"), "The call")
    press(page, "Edit")
    staging = page.get_by_label("Staging")
    staging.press_sequentially("the chu")
    host.hears("Division 4, Fairview truck is out of service, unable to respond.")
    expect(tile(page, "Riverton")).to_be_visible()
    host.hears(MAYDAY, "fireground")
    expect(page.get_by_role("alertdialog")).to_be_visible()
    page.keyboard.type("rch")
    host.types("/ack")
    expect(staging).to_have_value("the church")

    press(page, "More for Ashford Engine")
    host.hears("Division 4, Ashford engine responding.")
    expect(page.locator("#menu").get_by_role("button", name="Responding")).to_be_disabled()
    expect(page.locator("#menu")).to_be_visible()
    assert page.evaluate("!player.paused && player.currentTime > 0")


def test_a_tile_stays_under_the_pointer_and_a_changed_one_takes_no_click(host, visit):
    page = visit()
    dispatched(host)
    dispatched(host, "Cedar Ridge box 35 for a barn fire at 9 Mill Road")
    face = page.locator(".alarm").nth(1).locator(".face").first
    face.hover()
    place = face.bounding_box()
    dispatched(host, "Millbrook box 21 to the 3rd alarm")
    host.hears("Division 4, Millbrook Command, give me the fourth alarm.")
    expect(page.locator(".card")).to_contain_text("4TH")
    assert face.bounding_box() == pytest.approx(place, abs=1)

    # The click comes in the same instant as the company's own report.
    face.evaluate("""(face) => new MutationObserver((_, observer) => {
        observer.disconnect();
        face.click();
    }).observe(face, {attributeFilter: ["data-meaning"]})""")
    rig = host.desk.board.open_alarms[1].now.companies[0].rig
    host.hears(f"Division 4, {rig.department} {rig.apparatus} responding.")
    expect(page.locator("#reply")).to_contain_text("had just changed")
    assert host.desk.board.open_alarms[1].company(rig).status == "responding"


def test_two_people_confirming_at_once_key_once(host, visit, rig):
    pages = [visit(), visit()]
    host.types(TONEOUT)
    buttons = [page.get_by_role("button", name="Confirm tone-out") for page in pages]
    for each in buttons:
        expect(each).to_be_enabled()
    with rig.watch() as key:
        with host.frozen():
            for each in buttons:
                each.dispatch_event("click")
        wait_until(lambda: len(key) == 2 and not host.desk.board.airings)
    assert [keyed for _, keyed in key] == [True, False]
    number = host.desk.board.last_proposal
    assert len(logged(host.config).named("keyed", number=number)) == 1
    wait_until(
        lambda: any(
            f"Proposal {number} is not" in e["reason"] for e in logged(host.config).named("refused")
        )
    )


def test_a_lost_connection_greys_the_page_which_then_catches_up(host, visit):
    page = visit()
    dispatched(host)
    expect(tile(page, "Ashford")).to_be_visible()
    with host.frozen():
        expect(page.locator("#banner")).to_contain_text("CONNECTION LOST")
        expect(page.locator("#board")).to_have_css("filter", "grayscale(1)")
        tile(page, "Ashford").locator(".face").click()
        expect(page.locator("#reply")).to_contain_text("Not sent")
        host.types("/unit Fairview on scene")
    expect(tile(page, "Fairview")).to_contain_text("on scene")
    expect(page.locator("#board")).to_have_css("filter", "none")
    expect(tile(page, "Ashford")).to_contain_text("due")


def test_blocked_sound_is_told_of_beforehand(host, visit, new_page):
    page = new_page(storage_state=visit().context.storage_state())
    page.add_init_script("""new MutationObserver(() => {
        if (document.body?.innerText.includes("Sound is blocked")) console.info("warned");
    }).observe(document, {childList: true, subtree: true})""")
    # Playwright's own looks at a page count as a touch, so the page has to tell.
    with page.expect_console_message(lambda line: line.text == "warned"):
        page.goto(host.url)
    press(page, re.compile("Sound is blocked"))
    expect(page.locator("#status")).not_to_contain_text("Sound is blocked")


def test_words_and_names_stay_text(host, visit):
    page = visit(name=MARKUP)
    dispatched(host)
    host.hears(MARKUP)
    host.desk.handle([cmd.Amend(Details(staging=MARKUP)), cmd.Say(MARKUP)])
    host.types(f"/mayday {MARKUP}")
    for part in (".account", ".alert", ".alarm", ".proposal:last-child", ".transcript", "#todo"):
        expect(page.locator(part).first).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0


def test_a_wrong_or_removed_key_leads_to_the_sign_in_page(host, visit, new_page):
    page = new_page()
    page.goto(host.url)
    assert post(page, "/mayday") == 401
    page.get_by_label("Your key").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("wrong")

    key = host.key("Leaver")
    sign_in(page, host.url, key)
    assert page.evaluate("document.cookie") == ""
    assert key not in page.url + page.content()
    assert post(page, "/note " + "a" * 20_000) == 413
    keys.remove(host.service.log, "Leaver")
    expect(page.get_by_label("Your key")).to_be_visible()


@pytest.mark.parametrize("role", ["chief", "display"])
def test_a_chief_and_a_display_only_look(host, visit, role):
    page = visit(role)
    dispatched(host)
    host.types("/upgrade")
    expect(page.locator(".alarm")).to_contain_text("410 Maple Street")
    assert page.locator("[data-meaning], .more, .proposal").count() == 0
    assert post(page, "/confirm") == 403
    assert host.desk.board.proposals


def test_a_page_from_another_origin_cannot_command(host, visit):
    class Blank(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_error(404)

    page = visit()
    host.types(TONEOUT)
    # Another port of the same host is the same site, so the cookie goes along.
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Blank) as other:
        threading.Thread(target=other.serve_forever, args=(0.01,), daemon=True).start()
        page.goto(f"http://127.0.0.1:{other.server_port}/")
        other.shutdown()
    form = f"""<form method=post enctype=text/plain action={host.url}api/command>
        <input name='{{"text": "/confirm", "x": "' value='"}}'><button>Go</button></form>"""
    page.set_content(form)
    press(page, "Go")
    expect(page.locator("body")).to_contain_text("another origin is refused")
    assert host.desk.board.proposals


def test_a_standby_shares_the_keys_says_what_it_is_and_takes_over(tmp_path, new_page):
    with postgres() as server, contextlib.ExitStack() as stack:
        link, address = Link(server.port), server.new_database()

        def center(name, database):
            tables = {"storage": {"database": database}, "web": {"port": free_port()}}
            return Hosted(configure(tmp_path / name, **tables))

        with center("North", address) as north:
            key = north.key("Both")
            south = stack.enter_context(
                center("South", address.replace(f":{server.port}/", f":{link.port}/"))
            )
            stack.callback(link.close)
            north.types(TONEOUT, "/confirm")
            page = sign_in(new_page(), south.url, key)
            expect(page.locator("#banner")).to_contain_text("STANDBY. North is active")
            assert post(page, "/mayday") == 503
        expect(tile(page, "Ashford")).to_contain_text("due")
        expect(page.locator("#banner")).to_be_empty()
        expect(page.locator(".script")).to_contain_text("Sound")
        expect(page.locator(".transcript")).to_contain_text("Millbrook Box 21 dispatched")

        link.up.clear()
        with client(south.url, key) as program:
            assert program.get("/api/board").json()["alarms"]
