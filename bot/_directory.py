"""Who may do what, and who gets which message."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from typing import cast

import msgspec
from msgspec.structs import replace

from bot._config import Notify, People, ServiceName
from bot._letters import Address, Letter, split
from bot._pages.buttons import of_departments
from bot._pages.notice import Notice, Priority
from engine.terms import Reading, Value


class Role(IntEnum):
    STRANGER = 0
    CHIEF = 1
    DISPATCHER = 2


@dataclass(frozen=True)
class User:
    name: str
    role: Role
    address: Address | None = None  # None at the console and in scripts
    departments: frozenset[str] = frozenset()  # whom they may answer for, in lower case
    escalation: bool = False  # on that list

    @property
    def label(self) -> str:
        """A display name is whatever its owner likes, so the log keeps the ID too."""
        return f"{self.name} ({self.address})" if self.address else self.name


class Subscription(Value, frozen=True):
    address: Address
    from_level: int | None = 1  # None: opted out of all but alerts
    department: str | None = None


def subscription_key(address: Address) -> str:
    return f"subscription:{address.service}:{address.id}"


@dataclass(frozen=True)
class Directory:
    services: Mapping[ServiceName, People] = field(default_factory=dict)
    notify: Sequence[Notify] = ()

    def user(
        self,
        service: ServiceName,
        number: int,
        name: str,
        roles: Iterable[int] = (),
        guild: int | None = None,
    ) -> User:
        """Denied by default. `roles` are the Discord roles that the person holds right now."""
        people = self.services[service]
        listed = number in people.everyone
        held = [people.roles[role] for role in roles if role in people.roles]
        role = Role.CHIEF if listed or held else Role.STRANGER
        if number in people.dispatchers or any(held):
            role = Role.DISPATCHER
        name = " ".join(name.encode(errors="replace").decode().split())[:64] or str(number)
        address = Address(service, number, guild=None if listed else guild)
        return User(name, role, address, _departments(people, number), number in people.escalation)

    def dispatch_chats(self, service: ServiceName, *, everywhere: bool = False) -> list[Address]:
        people = self.services[service]
        shared = _group(service, people.dispatch_chat, people.dispatch_topic)
        own = [Address(service, number) for number in people.dispatchers]
        return shared + own if everywhere or not shared else shared

    def subscription(self, address: Address, memos: Mapping[str, str]) -> Subscription:
        people = self.services[cast(ServiceName, address.service)]
        listed = next((d for d, ids in people.departments.items() if address.id in ids), None)
        if stored := memos.get(subscription_key(address)):
            chosen = msgspec.json.decode(stored, type=Subscription)
            return Subscription(address, chosen.from_level, chosen.department or listed)
        return Subscription(address, 1 if address.id in people.all_chiefs else None, listed)

    def address(
        self, notices: Sequence[Notice], memos: Mapping[str, str], seq: int, now: float
    ) -> list[Letter]:
        letters: list[Letter] = []
        # Dispatchers first: they act on a page, and there may be two hundred chiefs.
        for notice in sorted(notices, key=lambda notice: notice.to != "dispatchers"):
            blank = partial(Letter, "", at=now, priority=notice.priority)
            blank = partial(blank, alert=notice.alert, alarm=notice.alarm, fault=notice.fault)
            for to, theirs in self._copies(notice, memos):
                letters += _letters(theirs, blank(to))
            for variable in self._variables(notice):
                to = Address("notify", 0, variable=variable)
                letter = blank(to, text=notice.text, key=notice.key)
                letters.append(replace(letter, alpha=notice.alpha, dire=notice.dire))
        return [replace(each, id=f"{seq:012}-{index:05}") for index, each in enumerate(letters)]

    def _copies(self, notice: Notice, memos: Mapping[str, str]) -> Iterator[tuple[Address, Notice]]:
        alert = notice.priority is Priority.ALERT
        for service, people in self.services.items():
            chats = {
                "transcript": _group(service, people.transcript_chat, people.transcript_topic),
                "dispatchers": self.dispatch_chats(service, everywhere=alert),
                "chiefs": _group(service, people.chiefs_chat, people.chiefs_topic),
            }
            # Where no chief has a department, nobody in the chiefs' group could answer.
            useless = notice.to == "chiefs" and not people.departments
            shared = dataclasses.replace(notice, buttons=()) if useless else notice
            yield from ((to, shared) for to in chats[notice.to] if notice.only_for is None)
            for chief in self._chiefs(service, memos, notice) if notice.to == "chiefs" else ():
                text = notice.text + _own_line(notice, chief.department)
                if notice.only_for:
                    theirs = sorted(_whose_chief(chief, people) & notice.only_for.keys())
                    text = "\n\n".join(notice.only_for[name] for name in theirs)
                buttons = _own_buttons(notice, people, chief.address.id)
                yield chief.address, dataclasses.replace(notice, text=text, buttons=buttons)

    def _variables(self, notice: Notice) -> list[str]:
        """The [[notify]] addresses that take it. They have no edits, audio or buttons."""
        alert = notice.priority is Priority.ALERT
        if notice.chat_only or notice.only_for or notice.edits:
            return []
        if not (notice.text and (alert or notice.notifies)):
            return []

        def takes(entry: Notify) -> bool:
            if entry.to != notice.to and not (entry.to == "escalation" and notice.escalate):
                return False
            reached = notice.level is None or notice.level >= entry.from_level
            return alert or notice.outage or (reached and not entry.alerts_only)

        found = dict.fromkeys(entry.url_env for entry in self.notify if takes(entry))
        # As in chat, a dispatcher has a copy of an alert already.
        dispatchers = {entry.url_env for entry in self.notify if entry.to == "dispatchers"}
        return [it for it in found if not (alert and notice.to == "chiefs" and it in dispatchers)]

    def _chiefs(
        self, service: ServiceName, memos: Mapping[str, str], notice: Notice
    ) -> Iterator[Subscription]:
        people, alert = self.services[service], notice.priority is Priority.ALERT
        listed = [*(people.escalation if notice.escalate else ()), *people.all_chiefs]
        addresses = {number: Address(service, number) for number in listed}
        for key, stored in list(memos.items()):
            if key.startswith(f"subscription:{service}:"):
                address = msgspec.json.decode(stored, type=Subscription).address
                # A subscription ends with the grant that allowed it.
                if address.id in people.everyone or address.guild:
                    addresses.setdefault(address.id, address)
        for address in addresses.values():
            chief = self.subscription(address, memos)
            own = _whose_chief(chief, people) & {*notice.also_for, *(notice.only_for or ())}
            reached = not notice.only_for and (chief.from_level or 0) <= (notice.level or 1)
            wanted = chief.from_level and (own or reached)
            # An alert goes to everyone, and a dispatcher already has a copy with buttons.
            if address.id not in people.dispatchers if alert else wanted:
                yield chief


def _letters(notice: Notice, blank: Letter) -> Iterator[Letter]:
    """The text in as many parts as the service needs, and then the audio."""
    parts = list(split(notice.text, blank.to.service))
    for index, part in enumerate(parts):
        suffix = f"+{index}" if index else ""
        key, name = (each and each + suffix for each in (notice.key, notice.name))
        letter = replace(blank, text=part, key=key, name=name, quiet=notice.quiet)
        last = index == len(parts) - 1
        yield replace(letter, buttons=notice.buttons, folded=notice.folded) if last else letter
    if notice.clip:
        yield replace(blank, priority=Priority.AUDIO if parts else blank.priority, clip=notice.clip)


def _group(service: ServiceName, chat: int | None, topic: int | None) -> list[Address]:
    return [Address(service, chat, group=True, topic=topic)] if chat else []


def _departments(people: People, number: int) -> frozenset[str]:
    """By the configuration alone: anyone may /subscribe to any department's news."""
    return frozenset(name.casefold() for name, ids in people.departments.items() if number in ids)


def _whose_chief(chief: Subscription, people: People) -> frozenset[str]:
    followed = {chief.department.casefold()} if chief.department else set()
    return _departments(people, chief.address.id) | followed


def _own_buttons(notice: Notice, people: People, number: int) -> tuple[Reading, ...]:
    if notice.ack and number in people.escalation:
        return (notice.ack,)
    return of_departments(notice.answers or {}, _departments(people, number))


def _own_line(notice: Notice, department: str | None) -> str:
    if notice.due is None or not department:
        return ""
    due = {name.casefold(): kinds for name, kinds in notice.due.items()}.get(department.casefold())
    return f"\n{department} IS DUE: {due}" if due else f"\n{department} is not due."
