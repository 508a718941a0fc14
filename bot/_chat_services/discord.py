"""Discord: slash commands with autocomplete, and buttons that outlive a restart."""

import asyncio
import hashlib
import io
import json
import re
import time
from collections.abc import Callable
from functools import partial
from typing import Any, Self

import aiohttp
import discord
import yarl
from discord import app_commands
from discord.gateway import DiscordWebSocket
from discord.http import Route, handle_message_parameters

from bot._chat.commands import VERBS, Chat
from bot._chat.reply import Reply
from bot._chat.suggestions import suggestions
from bot._chat.threads import carry_out
from bot._chat_services.discord_rest import Rest, translated
from bot._chat_services.discord_sessions import NoSessionError, Sessions
from bot._chat_services.staleness import may_be_carried_out
from bot._config import DiscordPeople
from bot._directory import Role, User
from bot._letters import Address, Attachment, discord_text, split
from bot._outbox.chat_service import (
    Limits,
    Message,
    NextTurnError,
    UndeliverableError,
    UnreachableError,
)
from engine.terms import Reading

OFFLINE_SECONDS = 20  # before a lost connection is reported; the library reconnects by itself
AFRESH_SECONDS = 90
SYNC_AGAIN_SECONDS = 300
ROLE_CHECK_SECONDS = 300
NO_LOOK_UPS_SECONDS = 30  # after one has failed
LOOK_UP_SECONDS, SEND_SECONDS, UPLOAD_SECONDS = 2, 10, 60
NOT_A_MEMBER = (10004, 10007, 10013)  # error codes: no such server, member or user

Interaction = discord.Interaction["Discord"]
_OFFLINE = (OSError, aiohttp.ClientError, TimeoutError, discord.DiscordException)


class Press(discord.ui.DynamicItem[discord.ui.Button[Any]], template=r"(?s)\d+:(?P<data>.+)"):
    """A button carries its own command, so no view has to be remembered."""

    def __init__(self, button: discord.ui.Button[Any], data: str) -> None:
        super().__init__(button)
        self._data = data

    @classmethod
    async def from_custom_id(
        cls, _: discord.Interaction[Any], item: discord.ui.Item[Any], match: re.Match[str], /
    ) -> Self:
        return cls(discord.ui.Button(custom_id=match[0]), match["data"])

    async def callback(self, interaction: discord.Interaction[Any]) -> None:
        client: Discord = interaction.client
        await client.answer(interaction, self._data, client.chat.press)


