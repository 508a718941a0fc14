"""Discord's limits on starting sessions and on syncing commands, with the real client."""

import time

import pytest
from discord import Client

from rig.instance import CHIEF, DISPATCHER
from rig.machine import wait_until

SESSIONS = "bot._chat_services.discord_sessions"


def told(duty):
    return wait_until(lambda: [text for text in duty.troubles if "protect the token" in text])


def test_a_restart_loop_runs_out_of_sessions_and_still_pages(discord, on_duty, monkeypatch):
    monkeypatch.setattr(f"{SESSIONS}.AT_ONCE", 3)
    duty = on_duty(discord)
    for count in (1, 2, 3):
        wait_until(lambda count=count: discord.sessions == count and discord.syncs)
        wait_until(lambda: duty.term.desk.log.memos("discord-commands"))
        duty.restart()
    assert told(duty)
    duty.type("/mayday")
    discord.wait(CHIEF, "MAYDAY")
    assert (discord.sessions, discord.syncs) == (3, 1)


def test_a_clock_that_is_set_back_costs_one_gap_at_most(discord, on_duty, monkeypatch):
    monkeypatch.setattr(f"{SESSIONS}.GAP_SECONDS", 0.1)
    duty = on_duty(discord)
    (memo,) = wait_until(lambda: discord.sessions and duty.term.desk.log.memos("discord-sessions"))
    duty.term.desk.remember(memo, str(time.time() + 365 * 86400))
    duty.restart()
    wait_until(lambda: discord.sessions == 2)


def test_discords_own_count_is_honoured_until_it_is_reset(discord, on_duty):
    discord.sessions_left, discord.sessions_reset_after = 1, 1
    assert told(on_duty(discord))
    assert discord.sessions == 0
    discord.sessions_left = 1000
    wait_until(lambda: discord.sessions)


def test_the_librarys_own_reconnections_are_counted_too(discord, on_duty, monkeypatch):
    async def without_its_five_seconds(*_, **__):
        pass

    monkeypatch.setattr(Client, "before_identify_hook", without_its_five_seconds)
    duty = on_duty(discord)
    wait_until(lambda: discord.sessions)
    discord.sessions_left = 1
    discord.end_session()
    assert told(duty)
    assert discord.sessions == 1


@pytest.mark.parametrize("fault", [429, "hang"])
def test_a_sync_that_is_held_up_does_not_keep_commands_out(discord, on_duty, fault):
    discord.retry_after, discord.faults["commands"] = 3600, [fault] * 9
    on_duty(discord)
    wait_until(lambda: discord.sessions and discord.injected[fault])
    assert discord.slash(DISPATCHER, "note", "It arrives") == "Done."
