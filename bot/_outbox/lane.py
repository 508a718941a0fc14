"""One chat's queue: its order, its rate limits and its back-off."""

import math
from bisect import bisect, insort
from collections import deque
from dataclasses import dataclass, field
from itertools import takewhile
from operator import attrgetter
from typing import Literal

from msgspec.structs import replace

from bot._letters import Address, Attachment, Letter
from bot._outbox.chat_service import Limits
from bot._pages.notice import Priority

LONGEST_BACK_OFF = 30.0
LONGEST_ASIDE = 600.0
# A refused alert is tried again this often for so many tries, and after that as a page is.
ALERT_ASIDE, ALERT_TRIES = 10.0, 60
ALERT_PATIENCE = 1.0  # the longest that one alert waits for the answer to another's message
_JOINED_LENGTH = 900  # fits either service, even with every character escaped
# A group takes only so many messages a minute. Each kind leaves room for those above it.
_SHARE_OF_A_MINUTE = {  # by priority, and whether it notifies
    (Priority.ALERT, True): 1.0,
    (Priority.PAGE, True): 0.8,
    (Priority.ALERT, False): 0.7,
    (Priority.PAGE, False): 0.65,  # such as the edit that shows Stop
}
_RANK = attrgetter("rank")

Kind = Literal["alert", "text", "edit", "upload"]


@dataclass(eq=False)
class Item:
    priority: Priority
    place: int
    letter: Letter
    file: Attachment | None = None
    stored: bool = True
    written_at: float = 0.0  # by `uptime`; the other times here are the lane's
    tried_at: float | None = None
    failed_at: float = -math.inf
    overtaken: bool = False
    also: list[str] = field(default_factory=list)  # letters that it has taken in
    refusals: int = 0
    refused: str = ""  # why, the last time
    kept_until: float = math.inf  # once it has been refused

    def take_in(self, later: "Item") -> bool:
        """Join a later line of transcript onto this one if it can be, and return whether it was.

        Sent one by one, the lines would come faster than a group may take them.
        """
        both = all(each.priority is Priority.CHATTER and each.stored for each in (self, later))
        both = both and self.letter.to == later.letter.to
        text = f"{self.letter.text}\n{later.letter.text}"
        if joined := both and len(text) <= _JOINED_LENGTH and self.tried_at is None:
            self.letter = replace(self.letter, text=text)
            self.also.append(later.letter.id)
        return joined

    @property
    def upload(self) -> bool:
        return bool(self.file or self.letter.clip)

    @property
    def kind(self) -> Kind:
        if self.upload:
            return "upload"
        if self.letter.notifies:
            return "alert" if self.priority is Priority.ALERT else "text"
        return "edit" if self.letter.memo else "text"

    def outdates(self, other: "Item") -> bool:
        """Whether this item makes an earlier one pointless, by being a newer version of it.

        An edit's key is the name of the message that it edits. So a new message with that name also
        outdates the edit, which would otherwise land on the wrong one.
        """
        ours, theirs = self.letter, other.letter
        same = theirs.key is not None and theirs.key in (ours.key, ours.name)
        return same and ours.to.topic == theirs.to.topic and self.place > other.place

    def follows(self, other: "Item") -> bool:
        """Whether it is a later word to the same reader on the same subject."""
        ours, theirs = self.letter, other.letter
        same = ours.subject and ours.subject == theirs.subject and ours.to.topic == theirs.to.topic
        return bool(same) and self.place > other.place

    @property
    def rank(self) -> tuple[Priority, bool, bool, bool, int]:
        """A fault comes after other pages, or an outage's many reports would hold up a proposal."""
        return self.priority, not self.letter.notifies, self.upload, self.letter.fault, self.place