class Discord(discord.Client):
    name = "Discord"
    limits = Limits(per_second=45, chat_gap=0.0, group_per_minute=60, by_route=True)

    def __init__(
        self,
        token: str,
        chat: Chat,
        trouble: Callable[[str], None],
        listening: Callable[[], bool] = lambda: True,
    ) -> None:
        discord.VoiceClient.warn_nacl = discord.VoiceClient.warn_dave = False  # we join no call
        super().__init__(
            intents=discord.Intents(guilds=True),
            allowed_mentions=discord.AllowedMentions.none(),
            max_ratelimit_timeout=30,
            max_messages=None,
        )
        self.chat, self._token = chat, token
        self._trouble, self._listening = trouble, listening
        self.connected = self._rejected = self._sync_failed = False
        self.rest = Rest(token)
        self._whose = hashlib.sha256(token.encode()).hexdigest()[:12]  # each bot has its own chats
        self._sessions = Sessions(chat.desk, self._whose, self.rest, trouble)
        self._syncing: asyncio.Task[None] | None = None
        self._trusted_until: dict[int, float] = {}
        self._no_look_ups_until = 0.0
        self.tree = app_commands.CommandTree(self)
        for name in ("start", *VERBS):
            self.tree.add_command(self._slash(name))

    # Connecting

    async def setup_hook(self) -> None:
        self.add_dynamic_items(Press)  # here, because `clear` forgets it
        self._syncing = asyncio.create_task(self._sync_commands())

    async def _sync_commands(self) -> None:
        """Give Discord our slash commands if they have changed.

        Discord limits how often that may be done, so the gateway connects without waiting for it.
        """
        commands = [command.to_dict(self.tree) for command in self.tree.get_commands()]
        digest = hashlib.sha256(json.dumps(commands, sort_keys=True).encode()).hexdigest()
        desk, memo = self.chat.desk, f"discord-commands:{self._whose}"
        while desk.memos.get(memo) != digest:
            try:
                await self.tree.sync()
                desk.remember(memo, digest)
            except _OFFLINE as error:
                if not self._sync_failed:
                    why = type(error).__name__
                    self._trouble(f"Discord has not taken the slash commands yet ({why}).")
                self._sync_failed = True
                await asyncio.sleep(getattr(error, "retry_after", SYNC_AGAIN_SECONDS))

    def _stop_syncing(self) -> None:
        if self._syncing:
            self._syncing.cancel()

    async def before_identify_hook(self, shard_id: int | None, *, initial: bool = False) -> None:
        """The library calls this for every new session, those of its own reconnections too."""
        await super().before_identify_hook(shard_id, initial=initial)
        await self._sessions.take_one(just_asked=initial)

    async def on_ready(self) -> None:
        self.connected = True

    async def on_resumed(self) -> None:
        self.connected = True

    async def on_disconnect(self) -> None:
        self.connected = False

    async def serve(self) -> None:
        offline, attempt = 0, asyncio.create_task(self._connect())
        try:
            while True:
                await asyncio.sleep(1)
                if self.connected and offline >= OFFLINE_SECONDS:
                    self._trouble("Discord commands are arriving again.")
                offline = 0 if self.connected else offline + 1
                if offline == OFFLINE_SECONDS:
                    self._trouble("Discord commands are not arriving: there is no connection.")
                if attempt.done():
                    attempt.result()
                # The library's own back-off grows to a quarter of an hour.
                if attempt.done() or (offline and offline % AFRESH_SECONDS == 0):
                    attempt.cancel()
                    self.connected, attempt = False, asyncio.create_task(self._connect())
        finally:
            attempt.cancel()
            self._stop_syncing()
            await self.rest.close()

    async def _connect(self) -> None:
        """Log in, and hold the gateway for as long as it lasts. Pages need neither."""
        self._stop_syncing()
        try:
            await self.http.close()
            await self._sessions.wait_for_one()
            await self.__aenter__()  # a client that has closed itself forgets its event loop
            self.clear()
            self.http.connector = discord.utils.MISSING  # closed with the session
            await self.login(self._token)
            await self.connect()
        except discord.LoginFailure:
            if not self._rejected:
                self._trouble("Discord rejected the token.")
            self._rejected = True
            await asyncio.sleep(AFRESH_SECONDS)
        # The library raises AttributeError when it tries to resume a gateway that never opened.
        except (*_OFFLINE, NoSessionError, AttributeError):
            await asyncio.sleep(2)

    # Sending

    async def send(self, to: Address, message: Message) -> int | None:
        if not await self._still_entitled(to):
            return None
        channel = await self._channel(to)
        sent = await self._write(
            Route("POST", "/channels/{channel_id}/messages", channel_id=channel),
            message,
            nonce=message.nonce,
            flags=discord.MessageFlags(suppress_embeds=True, suppress_notifications=message.quiet),
        )
        return int(sent["id"])

    async def edit(self, to: Address, number: int, message: Message) -> None:
        path, channel = "/channels/{channel_id}/messages/{message_id}", await self._channel(to)
        await self._write(Route("PATCH", path, channel_id=channel, message_id=number), message)

    async def _write(self, route: Route, message: Message, **fields: Any) -> Any:
        self.rest.check(route, urgent=message.urgent or route.method == "PATCH")
        fields |= {"view": None} | self._extras(message.buttons, message.file)
        head, end, last = discord_text(message.text).rpartition("\n")
        small_print = "-# " if message.folded else ""  # Discord cannot fold
        text = f"{head}{end}{small_print}{last}"
        with handle_message_parameters(
            text or None, allowed_mentions=self.allowed_mentions, **fields
        ) as it:
            if message.file:
                return await self._request(route, UPLOAD_SECONDS, form=it.multipart)
            return await self._request(route, SEND_SECONDS, json=it.payload)

    async def _request(self, route: Route, seconds: float, **body: Any) -> Any:
        with translated():
            async with asyncio.timeout(seconds):
                return await self.rest.request(route, **body)

    async def _channel(self, to: Address) -> int:
        if to.group:
            return to.id
        desk, memo = self.chat.desk, f"discord-direct:{self._whose}:{to.id}"
        if memo in desk.memos:
            return int(desk.memos[memo])
        self.rest.check(route := Route("POST", "/users/@me/channels"), urgent=True)
        opened = await self._request(route, SEND_SECONDS, json={"recipient_id": to.id})
        desk.remember(memo, str(opened["id"]))
        raise NextTurnError

    async def _still_entitled(self, to: Address) -> bool:
        """Whether a subscriber still has the role that lets them be paged.

        If Discord does not say, the page is sent.
        """
        now = time.monotonic()
        if not to.guild or now < max(self._trusted_until.get(to.id, 0.0), self._no_look_ups_until):
            return True
        roles = await self._roles(to.guild, to.id)
        if roles is None:
            self._no_look_ups_until = time.monotonic() + NO_LOOK_UPS_SECONDS
        elif self.chat.desk.directory.user("discord", to.id, "", roles).role is Role.STRANGER:
            return False
        else:
            self._trusted_until[to.id] = now + ROLE_CHECK_SECONDS
        raise NextTurnError

    async def _roles(self, guild: int, person: int) -> list[int] | None:
        """A person's roles on a server, or None if Discord does not say."""
        path = "/guilds/{guild_id}/members/{user_id}"
        route = Route("GET", path, guild_id=guild, user_id=person)
        try:
            self.rest.check(route, urgent=True)
            return list(map(int, (await self._request(route, LOOK_UP_SECONDS))["roles"]))
        except (UnreachableError, UndeliverableError) as error:
            return [] if getattr(error.__cause__, "code", None) in NOT_A_MEMBER else None

    def _extras(self, buttons: tuple[Reading, ...], file: Attachment | None) -> dict[str, Any]:
        extras: dict[str, Any] = {}
        if file:
            extras["file"] = discord.File(io.BytesIO(file.content), file.name)
        if buttons:
            extras["view"] = view = discord.ui.View(timeout=None)
            for place, reading in enumerate(buttons[:25]):
                data = self.chat.button(reading.command)
                decisive = reading.command.startswith(("/confirm", "/ack"))
                style = discord.ButtonStyle.danger if decisive else discord.ButtonStyle.secondary
                label, key = reading.label[:80], f"{place}:{data}"
                view.add_item(
                    Press(discord.ui.Button(label=label, custom_id=key, style=style), data)
                )
        return extras

    # Receiving

    def _slash(self, name: str) -> app_commands.Command[Any, ..., None]:
        verb = VERBS.get(name, VERBS["help"])

        async def bare(interaction: Interaction) -> None:
            await self.answer(interaction, f"/{name}", self.chat.handle)

        async def suggest(interaction: Interaction, typed: str) -> list[app_commands.Choice[str]]:
            user = await self._user(interaction)
            allowed = user.role >= verb.role and self._listening()
            found = suggestions(self.chat.desk, name, typed) if allowed else []
            return [app_commands.Choice(name=words, value=words) for words in found]

        @app_commands.describe(words=verb.usage or "-")
        @app_commands.autocomplete(words=suggest)
        async def worded(interaction: Interaction, words: str = "") -> None:
            await self.answer(interaction, f"/{name} {words}", self.chat.handle)

        callback: Any = worded if verb.usage else bare
        return app_commands.Command(name=name, description=verb.job, callback=callback)

    async def answer(
        self, interaction: Interaction, line: str, act: Callable[[User, str], Reply]
    ) -> None:
        if not self._listening():
            return
        # Discord allows three seconds. A stale interaction fails here, and so does nothing,
        # unless it is a command that must not depend on Discord's taking our answer.
        deferring = asyncio.create_task(interaction.response.defer(ephemeral=True, thinking=True))
        if not may_be_carried_out(line, age=None):
            await deferring
        reply = await carry_out(line, partial(act, await self._user(interaction), line))
        await deferring
        *first, last = split(reply.text, "discord")
        for part in first:
            await interaction.followup.send(discord_text(part), ephemeral=True)
        extras = self._extras(reply.buttons, reply.file)
        await interaction.followup.send(discord_text(last), ephemeral=True, **extras)

    async def _user(self, interaction: Interaction) -> User:
        person, directory = interaction.user, self.chat.desk.directory
        granting = directory.services["discord"].roles
        guild = next((g for g in self.guilds if any(map(g.get_role, granting))), None)
        roles: list[int] = []
        if isinstance(person, discord.Member) and guild and person.guild.id == guild.id:
            roles = [role.id for role in person.roles]
        elif guild:
            # A direct message carries no roles, so ask for them now.
            roles = await self._roles(guild.id, person.id) or []
        return directory.user(
            "discord", person.id, person.display_name, roles, guild.id if guild else None
        )


def point_at(people: DiscordPeople) -> None:
    """Use the configured addresses in place of Discord's. discord.py keeps them on its classes."""
    if people.api_url:
        Route.BASE = people.api_url.rstrip("/")
    if people.gateway_url:
        DiscordWebSocket.DEFAULT_GATEWAY = yarl.URL(people.gateway_url)


async def whose(people: DiscordPeople, token: str) -> str:
    """Who the token belongs to, for the doctor."""
    point_at(people)
    http = discord.http.HTTPClient(asyncio.get_running_loop())
    try:
        return (await asyncio.wait_for(http.static_login(token), 10))["username"]
    except _OFFLINE as error:
        rejected = isinstance(error, discord.LoginFailure)
        raise UnreachableError("the token was rejected" if rejected else str(error)) from None
    finally:
        await http.close()
