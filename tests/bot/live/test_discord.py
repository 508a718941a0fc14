"""The real client under simcord, over the same centre that the service wires."""

import asyncio
import contextlib
import re
import time

import pytest
import simcord
from discord import File
from msgspec.structs import replace

from bot._chat_services.discord import Discord
from bot._config import DiscordPeople
from bot._directory import Directory
from bot._outbox.outbox import Outbox
from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION
from rig import discord_api
from rig.audio import spoken
from rig.instance import CHIEF, DISPATCHER, REQUEST, TONEOUT, configure

WORDS = TONEOUT.removeprefix("/toneout ")


class World:
    def __init__(self, dispatch):
        self.dispatch, self.troubles = dispatch, []
        self.people = DiscordPeople()
        self.client = self.new_client()
        self.outbox = Outbox(self.client, dispatch.desk, self.troubles.append)
        loop = asyncio.get_running_loop()
        dispatch.desk.watchers.insert(
            0, lambda o: loop.call_soon_threadsafe(self.outbox.post, o.letters)
        )

    def new_client(self):
        client = Discord("token", self.dispatch.player.center.chat, self.troubles.append)

        def request(route, form=None, **body):
            files = [File(part["value"], part["filename"]) for part in (form or [])[1:]]
            return client.http.request(route, form=form, files=files, **body)

        client.rest.request = request  # simcord has no socket, and stands in for `http`
        return client

    def furnish(self, env):
        self.env, guild = env, env.create_guild()
        self.room, self.guild = guild.create_text_channel("dispatch"), guild
        roles = guild.create_role("Dispatch"), guild.create_role("Chiefs")
        self.dispatcher = guild.add_member(env.create_user("Dana"), roles=[roles[0]])
        self.chief_user = env.create_user("Chris")
        self.chief = guild.add_member(self.chief_user, roles=[roles[1]])
        self.stranger = guild.add_member(env.create_user("Sam"))
        people = replace(
            self.people,
            dispatch_chat=self.room.id,
            dispatcher_roles=(roles[0].id,),
            chief_roles=(roles[1].id,),
        )
        self.dispatch.desk.directory = Directory({"discord": people})

    async def delivered(self):
        for _ in range(6000):
            await asyncio.sleep(0.01)
            if not self.outbox.letters:
                return await self.env.settle()
        pytest.fail(f"still waiting: {self.outbox.letters} {self.troubles}")

    async def hears(self, words):
        self.dispatch.player.play(iter([spoken(words)]))
        self.dispatch.player.play_out()
        await self.delivered()

    async def slash(self, who, name, words=None):
        result = await who.slash(self.room, name, **({"words": words} if words else {}))
        await self.delivered()
        return result.followups[-1] if result.followups else result.response

    async def click(self, who, words, label):
        message = [m for m in self.room.history() if words in m.content][-1]
        result = await who.click(message, label=label)
        await self.delivered()
        return result.followups[-1] if result.followups else result.response

    def direct(self):
        return self.chief_user.dm_channel.history()


@pytest.fixture
async def world(center):
    made = World(center(binder=load_binder(SAMPLE_DIVISION), origin=time.time()))
    worker = asyncio.create_task(made.outbox.run())
    # Not simcord.run: pytest-asyncio leaves a fixture from another context than it entered in.
    env = simcord.Env(made.client)
    await env.start()
    made.furnish(env)
    await env.settle()
    yield made
    await env.shutdown()
    env.raise_errors()
    worker.cancel()
    with contextlib.suppress(asyncio.CancelledError):
        await worker


@pytest.mark.usefixtures("default_whisper")
async def test_a_whole_incident_from_radio_audio_to_the_strike_out(world):
    await world.slash(world.chief, "subscribe", "Fairview")
    await world.hears(REQUEST)
    await world.click(world.dispatcher, "Proposal 1", "Confirm tone-out")
    page, voice = world.direct()
    assert page.content.startswith("BOX ALARM Millbrook Box 21")
    assert page.content.endswith("Fairview IS DUE: Truck")
    assert voice.attachments[0].filename.endswith(".ogg")

    await world.hears("Division 4, Ashford engine responding.")
    (board,) = [m for m in world.room.history() if "1 BOX ALARM" in m.content]
    assert "RESPONDING: Ashford Engine" in board.content

    await world.hears("Mayday, mayday, mayday. Firefighter trapped on the second floor.")
    await world.click(world.dispatcher, "accountability", "Acknowledge")
    assert "Dana has taken the MAYDAY" in world.direct()[-1].content

    await world.hears("Division 4, Millbrook Command, strike out box 21.")
    await world.click(world.dispatcher, "strike-out:", "Confirm strike-out")
    assert any("STRUCK OUT" in message.content for message in world.direct())
    assert len(world.dispatch.events.named("transmit")) == 2
    assert world.troubles == []


