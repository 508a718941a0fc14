"""One service's outbox: at least once, in order for each chat, and within the rate limits.

A letter is in the database before it is here, and is deleted only after the service has taken it.
A page that its chat refuses is kept for a day, and goes if that chat takes another message.
One that a later message on its subject has overtaken begins by saying so.
"""

import asyncio
import contextlib
import hashlib
import itertools
import logging
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from bot._chat.reply import Reply
from bot._chat.threads import read_clip
from bot._desk import Desk
from bot._letters import Address, Attachment, Letter, split
from bot._outbox.chat_service import (
    ChatService,
    Message,
    NextTurnError,
    RejectedError,
    UndeliverableError,
    UnreachableError,
)
from bot._outbox.lane import Item, Lane
from bot._outbox.setbacks import Setbacks
from bot._outbox.uptime import uptime
from bot._pages.notice import Priority, shortened
from engine.store import Batch, StoreError

LATE_SECONDS = 60
LONG_WAIT_SECONDS = 30
MOST_AT_ONCE = 48
MOST_UPLOADS = 4
FAILURES_TO_REPORT = 3
REJECTIONS = 3  # of something that is not a page, before it is dropped
KEPT_SECONDS = 24 * 3600
GAP_WHEN_DOWN = 0.1  # Discord bans an address for 10,000 refusals in ten minutes
MOST_LISTED = 10
OVERTAKER_LENGTH = 40  # characters of it that are quoted

logger = logging.getLogger(__name__)


