"""The real client in a real process, against a loopback Bot API server."""

import random

import pytest

from bot._chat_services.telegram import ANONYMOUS_ADMIN
from rig.instance import (
    CHIEF,
    DISPATCHER,
    PARTNER,
    PIPED,
    REQUEST,
    STRANGER,
    TONEOUT,
    configure,
    logged,
)
from rig.machine import wait_until

GROUP, TRANSCRIPT = -500, -501


def listening(api, instance):
    """Once it has read what was waiting for it, and polls for more."""
    instance.until(lambda: api.polls)
    return instance


@pytest.mark.usefixtures("default_whisper")
def test_a_whole_incident_from_radio_audio_to_the_strike_out(tmp_path, api, run):
    people = {"chiefs": [], "departments": {"Fairview": [CHIEF], "Oakdale": [22]}}
    people |= {"transcript_chat": TRANSCRIPT}
    bot = listening(api, run(configure(tmp_path, api, receive=PIPED, telegram=people)))

    bot.hears(REQUEST)
    proposal = api.wait(DISPATCHER, "Proposal 1")
    assert "is requesting Box Number 21" in proposal.text
    assert not api.to(CHIEF)
    api.press(DISPATCHER, proposal, "Confirm")
    page, voice = api.wait(CHIEF, "BOX ALARM"), api.wait(CHIEF, method="sendVoice")
    assert page.text.startswith("BOX ALARM Millbrook Box 21: structure fire\n")
    assert page.text.endswith("Fairview IS DUE: Truck")
    assert page.at < voice.at
    assert not page.quiet
    assert api.wait(22, "BOX ALARM").text.endswith("Oakdale is not due.")

    board = api.wait(DISPATCHER, "Ashford Engine: due")
    bot.hears("Division 4, Ashford engine responding.")
    wait_until(lambda: "RESPONDING: Ashford Engine" in board.text, 60)
    assert len(api.to(DISPATCHER, "#1 BOX ALARM")) == 1
    assert "Ashford" in api.wait(TRANSCRIPT, "esponding").text

    bot.hears("Mayday, mayday, mayday. Firefighter trapped on the second floor.")
    api.wait(CHIEF, "MAYDAY")
    api.press(DISPATCHER, api.wait(DISPATCHER, "accountability"), "Acknowledge")
    api.wait(CHIEF, "User11 has taken the MAYDAY")

    bot.hears("Division 4, Millbrook Command, strike out box 21.")
    api.press(DISPATCHER, api.wait(DISPATCHER, "strike-out:"), "Confirm")
    api.wait(CHIEF, "STRUCK OUT Millbrook Box 21")
    api.type(CHIEF, "/log 1")
    assert b"data:audio/ogg" in api.wait(CHIEF, method="sendDocument").file
    assert api.violations == []


def test_only_a_dispatchers_own_fresh_command_transmits(tmp_path, api, run):
    config = configure(tmp_path, api, telegram={"dispatchers": [DISPATCHER, PARTNER]})
    bot = listening(api, run(config))
    api.type(DISPATCHER, TONEOUT)
    proposal = api.wait(DISPATCHER, "Proposal 1")

    api.type(STRANGER, "/start")
    assert api.wait(STRANGER).text.endswith(f"your Telegram ID: {STRANGER}")
    api.type(STRANGER, "/status")
    api.press(STRANGER, proposal, "Confirm")
    api.press(CHIEF, proposal, "Confirm")
    api.type(DISPATCHER, "/confirm", age=120)
    api.type(DISPATCHER, "/confirm", kind="edited_message")
    origin = {"type": "hidden_user", "date": 1, "sender_user_name": "someone"}
    api.type(DISPATCHER, "/confirm", forward_origin=origin)
    api.type(
        ANONYMOUS_ADMIN, "/confirm", chat=GROUP, sender_chat={"id": GROUP, "type": "supergroup"}
    )
    api.type(DISPATCHER, "/confirm@another_bot", chat=GROUP)
    bot.wait("refused", 7)
    assert not bot.events.named("confirmed")

    api.press(DISPATCHER, proposal, "Confirm")
    api.press(PARTNER, proposal, "Confirm")
    bot.wait("refused", 8)
    assert logged(config).one("confirmed")["who"] == "User11"
    assert f"Telegram user {STRANGER}" in logged(config).named("refused")[0]["who"]
    assert not any("Millbrook" in sent.text for sent in api.to(STRANGER))


