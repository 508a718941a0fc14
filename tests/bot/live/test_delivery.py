"""Both real clients, connected as the service connects them, against servers that misbehave."""

import time
from functools import partial

import pytest

from bot._chat_services import telegram
from bot._config import People, load_config
from engine import EngineError
from engine.commands import Mayday
from engine.terms import RADIO
from rig import bot_api
from rig.faults.chaos import weather
from rig.instance import CHIEF, DISPATCHER, TONEOUT, configure
from rig.machine import wait_until

GROUP, ROLE = -500, 800


@pytest.mark.parametrize(
    ("service", "fault"),
    [("api", fault) for fault in ("firewall", 403, 400, "portal")]
    + [("discord", fault) for fault in ("firewall", 40333, 40004, 400, "portal", "lost")],
)
def test_a_refusal_that_does_not_name_the_chat_loses_no_page(request, on_duty, service, fault):
    server = request.getfixturevalue(service)
    server.faults["sendMessage"] = server.faults["post"] = [fault]
    duty = on_duty(server, dispatchers=[])
    duty.type("/mayday")
    server.wait(CHIEF, "MAYDAY", seconds=20)
    wait_until(lambda: not any(outbox.letters for outbox in duty.term.outboxes.values()))
    assert (len(server.to(CHIEF)), server.injected[fault]) == (1, 1)


@pytest.mark.parametrize(
    ("service", "refusal", "remedy"),
    [
        ("api", (400, "Bad Request: chat not found"), "send /start"),
        ("discord", 50007, "allow its direct messages"),
    ],
)
def test_what_a_chat_refuses_is_kept_and_listed(request, on_duty, service, refusal, remedy):
    server = request.getfixturevalue(service)
    server.refusing[CHIEF] = refusal
    duty = on_duty(server, dispatchers=[])
    duty.type(TONEOUT, "/confirm")
    wait_until(lambda: remedy in "".join(duty.troubles))
    duty.restart()
    wait_until(lambda: "1 undelivered to" in duty.type("/status"))
    assert remedy in duty.type("/status")

    server.refusing.clear()
    duty.type("/mayday")
    server.wait(CHIEF, "BOX ALARM")
    assert "undelivered" not in duty.type("/status")


def test_a_message_that_is_rejected_holds_up_no_other(api, on_duty):
    api.chaos = lambda route: 400 if route == "sendMessage" else None
    duty = on_duty(api, dispatchers=[])
    duty.type("/mayday")
    wait_until(lambda: "undelivered" in duty.type("/status"))
    api.chaos = lambda route: None
    duty.type(TONEOUT, "/confirm")
    assert api.wait(CHIEF, "BOX ALARM")
    assert api.wait(CHIEF, "MAYDAY")


@pytest.mark.parametrize("service", ["api", "discord"])
def test_further_words_edit_the_alert_and_keep_its_buttons(request, on_duty, service):
    server = request.getfixturevalue(service)
    duty = on_duty(server)
    call = partial(Mayday, "Red", transmission=time.time())
    duty.term.desk.handle([call("Mayday, mayday")], RADIO)
    duty.term.desk.handle([call("Mayday, mayday, second(?) floor")], RADIO, b"OpusHead")
    for person in (CHIEF, DISPATCHER):
        wait_until(lambda person=person: len(server.to(person)) == 2)
        alert, voice = server.to(person)
        assert "second(?) floor" in alert.text
        assert (alert.quiet, voice.quiet) == (False, True)
    assert "Acknowledge" in alert.buttons


def test_discords_buttons_work_after_a_restart_a_resume_and_a_hang_up(discord, on_duty):
    duty = on_duty(discord).connected()
    discord.slash(DISPATCHER, "mayday", "Engine 1 is missing")
    alert = discord.wait(DISPATCHER, "MAYDAY")
    duty.restart()
    duty.connected()
    assert discord.press(DISPATCHER, alert, "Acknowledge") == "Done."
    discord.ask_to_resume()
    wait_until(lambda: discord.resumes)
    assert "already taken" in discord.press(DISPATCHER, alert, "Acknowledge")
    discord.hang_up(4004)
    wait_until(lambda: discord.sessions == 3, 60)
    assert "already taken" in discord.press(DISPATCHER, alert, "Acknowledge")


def test_a_global_limit_longer_than_our_time_out_is_waited_out(discord, on_duty, monkeypatch):
    monkeypatch.setattr("bot._chat_services.discord.SEND_SECONDS", 2)
    duty = on_duty(discord, dispatchers=[])
    discord.retry_after, discord.faults["post"] = 2.5, ["global"]
    began = time.monotonic()
    duty.type("/mayday")
    assert discord.wait(CHIEF, "MAYDAY", seconds=40).at - began > 2.5


