"""Commands that buttons and forms send. Their arguments are exact, and not read as traffic."""

import re
from typing import Annotated

import msgspec

from bot._chat.reply import ForbiddenError, RefusedError, Reply
from bot._desk import Desk
from bot._directory import User
from bot._pages import buttons
from cards.model import Apparatus, Destination
from engine import commands as cmd
from engine.terms import Assignment, Details, Rig, Which

_Field = Annotated[str, msgspec.Meta(max_length=200)] | None
_ANSWER = re.compile(
    rf"#([0-9]{{1,9}}) (responding|pass) (.+?)\|({'|'.join(Apparatus)})\|([0-9]{{1,4}})"
    rf"\|({'|'.join(Destination)})\|(.*)"
)


class _Form(msgspec.Struct, forbid_unknown_fields=True):
    nature: _Field = None
    location: _Field = None
    staging: _Field = None
    talk_group: _Field = None
    cad: _Field = None
    level: Annotated[int, msgspec.Meta(ge=1, le=99)] | None = None


def join(words: str) -> cmd.Join:
    if not (found := re.fullmatch(r"([0-9]{1,9}) ([0-9]{1,9})", words)):
        raise RefusedError("Give the call's number, and then the alert's.")
    return cmd.Join(int(found[1]), int(found[2]))


def answer(user: User, words: str) -> cmd.Answer:
    if not (found := _ANSWER.fullmatch(words)):
        raise RefusedError("That command is for a company's own button.")
    number, word, department, apparatus, nth, to, equipment = found.groups()
    if department.casefold() not in _departments(user):
        raise ForbiddenError(f"Only its own chiefs may answer for {department}.")
    rig = Rig(department, Apparatus(apparatus), int(nth), equipment or None)
    return cmd.Answer(Assignment(int(number), rig, Destination(to)), word == "responding")


def as_its_chief(user: User, command: cmd.Command) -> cmd.Command:
    """A chief may take only their own department's companies out of service, or put them back."""
    if not isinstance(command, cmd.OutOfService | cmd.InService):
        return command
    if command.department.casefold() not in _departments(user):
        raise ForbiddenError(f"Only its own chiefs may answer for {command.department}.")
    if isinstance(command, cmd.OutOfService):
        return msgspec.structs.replace(command, by_chief=True)
    return command


def offer_answers(desk: Desk, user: User, words: str) -> Reply | None:
    """In a group one page serves every department, so its button asks for the sender's own."""
    if not (found := re.fullmatch(r"(?:#([0-9]{1,9}))?", words)):
        return None
    theirs, moment = _departments(user), desk.moment()
    for alarm in reversed(moment.board.open_alarms):
        offered = buttons.of_departments(buttons.answers(alarm, moment), theirs)
        if offered and (not found[1] or int(found[1]) == alarm.number):
            return Reply(f"{user.name}, answer for {alarm.title}:", offered)
    return Reply("No company of yours is waiting to answer.")


def revise(words: str) -> cmd.Amend | cmd.Revise:
    """A proposal's number, or an alarm's with #, and then fields as JSON. "" empties one."""
    if not (found := re.fullmatch(r"(#?)([0-9]{1,9})\s+(.*)", words, re.DOTALL)):
        raise RefusedError("Give a proposal's number or an alarm's #number, and the fields.")
    try:
        form = msgspec.json.decode(found[3], type=_Form)
    except (msgspec.DecodeError, RecursionError) as error:
        raise RefusedError(f"Those fields cannot be read: {error}") from None
    typed = {name: getattr(form, name) for name in _Form.__struct_fields__ if name != "level"}
    tidy = {
        n: " ".join(text.replace("\0", " ").split())
        for n, text in typed.items()
        if text is not None
    }
    details = msgspec.convert({name: text for name, text in tidy.items() if text}, Details)
    emptied = tuple(name for name, text in tidy.items() if not text)
    if not found[1]:
        return cmd.Revise(int(found[2]), details, form.level, emptied)
    if form.level:
        raise RefusedError("An alarm's level changes by /upgrade.")
    return cmd.Amend(details, Which(number=int(found[2])), emptied=emptied)


def _departments(user: User) -> frozenset[str]:
    if not user.departments:
        raise ForbiddenError("To answer, ask your administrator to list you under your department.")
    return user.departments