def test_buttons_walk_through_a_tone_out_and_survive_a_restart(tmp_path, api, run):
    config = configure(tmp_path, api)
    bot = listening(api, run(config))
    api.type(DISPATCHER, "/toneout")
    api.press(DISPATCHER, api.wait(DISPATCHER, "Which department"), "Millbrook")
    api.press(DISPATCHER, api.wait(DISPATCHER, "Which box"), "21")
    api.press(DISPATCHER, api.wait(DISPATCHER, "Which level"), "2nd Alarm")
    proposal = api.wait(DISPATCHER, "to the 2nd Alarm level")
    api.press(DISPATCHER, proposal, "Listen")
    assert api.wait(DISPATCHER, "Not on the air", "sendVoice").file
    bot.kill()

    for _ in range(100):
        api.type(STRANGER, "hello")
    api.press(DISPATCHER, proposal, "Confirm")
    api.polls = 0
    bot = listening(api, run(config))
    assert "offline" in bot.wait("refused")["reason"]
    api.press(DISPATCHER, proposal, "Confirm")
    api.wait(CHIEF, "2ND ALARM")

    api.type(DISPATCHER, "/unit Beaumont engine responding")
    long_button = api.wait(DISPATCHER, "Not due")
    bot.kill()
    api.polls = 0
    bot = listening(api, run(config))
    api.press(DISPATCHER, long_button, "Send them back")
    assert "return to quarters" in bot.wait("proposal")["text"]


def test_hostile_text_stays_text_and_pings_nobody(tmp_path, api, run):
    listening(api, run(configure(tmp_path, api, telegram={"dispatch_chat": GROUP})))
    place = "🔥 <b>9</b> *Elm* [x](tg://user?id=1) @everyone @chief_smith"
    api.type(DISPATCHER, f"/toneout Millbrook box 21 at {place}", chat=GROUP)
    api.type(DISPATCHER, "/confirm@box_bot", chat=GROUP)
    assert place in api.wait(CHIEF).text
    assert place in api.wait(GROUP, "#1 BOX ALARM").text
    assert not [ping for sent in api.sent for ping in sent.pings]


def test_failures_delay_nobody_else_and_reach_the_dispatchers(tmp_path, api, run):
    chiefs = list(range(21, 29))
    config = configure(tmp_path, api, telegram={"chiefs": chiefs, "chiefs_chat": GROUP})
    bot = listening(api, run(config, "--console"))
    bot.type(TONEOUT)
    api.wait(DISPATCHER, "Proposal 1")
    api.refusing[21] = (403, "Forbidden: bot was blocked by the user")
    api.moved[GROUP] = GROUP - 7
    api.faults["sendMessage"] = ["hang", 502, 429, 500]
    api.faults["getUpdates"] = [409] * 3
    api.type(CHIEF, "wakes the poll")
    bot.type("/confirm")

    pages = [api.wait(chat, "BOX ALARM") for chat in (*chiefs[1:], GROUP - 7)]
    api.wait(DISPATCHER, "Transmitting is off")
    api.wait(DISPATCHER, "Telegram user 21 was refused")
    api.wait(DISPATCHER, "another program is using this bot's token")
    assert len(pages) == len([sent for sent in api.sent if sent.text.startswith("BOX ALARM")])


@pytest.mark.usefixtures("default_whisper")
def test_it_starts_with_no_network_and_catches_up_in_order_behind_a_mayday(tmp_path, api, run):
    api.stop()
    bot = run(configure(tmp_path, api, receive=PIPED))
    bot.hears("MABAS Division 4 to all locals, the Millbrook Fire Department is requesting box 21.")
    bot.wait("dispatched")
    bot.hears("Mayday, mayday, mayday.")
    bot.wait("mayday")
    api.start()
    api.wait(CHIEF, "BOX ALARM")
    assert api.to(CHIEF)[0].text.startswith("MAYDAY")


def test_killing_it_at_random_points_in_a_big_page_loses_none(tmp_path, api, run):
    chiefs, chance = set(range(1000, 1200)), random.Random(5)
    config = configure(tmp_path, api, telegram={"chiefs": sorted(chiefs)})
    bot = run(config, "--console")
    bot.type(TONEOUT, "/confirm")

    def paged():
        return {sent.chat for sent in api.sent if "BOX ALARM" in sent.text} & chiefs

    for point in sorted(chance.sample(range(190), 4)):
        bot.until(lambda point=point: len(paged()) >= point)
        bot.kill()
        bot = run(config)
    bot.until(lambda: paged() == chiefs)
    assert len([sent for sent in api.sent if sent.chat in chiefs]) < 260
