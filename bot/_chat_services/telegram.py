"""Telegram, by long polling.

The polling loop is our own because python-telegram-bot's only logs a conflict, and gives up when
it starts offline.
"""

import asyncio
import contextlib
import re
import time
from collections.abc import Callable
from functools import partial

import telegram
from telegram import error as failure

from bot._chat.commands import VERBS, Chat
from bot._chat.reply import Reply
from bot._chat.threads import carry_out, is_slow
from bot._chat_services.staleness import STALE_SECONDS, may_be_carried_out
from bot._chat_services.telegram_errors import cause, translated
from bot._chat_services.telegram_http import Request, TheirClock
from bot._config import People
from bot._directory import Role, User
from bot._letters import Address, utf16_length
from bot._outbox.chat_service import Limits, Message
from bot._outbox.outbox import MOST_AT_ONCE

API = "https://api.telegram.org"
ANONYMOUS_ADMIN = 1087968824
GENERAL_TOPIC = 1  # its links show this number, but the API wants none
POLL_SECONDS = 20
CAPTION_LENGTH = 1000
BATCH = 100  # updates in one answer


class Telegram:
    name = "Telegram"
    limits = Limits(per_second=28.5, chat_gap=1.02, group_per_minute=20)

    def __init__(
        self,
        people: People,
        token: str,
        chat: Chat,
        trouble: Callable[[str], None],
        listening: Callable[[], bool] = lambda: True,
    ) -> None:
        self._chat, self._trouble, self._listening, self._token = chat, trouble, listening, token
        self.reply: Callable[..., None] = lambda *_, **__: None  # the outbox's, once there is one
        self.connected = False
        self._their_clock = TheirClock()
        self._requests = (
            Request(connection_pool_size=MOST_AT_ONCE * 2, read_timeout=10, pool_timeout=10),
            Request(clock=self._their_clock),
        )
        base = _base(people)
        self.bot = telegram.Bot(
            token, base, request=self._requests[0], get_updates_request=self._requests[1]
        )
        self._memo = f"telegram-update:{token.partition(':')[0]}"
        self._voices: dict[str, str] = {}
        self._username = ""

    # Sending

    async def send(self, to: Address, message: Message) -> int:
        moved = f"telegram-moved:{to.id}"
        with translated(self._token, to):
            try:
                return await self._send(self._chat_id(to), to.topic, message)
            except failure.ChatMigrated as error:
                self._chat.desk.remember(moved, str(error.new_chat_id))
                self._trouble(f"{to} is now {error.new_chat_id}; change it in the configuration.")
                return await self._send(error.new_chat_id, to.topic, message)

    async def edit(self, to: Address, number: int, message: Message) -> None:
        with translated(self._token, to):
            try:
                await self.bot.edit_message_text(
                    message.text,
                    self._chat_id(to),
                    number,
                    entities=_entities(message),
                    reply_markup=self._keyboard(message),
                    disable_web_page_preview=True,
                )
            except failure.BadRequest as error:
                if "not modified" not in error.message:
                    raise

    def _chat_id(self, to: Address) -> int:
        return int(self._chat.desk.memos.get(f"telegram-moved:{to.id}", to.id))

    async def _send(self, chat: int, topic: int | None, message: Message) -> int:
        text, file, quiet = message.text, message.file, message.quiet
        topic = None if topic == GENERAL_TOPIC else topic
        if file and file.is_voice:
            # Uploaded once, however many chiefs hear it.
            voice = self._voices.get(file.name) or file.content
            sent = await self.bot.send_voice(
                chat,
                voice,
                caption=text or None,
                filename=file.name,
                disable_notification=quiet,
                message_thread_id=topic,
            )
            self._voices = {file.name: sent.voice.file_id} if sent.voice else {}
        elif file:
            caption = text[: CAPTION_LENGTH // 2]
            sent = await self.bot.send_document(
                chat,
                file.content,
                caption,
                filename=file.name,
                caption_entities=_inert(caption),
                disable_notification=quiet,
                message_thread_id=topic,
            )
        else:
            sent = await self.bot.send_message(
                chat,
                text,
                entities=_entities(message),
                reply_markup=self._keyboard(message),
                disable_notification=quiet,
                message_thread_id=topic,
                disable_web_page_preview=True,
            )
        self._their_clock.read(sent.date)
        return sent.message_id

    def _keyboard(self, message: Message) -> telegram.InlineKeyboardMarkup | None:
        keys = [
            telegram.InlineKeyboardButton(b.label, callback_data=self._chat.button(b.command))
            for b in message.buttons
        ]
        rows = [keys[at : at + 2] for at in range(0, len(keys), 2)]
        return telegram.InlineKeyboardMarkup(rows) if rows else None

    async def close(self) -> None:
        for request in self._requests:
            await request.shutdown()

    # Receiving

    async def serve(self) -> None:
        failures, polled_at = 0, 0.0
        async with asyncio.TaskGroup() as tasks:
            while True:
                if not self._listening():
                    await asyncio.sleep(0.2)
                    continue
                backlog = not polled_at or time.monotonic() - polled_at > STALE_SECONDS
                try:
                    more = await self._poll(tasks, backlog)
                except failure.TelegramError as error:
                    failures, self.connected = failures + 1, False
                    if failures == 3:
                        self._trouble(
                            f"Telegram commands are not arriving: {cause(error, self._token)}."
                        )
                    await asyncio.sleep(min(failures, 10))
                    continue
                if failures >= 3:
                    self._trouble("Telegram commands are arriving again.")
                failures, self.connected = 0, True
                polled_at = 0.0 if backlog and more else time.monotonic()

    async def _poll(self, tasks: asyncio.TaskGroup, backlog: bool) -> bool:
        """Fetch and handle one batch of updates. Returns whether more may be waiting."""
        if not self._username:
            username = (await self.bot.get_me()).username or "-"
            with contextlib.suppress(failure.TelegramError):  # the menu is only a convenience
                await self.bot.set_my_commands([(name, verb.job) for name, verb in VERBS.items()])
            self._username = username
        desk = self._chat.desk
        last = desk.memos.get(self._memo)
        updates = await self.bot.get_updates(
            offset=int(last) + 1 if last else None,
            timeout=0 if backlog else POLL_SECONDS,
            allowed_updates=["message", "edited_message", "callback_query"],
        )
        if last and not updates:
            desk.remember(self._memo, None)  # confirmed; after a quiet week the IDs start afresh
        for update in updates if self._listening() else ():
            # Saved ahead of the command's own events, so that a restart cannot run it twice.
            desk.remember(self._memo, str(update.update_id))
            query, message = update.callback_query, update.effective_message
            work = self._pressed(query, backlog, tasks) if query else self._typed(update)
            if is_slow((query.data if query else message and message.text) or ""):
                tasks.create_task(work)
            else:
                await work
        return len(updates) >= BATCH

    async def _typed(self, update: telegram.Update) -> None:
        message = update.effective_message
        if not (message and message.from_user and message.text):
            return
        command, _, bot = (
            message.text.split()[0].partition("@") if message.text.strip() else ("",) * 3
        )
        for_us = command.startswith("/") and bot.lower() in ("", self._username.lower())
        if not for_us and message.chat.type != "private":
            return
        user = self._user(message.from_user)
        if message.sender_chat or message.from_user.id == ANONYMOUS_ADMIN:
            user = User("an anonymous administrator", Role.STRANGER)
        suspect = _suspect(update, message, self._their_clock.age(message.date))
        reply = await carry_out(
            message.text, partial(self._chat.handle, user, message.text, suspect)
        )
        to = _where(message)
        if command.startswith("/start") and to.group:
            topic = f", and this topic's is {to.topic}" if to.topic else ""
            reply = Reply(f"{reply.text}\nThis chat's ID is {to.id}{topic}.")
        self._answer(to, user, reply)

    async def _pressed(
        self, query: telegram.CallbackQuery, backlog: bool, tasks: asyncio.TaskGroup
    ) -> None:
        user = self._user(query.from_user)
        # A press has no date, so one that was waiting for us may be a day old.
        stale = backlog and not may_be_carried_out(query.data or "", age=None)
        suspect = "it was pressed while the bot was offline" if stale else None
        reply = await carry_out(
            query.data or "", partial(self._chat.press, user, query.data or "", suspect)
        )
        brief = len(reply.text) <= 90 and not (reply.buttons or reply.file or backlog)
        tasks.create_task(self._toast(query, reply.text if brief else None, reply.refused))
        if query.message and not brief:
            self._answer(_where(query.message), user, reply)

    async def _toast(self, query: telegram.CallbackQuery, text: str | None, refused: bool) -> None:
        with contextlib.suppress(failure.TelegramError):
            await self.bot.answer_callback_query(query.id, text, show_alert=bool(text and refused))

    def _user(self, sender: telegram.User) -> User:
        return self._chat.desk.directory.user("telegram", sender.id, sender.full_name)

    def _answer(self, to: Address, user: User, reply: Reply) -> None:
        if not (reply.paged and to in self._chat.desk.directory.dispatch_chats("telegram")):
            self.reply(to, reply, to_a_stranger=user.role is Role.STRANGER)


async def whose(people: People, token: str) -> str:
    """Who the token belongs to, for the doctor."""
    with translated(token):
        async with telegram.Bot(token, _base(people), request=Request()) as bot:
            return bot.name


async def privacy_warning(people: People, token: str) -> str | None:
    """For the doctor: whether a command typed in the dispatchers' group may never arrive."""
    if not people.dispatch_chat:
        return None
    with translated(token, Address("telegram", people.dispatch_chat, group=True)):
        async with telegram.Bot(token, _base(people), request=Request()) as bot:
            member = await bot.get_chat_member(people.dispatch_chat, bot.id)
            if bot.bot.can_read_all_group_messages or member.status == member.ADMINISTRATOR:
                return None
            return (
                "in privacy mode a bare /stop or /ack in the dispatchers' group may never arrive; "
                "make the bot an administrator there, or turn the mode off with @BotFather's "
                "/setprivacy and add the bot to the group again"
            )


def _where(message: telegram.MaybeInaccessibleMessage) -> Address:
    # Outside a forum, replies have a thread ID too, which cannot be written to.
    topic = (
        isinstance(message, telegram.Message)
        and message.is_topic_message
        and message.message_thread_id
    )
    return Address("telegram", message.chat.id, message.chat.type != "private", topic=topic or None)


def _base(people: People) -> str:
    return f"{(people.api_url or API).rstrip('/').removesuffix('/bot')}/bot"


def _suspect(update: telegram.Update, message: telegram.Message, age: float) -> str | None:
    if update.edited_message:
        return "it was edited"
    if message.forward_origin:
        return "it was forwarded"
    return None if may_be_carried_out(message.text or "", age) else f"it is {age:.0f} s old"


def _entities(message: Message) -> list[telegram.MessageEntity]:
    head, end, last = message.text.rpartition("\n")
    fold = telegram.MessageEntity(
        "expandable_blockquote", utf16_length(head + end), utf16_length(last)
    )
    return [fold, *_inert(message.text)] if message.folded else _inert(message.text)


def _inert(text: str) -> list[telegram.MessageEntity]:
    """Even in plain text Telegram pings an @name, unless it is marked as code."""
    return [
        telegram.MessageEntity("code", utf16_length(text[: found.start()]), utf16_length(found[0]))
        for found in re.finditer(r"@\w+", text)
    ]