class Lane:
    """The items that are waiting for one chat, or being sent to it. Times are monotonic."""

    def __init__(self, limits: Limits, group: bool) -> None:
        self._limits, self._group = limits, group
        self.waiting: list[Item] = []
        self.sending: list[Item] = []
        self.aside: dict[Item, float] = {}  # refused, and when each is tried again
        self._sent: deque[float] = deque(maxlen=limits.group_per_minute)
        self._told_to_wait: dict[Kind, float] = {}
        self._back_off: dict[Kind, float] = {}
        self.failures = 0

    def add(self, item: Item) -> list[Item]:
        """Queue an item, and return those that it makes pointless."""
        if self.waiting and self.waiting[-1].take_in(item):
            return []
        outdated = [other for other in (*self.waiting, *self.aside) if item.outdates(other)]
        for other in outdated:
            if self.aside.pop(other, None) is None:
                self.waiting.remove(other)
        self._queue(item)
        if item.kind == "alert":
            self.wake()
        return outdated

    def next(self, now: float = 0.0) -> tuple[Item, float] | None:
        """The item whose turn it is, and the earliest that it may go. Nothing passes an alert;
        otherwise one sort of item that must wait does not hold up another."""
        self._bring_back([item for item, at in self.aside.items() if at <= now])
        if self.waiting and self.waiting[0].kind == "alert":
            return self._next_alert()
        turns, index = [], 0
        while index < len(self.waiting):
            item = self.waiting[index]
            if self._may_pass(item):
                turns.append((item, self._earliest(item)))
            index = bisect(self.waiting, (*item.rank[:-1], math.inf), key=_RANK)
        return min(turns, key=lambda turn: max(turn[1], now), default=None)

    def _next_alert(self) -> tuple[Item, float] | None:
        """Each alert's messages go one at a time. Alerts that fail take turns, and one whose
        message hangs is passed, so that no firefighter's page is held by another's."""
        sending = [item for item in self.sending if item.kind == "alert"]
        firsts: dict[str | None, Item] = {}
        for item in (*sending, *takewhile(lambda item: item.kind == "alert", self.waiting)):
            firsts.setdefault(item.letter.subject, item)
        free = [item for item in firsts.values() if item not in sending]
        if not free:
            return None
        chosen = min(free, key=attrgetter("failed_at", "place"))
        answers_due = [(item.tried_at or 0.0) + ALERT_PATIENCE for item in sending]
        return chosen, max([self._earliest(chosen), *answers_due])

    def _earliest(self, item: Item) -> float:
        # What holds text holds its edits and audio too. Only an alert's own failure holds an alert.
        kinds: list[Kind] = ["alert"] if item.kind == "alert" else ["alert", "text", item.kind]
        times = [holds.get(k, 0.0) for holds in (self._told_to_wait, self._back_off) for k in kinds]
        if self._sent:
            times.append(self._sent[-1] + self._limits.chat_gap)
        share = _SHARE_OF_A_MINUTE.get((item.priority, item.letter.notifies), 0.5)
        allowed = int(self._limits.group_per_minute * share)
        if self._group and len(self._sent) >= allowed:
            times.append(self._sent[-allowed] + 60.5)
        return max(times)

    def _may_pass(self, item: Item) -> bool:
        """Text goes one at a time, in order, and never waits for an upload. An alert's edits
        and audio wait only for what belongs to an alert."""
        ahead = [other for other in self.sending if item.upload or not other.upload]
        if item.priority is Priority.ALERT:
            return all(other.priority is not Priority.ALERT for other in ahead)
        return not ahead

    def begin(self, item: Item, now: float) -> None:
        self.waiting.remove(item)
        self.sending.append(item)
        item.tried_at = now
        self._sent.append(now)

    def end(self, item: Item, now: float) -> None:
        self.sending.remove(item)
        self.failures = 0
        if self._sent and not item.upload:
            self._sent[-1] = now  # the service's clock started when it arrived, not when it left

    def retry(self, item: Item, now: float, wait: float | None) -> list[Item]:
        """Put a failed item back in the queue.

        If a newer one has made it pointless, it is returned in a list, for the caller to forget.
        """
        self.sending.remove(item)
        if self._sent and (wait is None or self._limits.by_route):
            self._sent.pop()  # it did not arrive, so it does not count
        if wait is None:
            self.failures, item.failed_at = self.failures + 1, now
            longest = 2.0 if item.priority is Priority.ALERT else LONGEST_BACK_OFF
            self._back_off[item.kind] = now + _doubling(self.failures, longest)
        else:
            alone = self._limits.by_route or item.kind == "alert"
            self._told_to_wait[item.kind if alone else "text"] = now + wait
        if self._outdated(item):
            return [item]
        self._queue(item)
        return []

    def set_aside(self, item: Item, now: float, *, for_good: bool) -> list[Item]:
        """Keep a refused item out of the others' way, to be tried later.

        As with `retry`, it is returned if a newer one has made it pointless.
        """
        self.end(item, now)
        if self._outdated(item):
            return [item]
        urgent = item.kind == "alert" and item.refusals < ALERT_TRIES
        wait = _doubling(item.refusals, ALERT_ASIDE if urgent else LONGEST_ASIDE)
        self.aside[item] = math.inf if for_good else now + wait
        return []

    def overtake(self, delivered: Item) -> list[Item]:
        """Mark and return the items on its subject that it has gone ahead of."""
        # An edit lands on a message that is already in its place.
        held = (item for item in (*self.waiting, *self.aside) if item.kind != "edit")
        passed = [item for item in held if delivered.follows(item)]
        for item in passed:
            item.overtaken = True
        return passed

    def reopened(self, to: Address) -> None:
        """The chat has taken a message, so what it refused may go after all."""
        given_up = [item for item, at in self.aside.items() if at == math.inf]
        self._bring_back([item for item in given_up if item.letter.to.topic == to.topic])

    def expire(self, now: float) -> list[Item]:
        """Drop and return the refused items that have been kept long enough."""
        old = [item for item in self.aside if item.kept_until < now]
        for item in old:
            del self.aside[item]
        return old

    def _bring_back(self, items: list[Item]) -> None:
        for item in items:
            if self.aside.pop(item, None) is not None:  # or it came back ahead of another
                self._queue(item)

    def _queue(self, item: Item) -> None:
        """What was refused on its subject gets another try first, so that the order is kept.

        Only one, since a message that can never go must not hold up the word that corrects it.
        """
        insort(self.waiting, item, key=_RANK)
        if not item.upload:
            self._bring_back([it for it in self.aside if item.follows(it) and not it.overtaken])

    def _outdated(self, item: Item) -> bool:
        return any(other.outdates(item) for other in self.waiting)

    def wake(self) -> None:
        """Stop sitting out a back-off."""
        self._back_off.clear()

    def idle(self, now: float) -> bool:
        """Whether the lane has nothing to send and no rate limit to remember."""
        busy = self.waiting or self.sending or self.aside
        return not busy and (not self._sent or now - self._sent[-1] > 61)


def _doubling(failures: int, longest: float) -> float:
    return min(2.0 ** min(failures - 1, 16), longest)
