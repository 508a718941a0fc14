"""The main job, live: two synthetic voices call MAYDAY on one receiver while a request waits."""

import time

import pytest
from playwright.sync_api import expect

from bot._web import keys
from rig.instance import CHIEF, DISPATCHER, PIPED, TONEOUT, configure, open_log
from rig.machine import free_port, wait_until
from rig.web import chromium, sign_in

FIRST = "Mayday, mayday, mayday. Fairview truck. I am trapped on the second floor."
SECOND = "Mayday, mayday, mayday. Ashford engine. The floor has collapsed, we are in the basement."
APART_SECONDS = 20


@pytest.mark.usefixtures("default_whisper")
def test_telegram_and_the_console_each_show_two_alerts_and_the_request(tmp_path, api, run):
    config = configure(tmp_path, api, receive=PIPED, web={"port": (port := free_port())})
    bot = run(config)
    bot.until(lambda: api.polls)
    with open_log(config) as log:
        key = keys.add(log, "Night desk", "dispatcher")
    api.type(DISPATCHER, TONEOUT)
    api.press(DISPATCHER, api.wait(DISPATCHER, "Proposal 1"), "Confirm")
    bot.wait("dispatched")
    bot.hears("Division 4, Millbrook Command, I need an ambulance.")
    request = api.wait(DISPATCHER, "SPECIAL CALL")

    began = time.monotonic()
    bot.hears(FIRST)
    with chromium() as browser:
        page = sign_in(browser.new_page(), f"http://127.0.0.1:{port}/", key)
        time.sleep(max(began + APART_SECONDS - time.monotonic(), 0))
        bot.hears(SECOND, voice="rms")

        def pages(chat):
            calls = api.to(chat, "Heard on IFERN")
            return [sent for sent in calls if "NOT ACKNOWLEDGED" not in sent.text]

        for chat in (DISPATCHER, CHIEF):
            wait_until(lambda chat=chat: any("basement" in sent.text for sent in pages(chat)), 90)
            first, second = pages(chat)
            assert "second floor" in first.text
            assert "basement" not in first.text
            assert (first.quiet, second.quiet) == (False, False)
        assert "Confirm tone-out" in request.buttons

        alerts = page.get_by_role("alertdialog")
        expect(alerts).to_contain_text(["second floor", "basement"])
        expect(page.locator("#waiting")).to_contain_text("SPECIAL CALL Millbrook")
        alerts.nth(1).get_by_role("button", name="Acknowledge").click()
        assert bot.wait("alert_taken")["number"] == 2
        expect(alerts).to_contain_text(["second floor"])
        expect(alerts).to_have_count(1)
    assert len(bot.events.named("mayday")) == 2
