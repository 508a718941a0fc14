"""Commands that come late, or seem to because our clock is wrong."""

import pytest

from rig.instance import CHIEF, DISPATCHER
from rig.machine import wait_until


def events(duty, name):
    return [entry.event for entry in duty.term.desk.log.entries(names=[name])]


@pytest.fixture
def stops(monkeypatch):
    """The term has no transmitter to stop."""
    counted = []
    monkeypatch.setattr("bot._center.Center.stop", lambda _: counted.append(True))
    return counted


@pytest.mark.parametrize("ahead", [-90, 86400])
def test_a_commands_age_is_judged_by_telegrams_clock(api, on_duty, ahead):
    api.ahead = ahead
    api.type(DISPATCHER, "/note Old", age=120)
    api.type(DISPATCHER, "/note Fresh")
    duty = on_duty(api)
    assert wait_until(lambda: events(duty, "noted"))[0].text == "Fresh"
    assert [event.reason[:35] for event in events(duty, "refused")] == [
        "/note was not carried out: it is 12"
    ]


def test_stop_is_never_too_old_and_a_mayday_that_may_be_live_is_raised(api, on_duty, stops):
    api.type(DISPATCHER, "/mayday from yesterday", age=20 * 3600)
    api.type(DISPATCHER, "/stop@box_bot", age=20 * 3600)
    api.type(DISPATCHER, "/mayday Halsey is missing", age=600)
    duty = on_duty(api)
    assert "Halsey" in api.wait(CHIEF, "MAYDAY", seconds=20).text
    assert (len(stops), len(events(duty, "refused"))) == (1, 1)


def test_stop_and_a_mayday_are_carried_out_though_discord_takes_no_answer(discord, on_duty, stops):
    duty = on_duty(discord).connected()
    discord.chaos = lambda route: 404 if route == "defer" else None
    for name in ("test", "stop", "mayday"):
        discord.slash_unanswered(DISPATCHER, name)
    discord.wait(CHIEF, "MAYDAY", seconds=20)
    wait_until(lambda: stops)
    assert not events(duty, "proposal")
