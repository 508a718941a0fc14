"""The pages of records, on a real service and in Chromium."""

import os
import zipfile

import httpx
import pytest

from bot._reports import holds
from engine.store import Log, StoreError
from rig.instance import TONEOUT, configure
from rig.machine import free_port
from rig.web import Hosted, chromium, client, serious_faults

HOSTILE = "<img src=x onerror=alert(1)> Ashford engine 301 responding"
TODAY = "from=1+hour+ago&to=now"
PAGES = f"""records records?q=301 records/traffic records/traffic?{TODAY} records/traffic?from=2
    records/statistics records/holds incidents/1.html""".split()
FILES = f"""api/incidents incidents/1.pdf incidents/1.csv incidents/1.json incidents/1.zip
    records/traffic.zip?{TODAY} records/traffic.csv?{TODAY} records/statistics.csv
    records/statistics.json records/statistics.html""".split()


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    config = configure(tmp_path_factory.mktemp("records"), web={"port": free_port()})
    with Hosted(config) as host:
        host.keys = {role: host.key(role, role) for role in ("dispatcher", "chief", "display")}
        with client(host.url, host.keys["dispatcher"]) as dispatcher:
            for text in (TONEOUT, "/confirm", "/unit Fairview truck unavailable", "/mayday Lost"):
                assert not dispatcher.post("api/command", json={"text": text}).json()["refused"]
        host.hears("Ashford engine 301 responding", seconds=0.2)
        host.hears(HOSTILE, seconds=0.2)
        yield host


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(host, browser):
    with browser.new_context(base_url=host.url) as context:
        context.request.post("sign-in", form={"key": host.keys["dispatcher"]})
        yield context.new_page()


def test_records_need_a_key_and_a_displays_gets_none(host):
    for role, allowed in ((None, {401}), ("display", {403}), ("chief", {200, 400})):
        with client(host.url, host.keys.get(role)) as visitor:
            assert {visitor.get(address).status_code for address in PAGES + FILES} == allowed
            assert visitor.post("records/hold", data={"incident": 9}).status_code in allowed
            release = visitor.post("records/release", data={"hold": "incident-1"})
            assert release.status_code == (403 if role else 401)
    assert "incident-1" in [hold.name for hold in holds.in_force(host.service.log)]


@pytest.mark.parametrize(("scheme", "width"), [("light", 1366), ("dark", 390)])
def test_axe_finds_nothing_serious_and_nothing_runs_off_the_side(page, scheme, width):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})
    for address in PAGES:
        page.goto(address)
        assert (address, serious_faults(page)) == (address, [])
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def plays_in_order(page):
    page.evaluate(
        """() => { window.played = [];
        const audio = document.querySelector("audio");
        audio.addEventListener("ended", () => played.push(audio.src), {capture: true}); }"""
    )
    page.get_by_role("button", name="Play all").click()
    page.locator(".playing").wait_for()
    page.locator(".playing").wait_for(state="detached")
    clips = page.locator("a.clip").evaluate_all("links => links.map(link => link.href)")
    return len(clips) == 2 and page.evaluate("played") == clips


def test_from_a_search_to_the_audio_around_it_and_its_zip(page, tmp_path):
    page.goto("records")
    page.get_by_role("searchbox").fill("engine 301")
    page.keyboard.press("Enter")
    page.get_by_text(HOSTILE).wait_for()
    assert not page.locator("main img").count()
    page.get_by_role("link", name="Traffic around it").first.click()
    page.wait_for_url("**/traffic?*")
    assert plays_in_order(page)

    with page.expect_download() as download:
        page.get_by_role("link", name="Download the zip").click()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path)
    page.goto((tmp_path / "index.html").as_uri())
    assert plays_in_order(page)
    assert page.get_by_text(HOSTILE).is_visible()
    assert not serious_faults(page)


def test_a_period_is_held_and_released(page):
    page.goto("records/holds")
    page.get_by_label("From").fill("2026-11-01 1:30")
    page.get_by_label("Reason").fill("<b>inquiry</b>")
    page.keyboard.press("Enter")
    assert "CDT for the first" in page.get_by_role("alert").inner_text()
    page.get_by_label("From").fill("1 hour ago")
    page.get_by_label("To", exact=True).fill("now")
    page.keyboard.press("Enter")
    assert "is held, with 2 clips" in page.get_by_role("status").inner_text()
    hold = page.get_by_role("listitem").filter(has_text="<b>inquiry</b> held by dispatcher")
    hold.get_by_text("Release").click()
    hold.get_by_role("button").click()
    page.wait_for_url("**/holds")
    assert page.get_by_role("listitem").count() == 1  # the MAYDAY's


def test_a_log_that_cannot_be_read_is_not_shown_as_empty(host, monkeypatch):
    def broken(*_):
        raise StoreError("the link is down")

    monkeypatch.setattr(Log, "last_alarm", broken)
    with client(host.url, host.keys["chief"]) as chief:
        assert chief.get("records").status_code == 503


def test_a_download_that_fails_half_way_does_not_look_whole(host, monkeypatch):
    clips = iter([os.urandom(2**18)])

    def one_clip(*_):
        if (clip := next(clips, None)) is None:
            raise StoreError("the link is down")
        return clip

    monkeypatch.setattr(Log, "clip", one_clip)
    with client(host.url, host.keys["chief"]) as chief, pytest.raises(httpx.TransportError):
        chief.get(f"records/traffic.zip?{TODAY}")