def test_first_messages_to_many_chiefs_stay_within_the_global_limit(discord, on_duty):
    chiefs = set(range(1000, 1060))
    on_duty(discord, chiefs=sorted(chiefs)).type("/mayday")
    wait_until(lambda: chiefs <= {sent.chat for sent in discord.sent}, 60)
    assert discord.violations == []


@pytest.mark.parametrize(("service", "route"), [("api", "editMessageText"), ("discord", "edit")])
def test_a_rate_limited_board_does_not_hold_a_mayday(request, on_duty, service, route):
    server = request.getfixturevalue(service)
    duty = on_duty(server)
    duty.type(TONEOUT, "/confirm")
    server.wait(DISPATCHER, "#1 BOX ALARM")
    server.retry_after, server.faults[route] = 600, [429]
    duty.type("/unit Ashford engine responding")
    wait_until(lambda: server.injected[429])
    (outbox,) = duty.term.outboxes.values()
    wait_until(lambda: not any(lane.sending for lane in list(outbox._lanes.values())))
    duty.type("/mayday")
    assert server.wait(DISPATCHER, "MAYDAY", seconds=20)


def test_pages_leave_a_channels_last_request_for_a_mayday(discord, on_duty):
    discord.limits["post"] = (5, 600)
    duty = on_duty(discord)
    duty.type(*(f"/say message {number}" for number in range(8)))
    wait_until(lambda: len(discord.to(DISPATCHER)) >= 4)
    wait_until(lambda: duty.troubles)
    duty.type("/mayday")
    assert discord.wait(DISPATCHER, "MAYDAY", seconds=20)
    assert discord.violations == []


@pytest.mark.parametrize("fault", [502, "hang"])
def test_a_chief_by_role_is_paged_while_look_up_fails(discord, on_duty, fault):
    discord.members[CHIEF] = [ROLE]
    duty = on_duty(discord, chiefs=[], chief_roles=[ROLE]).connected()
    assert "You get pages" in discord.slash(CHIEF, "subscribe")
    discord.chaos = lambda route: fault if route == "member" else None
    duty.type("/mayday")
    assert discord.wait(CHIEF, "MAYDAY", seconds=20)
    assert discord.injected[fault]


def in_topic(topic):
    return {"chat": GROUP, "message_thread_id": topic, "is_topic_message": True}


def test_a_command_is_answered_in_its_topic(api, on_duty):
    api.refusing[GROUP, None] = (400, "Bad Request: TOPIC_CLOSED")
    on_duty(api).connected()
    api.type(DISPATCHER, "/start", **in_topic(9))
    assert api.wait(GROUP, "this topic's is 9", seconds=20).topic == 9
    api.type(DISPATCHER, "/toneout", **in_topic(8))
    api.press(DISPATCHER, api.wait(GROUP, "Which department"), "Millbrook")
    assert api.wait(GROUP, "Which box").topic == 8


def test_the_chats_may_be_topics_of_one_group(api, on_duty):
    chats = {"dispatch_chat": GROUP, "dispatch_topic": 5, "chiefs_chat": GROUP, "chiefs_topic": 6}
    on_duty(api, **chats).type("/mayday", "/ack")
    wait_until(lambda: len(api.to(GROUP, "has taken")) == 2)
    assert {(sent.topic, bool(sent.buttons)) for sent in api.to(GROUP)} == {(5, True), (6, False)}


def test_a_topic_needs_its_group(tmp_path, api):
    with pytest.raises(EngineError, match="chiefs_topic needs chiefs_chat"):
        load_config(configure(tmp_path, api, telegram={"chiefs_topic": 6}))


@pytest.mark.parametrize(
    ("privacy", "administrator", "warned"),
    [(True, False, True), (True, True, False), (False, False, False)],
)
async def test_privacy_mode_is_found_out(api, privacy, administrator, warned):
    api.privacy, api.administrator = privacy, administrator
    people = People(api_url=api.url, dispatch_chat=GROUP)
    assert bool(await telegram.privacy_warning(people, bot_api.TOKEN)) == warned


def test_a_short_run_of_faults_and_kills_loses_no_page_and_leaves_no_key_down(tmp_path):
    counts, _, wrong = weather(tmp_path, 15, least_kills=1, chiefs=15, seed=1, longest_life=8)
    assert wrong == []
    assert counts["kills while keyed"]