class Outbox:
    """Delivers one service's letters. Use it only on its event loop, except where noted."""

    def __init__(
        self,
        service: ChatService,
        desk: Desk,
        trouble: Callable[[str], None],
        alerts_only: Callable[[], bool] = lambda: False,
        on_delivery: Callable[[float], None] = lambda _: None,
    ) -> None:
        self._service, self._desk, self._trouble = service, desk, trouble
        self._alerts_only, self._on_delivery = alerts_only, on_delivery
        self._lanes: dict[tuple[int, bool], Lane] = {}
        self._setbacks = Setbacks(desk)
        self._places = itertools.count()
        self._changed = asyncio.Event()
        self._failing: set[Address] = set()
        self._failures = 0
        self._held_until = 0.0
        self.down = False

    @property
    def name(self) -> str:
        return self._service.name

    @property
    def letters(self) -> list[Letter]:
        """The letters that are waiting or being sent, and not those that a chat has refused."""
        return [letter for letter, _ in self.waits()]

    def waits(self) -> list[tuple[Letter, float]]:
        """Those same letters, with the seconds that each has waited."""
        now, lanes = uptime(), list(self._lanes.values())
        items = [item for lane in lanes for item in (*lane.sending, *lane.waiting)]
        return [(item.letter, now - item.written_at) for item in items]

    def faults(self) -> Iterator[str]:
        """What is undelivered or held up, for /status. Any thread may call this."""
        name = self._service.name
        refused: dict[Address, list[Item]] = {}
        for lane in list(self._lanes.values()):
            for item in list(lane.aside):
                refused.setdefault(item.letter.to, []).append(item)
        for to, items in list(refused.items())[:MOST_LISTED]:
            latest = max(items, key=lambda item: item.place)
            words = shortened(latest.letter.text.partition("\n")[0], 80)
            yield f"{len(items)} undelivered to {to}: {latest.refused}. The latest: “{words}”"
        if len(refused) > MOST_LISTED:
            yield f"{len(refused) - MOST_LISTED} more {name} chats have undelivered messages."
        waits = [waited for letter, waited in self.waits() if letter.notifies]
        if waits and (self.down or max(waits) >= LATE_SECONDS):
            yield f"{len(waits)} waiting for {name}, the oldest for {_span(max(waits))}."

    def post(self, letters: Iterable[Letter]) -> None:
        for letter in letters:
            overtaken = bool(self._setbacks.overtaken_by(letter))
            self._add(Item(letter.priority, next(self._places), letter, overtaken=overtaken))

    def reply(self, to: Address, reply: Reply, *, to_a_stranger: bool = False) -> None:
        """An answer to a command. It is not stored: after a crash the sender asks again."""
        # However much a stranger sends, one answer waits for them, behind everything else.
        priority, key = (Priority.CHATTER, "stranger") if to_a_stranger else (Priority.PAGE, None)
        parts = list(split(reply.text, to.service))
        for index, part in enumerate(parts, 1):
            last, place = index == len(parts), next(self._places)
            buttons = reply.buttons if last else ()
            letter = Letter(
                f"reply-{place}", to, self._desk.clock(), priority, part, buttons, key=key
            )
            file = reply.file if last else None
            self._add(Item(Priority.AUDIO if file else priority, place, letter, file, stored=False))

    async def run(self) -> None:
        slot = 0.0
        async with asyncio.TaskGroup() as sends:
            while True:
                self._changed.clear()
                now = time.monotonic()
                gap = GAP_WHEN_DOWN if self.down else 1 / self._service.limits.per_second
                slot = max(slot, self._held_until)
                chosen, soonest = self._choose(now)
                if chosen and now >= slot:
                    chosen[1].begin(chosen[0], now)
                    sends.create_task(self._send(*chosen))
                    # A timer that fires a little late must not slow the whole run of pages.
                    slot = max(slot, now - gap / 4) + gap
                    continue
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout((slot if chosen else soonest) - now):
                        await self._changed.wait()

    def _add(self, item: Item) -> None:
        to = item.letter.to
        item.written_at = uptime() - max(self._desk.clock() - item.letter.at, 0)
        lane = self._lanes.setdefault((to.id, to.group), Lane(self._service.limits, to.group))
        self._forget(lane.add(item))
        self._changed.set()

    def _choose(self, now: float) -> tuple[tuple[Item, Lane] | None, float]:
        """The most urgent item that may go now, and failing that when to look again."""
        self._lanes = {chat: lane for chat, lane in self._lanes.items() if not lane.idle(now)}
        sending = [item for lane in self._lanes.values() for item in lane.sending]
        uploads_full = sum(item.upload for item in sending) >= MOST_UPLOADS
        alerts_only = self._alerts_only() or len(sending) >= MOST_AT_ONCE
        best, soonest = None, now + 1.0
        for lane in self._lanes.values():
            self._forget(lane.expire(now))
            item, at = lane.next(now) or (None, 0.0)
            if not item or (item.upload and uploads_full):
                continue
            if alerts_only and item.priority is not Priority.ALERT:
                continue
            if at > now:
                soonest = min(soonest, at)
            elif not best or _urgency(item) < _urgency(best[0]):
                best = item, lane
        return best, soonest

    async def _send(self, item: Item, lane: Lane) -> None:
        try:
            await self._deliver(item, lane)
        except (UndeliverableError, RejectedError) as error:
            self._refused(item, lane, error)
        except Exception as error:
            if not isinstance(error, UnreachableError | StoreError):
                logger.exception("sending to %s failed", item.letter.to)
            self._failed(item, lane, error)
        else:
            self._succeeded(item, lane)
        self._changed.set()

    async def _deliver(self, item: Item, lane: Lane) -> None:
        letter, file = item.letter, item.file
        if letter.clip:
            audio = await read_clip(partial(self._desk.clip, letter.clip))
            if audio is None:
                return  # past its retention
            file = Attachment(f"radio-{letter.clip}", audio)
        preface, quiet = self._preface(item), not letter.notifies
        message = Message(
            preface + letter.text,
            _nonce(letter),
            letter.buttons,
            file,
            quiet=quiet or not item.stored,  # whoever has just sent a command is looking
            urgent=item.kind == "alert",
            folded=letter.folded,
            alpha=letter.alpha and preface + letter.alpha,
            dire=letter.dire,
            reached=self._setbacks.reached(letter),
        )
        if quiet and letter.memo and (shown := self._desk.memos.get(letter.memo)):
            try:
                await self._service.edit(letter.to, int(shown), message)
            except RejectedError:
                self._desk.remember(letter.memo, None)  # someone deleted it; post it again
                raise NextTurnError from None
            return
        try:
            number = await self._service.send(letter.to, message)
        except RejectedError:
            if self._setbacks.reach(letter, message.reached):
                self._overtake(item, lane)
            raise
        self._overtake(item, lane)
        if letter.memo and number:
            self._desk.remember(letter.memo, str(number))

    def _preface(self, item: Item) -> str:
        letter, waited, preface = item.letter, uptime() - item.written_at, ""
        if waited >= LATE_SECONDS and letter.notifies:
            preface += f"[{_span(waited)} late] "
        if item.overtaken:
            preface += f"[Overtaken by “{self._setbacks.overtaken_by(letter)}”] "
        return preface

    def _overtake(self, item: Item, lane: Lane) -> None:
        """Note that this message has gone ahead of the earlier ones on its subject."""
        if not (first_line := item.letter.text.strip().partition("\n")[0]):
            return  # a voice note corrects nothing
        words = textwrap.shorten(first_line, OVERTAKER_LENGTH, placeholder="…")
        for passed in lane.overtake(item):
            self._setbacks.overtake(passed.letter, words)

    def _succeeded(self, item: Item, lane: Lane) -> None:
        lane.end(item, time.monotonic())
        self._forget([item])
        if not item.upload:
            self._failing.discard(item.letter.to)
            lane.reopened(item.letter.to)
        self._failures = 0
        if item.stored and item.letter.notifies:
            self._on_delivery(uptime() - item.written_at)
        if self.down:
            self.down = False
            self._trouble(f"{self._service.name} is delivering again.")
            for each in self._lanes.values():
                each.wake()

    def _refused(self, item: Item, lane: Lane, error: Exception) -> None:
        to, now, for_good = item.letter.to, time.monotonic(), isinstance(error, UndeliverableError)
        item.refusals, item.refused = item.refusals + 1, str(error)
        page = item.stored and item.letter.notifies
        if item.stored and item.refusals == 1:
            kept = " It is kept; /status lists it." if page else ""
            self._report(to, f"A message to {to} was refused: {error}.{kept}")
        if page and item.refusals == 1:
            item.kept_until = now + KEPT_SECONDS - self._setbacks.refuse(item.letter)
        if page or (not for_good and item.refusals < REJECTIONS):
            self._forget(lane.set_aside(item, now, for_good=for_good))
            return
        lane.end(item, now)
        self._forget([item])
        if item.file:
            self.reply(to, Reply(f"{item.file.name} could not be sent: {error}"))

    def _failed(self, item: Item, lane: Lane, error: Exception) -> None:
        wait = error.wait if isinstance(error, UnreachableError) else None
        self._forget(lane.retry(item, time.monotonic(), wait))
        if wait and isinstance(error, UnreachableError) and error.everyone:
            self._hold_all(wait)
        elif wait and wait > LONG_WAIT_SECONDS and item.letter.notifies:
            self._report(
                item.letter.to,
                f"{self._service.name} holds messages to {item.letter.to} for {wait:.0f} s.",
            )
        if wait is not None or item.upload:
            return
        self._failures += 1
        if lane.failures < FAILURES_TO_REPORT or self.down:
            return
        struggling = sum(other.failures > 0 for other in self._lanes.values())
        if self._failures >= FAILURES_TO_REPORT and struggling > 1:
            self.down = True
            self._trouble(f"{self._service.name} is not taking messages ({error}). They are kept.")
        else:
            self._report(item.letter.to, f"Messages to {item.letter.to} are held up: {error}")

    def _hold_all(self, wait: float) -> None:
        now = time.monotonic()
        if wait > LONG_WAIT_SECONDS and not self.down:
            self.down = True
            self._trouble(f"{self._service.name} holds all messages for {wait:.0f} s.")
        self._held_until = max(self._held_until, now + wait)

    def _report(self, to: Address, text: str) -> None:
        """Tell the dispatchers of a chat's failure, once until that chat works again.

        If the chat is their own, each report would otherwise fail and cause another.
        """
        if to not in self._failing:
            self._failing.add(to)
            self._trouble(text)

    def _forget(self, items: Iterable[Item]) -> None:
        for item in items:
            if item.stored:
                self._desk.journal.write(Batch(delivered=[item.letter.id, *item.also]), patience=0)
                self._setbacks.forget(item.letter)


def _urgency(item: Item) -> tuple[object, ...]:
    """The order in which chats are served.

    An alert with buttons goes first, so that those who can take a second MAYDAY get it before all
    the chiefs have been sent the first.
    """
    only_informs = not (item.kind == "alert" and item.letter.buttons)
    return only_informs, *item.rank


def _nonce(letter: Letter) -> str:
    return hashlib.sha256(f"{letter.at}/{letter.id}".encode()).hexdigest()[:24]


def _span(seconds: float) -> str:
    minutes = round(seconds / 60)
    return f"{minutes} min" if minutes < 120 else f"{minutes // 60} h {minutes % 60} min"