async def test_each_press_checks_the_pressers_role_and_outlives_a_restart(world):
    await world.slash(world.dispatcher, "toneout", WORDS)
    await world.env.restart_bot(world.new_client())
    world.outbox._service = world.env.bot
    for who in (world.stranger, world.chief):
        assert (await world.click(who, "Proposal 1", "Confirm tone-out")).ephemeral
    assert len(world.dispatch.events.named("refused")) == 2
    (proposal,) = world.room.history()
    world.outbox._alerts_only = lambda: True  # holds the edit that takes the button away
    for _ in range(2):
        await world.dispatcher.click(proposal, label="Confirm tone-out")
    assert world.dispatch.events.one("transmit")
    assert len(world.dispatch.events.named("refused")) == 3


async def test_a_newcomer_learns_their_id_and_nothing_else(world):
    await world.slash(world.dispatcher, "toneout", WORDS)
    assert (await world.slash(world.stranger, "start")).content.endswith(str(world.stranger.id))
    assert "Millbrook" not in (await world.slash(world.stranger, "status")).content
    assert await world.stranger.autocomplete(world.room, "toneout", "words", "mill") == []


async def test_commands_autocomplete_from_the_cards_and_the_board(world):
    async def offered(command, typed):
        choices = await world.dispatcher.autocomplete(world.room, command, "words", typed)
        return [choice["value"] for choice in choices]

    assert "Millbrook box 21" in await offered("toneout", "mill")
    await world.slash(world.dispatcher, "toneout", WORDS)
    await world.slash(world.dispatcher, "confirm")
    assert await offered("unit", "fair unav") == ["Fairview truck unavailable"]


async def test_hostile_text_stays_text_and_pings_nobody(world):
    place = f"@everyone <@{world.chief.id}> **9** ||Elm|| [x](http://127.0.0.1/) `" + "_" * 100
    await world.slash(world.dispatcher, "toneout", f"Millbrook box 21 at {place}")
    await world.slash(world.dispatcher, "confirm")
    await world.slash(world.dispatcher, "say", "*" * 590 + " over")
    messages = world.room.history()
    assert not any(m.mention_everyone or m.mentions or m.role_mentions for m in messages)
    shown = [re.sub(r"\\(.)", r"\1", message.content) for message in messages]
    assert any(place in text for text in shown)
    assert not re.search(r"[*_|`\[<@]", re.sub(r"\\.", "", "".join(m.content for m in messages)))


async def test_a_subscriber_who_has_left_gets_no_more_pages(world):
    await world.slash(world.chief, "subscribe")
    world.guild.remove_member(world.chief)
    await world.slash(world.dispatcher, "toneout", WORDS)
    await world.slash(world.dispatcher, "confirm")
    assert world.direct() == []


async def test_a_refusal_to_open_direct_messages_so_fast_is_retried(world):
    world.env.inject_error("POST", "/users/@me/channels", status=400, code=40003)
    await world.slash(world.chief, "subscribe")
    await world.slash(world.dispatcher, "toneout", WORDS)
    await world.slash(world.dispatcher, "confirm")
    assert world.direct()[0].content.startswith("BOX ALARM")


async def test_a_server_error_is_retried(world):
    world.env.inject_error("POST", "/channels/*/messages", status=503)
    await world.slash(world.dispatcher, "toneout", WORDS)
    assert len([m for m in world.room.history() if "Proposal 1" in m.content]) == 1


def test_discord_being_down_delays_no_telegram_page_and_it_catches_up(tmp_path, api, run):
    discord = discord_api.DiscordApi()
    config = configure(tmp_path, api, discord=discord.settings | {"chiefs": [5, 6]})
    bot = run(config, "--console", env=discord_api.ENV)
    bot.type(TONEOUT, "/confirm")
    api.wait(CHIEF, "BOX ALARM")
    api.wait(DISPATCHER, "Discord is not taking messages")
    assert "2 waiting for Discord" in bot.type("/status")
    with discord:
        api.wait(DISPATCHER, "Discord is delivering again")
        assert all(discord.wait(chief, "BOX ALARM") for chief in (5, 6))
    assert discord.violations == []
