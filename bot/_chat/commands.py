"""The chat commands, the same for Telegram, Discord, the console and scripts."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from bot import _typed
from bot._chat import exact, log, lookups
from bot._chat.reply import Controls, ForbiddenError, RefusedError, Reply
from bot._desk import Desk, Outcome
from bot._directory import Role, User
from bot._letters import Address
from engine import EngineError, buttons
from engine import commands as cmd
from engine import events as ev
from engine.terms import Caller, Which
from speech.understanding import Arguments

REFUSALS_A_MINUTE = 30  # logged, for each stranger
MAX_COMMAND = 2000  # characters
MAX_PRESS = 15_000  # a button's command is written by us, and may hold a whole request
MAX_BUTTON_BYTES = 64  # Telegram's limit; Discord's is 100 characters
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


@dataclass(frozen=True)
class Verb:
    usage: str
    job: str
    role: Role = Role.DISPATCHER


VERBS = {
    "toneout": Verb("[REQUEST]", "propose a tone-out; with no words, choose by buttons"),
    "upgrade": Verb("[ALARM] [LEVEL]", "propose a higher level"),
    "strikeout": Verb("[ALARM] [by NAME]", "propose the strike-out"),
    "retone": Verb("[ALARM]", "propose calling those who have not answered"),
    "test": Verb("[primary|backup]", "propose the monthly test"),
    "say": Verb("TEXT", "propose any words"),
    "confirm": Verb("[NUMBER|DEPARTMENT|KIND]", "carry out a proposal"),
    "cancel": Verb("[NUMBER|DEPARTMENT|KIND]", "drop a proposal"),
    "listen": Verb("[NUMBER|DEPARTMENT|KIND]", "hear a proposal first"),
    "stop": Verb("", "unkey now and empty the transmit queue"),
    "unit": Verb("DEPARTMENT [APPARATUS] STATUS", "record a company's status"),
    "fill": Verb("[DEPARTMENT APPARATUS] [for DEPARTMENT]", "choose a fill-in"),
    "add": Verb("[#ALARM] DEPARTMENT APPARATUS", "add a company, in nobody's place"),
    "update": Verb("[ALARM] DETAILS", "add staging, the address or other details"),
    "follow": Verb(
        "REQUEST", "record a dispatch made at another position; nothing goes on the air"
    ),
    "undo": Verb("[ALARM]", "take back the last change"),
    "note": Verb("TEXT", "add a note to the log"),
    "close": Verb("[ALARM]", "close an alarm"),
    "interdivisional": Verb("REQUEST", "ask another division, or take its request or answer"),
    "neighbour": Verb("BOX, COMPANIES", "follow another division's box that calls our companies"),
    "called": Verb("[CENTRE]", "tick off a dispatch centre that you have telephoned"),
    "mayday": Verb("[WORDS]", "raise a MAYDAY, and page everyone"),
    "ack": Verb("[NUMBER]", "take a MAYDAY or emergency alert"),
    "clear": Verb("[NUMBER] [false]", "end an alert; with false, tell everyone that it was"),
    "par": Verb("[ALARM]", "record that Command has accounted for everyone"),
    "handover": Verb("[anyway]", "pass dispatch to the back-up centre"),
    "out": Verb(
        "DEPARTMENT APPARATUS [for DURATION | until TIME]", "take it out of service", Role.CHIEF
    ),
    "in": Verb("DEPARTMENT APPARATUS", "put it back in service", Role.CHIEF),
    "status": Verb("[ALARM]", "the board", Role.CHIEF),
    "card": Verb("[DEPARTMENT] [BOX]", "a box card", Role.CHIEF),
    "log": Verb("[NUMBER [html|pdf|csv|json] | WORDS]", "list, export or search", Role.CHIEF),
    "subscribe": Verb("[LEVEL] [DEPARTMENT]", "get pages, from a level up", Role.CHIEF),
    "unsubscribe": Verb("", "stop pages, except MAYDAY and emergency traffic", Role.CHIEF),
    "help": Verb("", "this list", Role.CHIEF),
}
_BUTTONS_ONLY = {
    "pick": Verb("", "a step of /toneout's buttons"),
    "press": Verb("...", "a button that names its object, and the version that was on show"),
    "done": Verb("ID", "put a duty or a question away"),
    "raise": Verb("NUMBER", "raise a possible MAYDAY"),
    "same": Verb("NUMBER ALERT", "add a call to the alert of the same caller"),
    "answer": Verb("#ALARM [responding|pass COMPANY]", "answer for your own company", Role.CHIEF),
    "set": Verb("NUMBER|#ALARM FIELDS", "correct a proposal or an alarm, word for word"),
}


class Chat:
    def __init__(self, desk: Desk, controls: Controls) -> None:
        self.desk, self._controls = desk, controls
        self._minute = 0
        self._refused: Counter[Address | None] = Counter()

    def handle(self, user: User, line: str, suspect: str | None = None) -> Reply:
        """Carry out one command. `suspect` says why it may not be the sender's present wish."""
        line = _UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", line)
        found = re.fullmatch(r"\s*/(\w{1,32})(?:@\w+)?(.*)", line, re.DOTALL)
        name, words = (found[1].lower(), found[2].strip()) if found else ("", "")
        if name in ("start", "help") or (not name and user.role is Role.STRANGER):
            return _welcome(user)
        try:
            _check(user, name, line, suspect)
            if reply := self._look(user, name, words):
                return reply
            commands = self._commands(user, name, words)
            if user.role is Role.CHIEF:
                commands = [exact.as_its_chief(user, command) for command in commands]
            return self._answer(self.desk.handle(commands, Caller(user.name)))
        except RefusedError as refusal:
            reason = str(refusal)
            if user.role is not Role.STRANGER or self._worth_logging(user):
                self.desk.handle([cmd.Refuse(reason)], Caller(user.label))
            forbidden = isinstance(refusal, ForbiddenError)
            return Reply(reason, refusal.buttons, refused=True, forbidden=forbidden)

    def button(self, command: str) -> str:
        """What a button carries. A long command is kept in the database, to outlive a restart."""
        if len(command.encode()) <= MAX_BUTTON_BYTES:
            return command
        key = f"button:{hashlib.sha256(command.encode()).hexdigest()[:24]}"
        if key not in self.desk.memos:
            self.desk.remember(key, command)
        return key

    def press(self, user: User, data: str, suspect: str | None = None) -> Reply:
        stored = self.desk.memos.get(data) if data.startswith("button:") else data
        return self.handle(user, stored, suspect) if stored else Reply("That button has expired.")

    def _worth_logging(self, stranger: User) -> bool:
        """The log is kept for ever, so a stranger's flood is cut short."""
        minute = int(self.desk.clock() // 60)
        if minute != self._minute:
            self._minute, self._refused = minute, Counter()
        self._refused[stranger.address] += 1
        return not stranger.address or self._refused[stranger.address] <= REFUSALS_A_MINUTE

    def _look(self, user: User, name: str, words: str) -> Reply | None:
        """The commands that do not go through the rules."""
        desk, controls = self.desk, self._controls
        if name == "stop":
            controls.stop()  # before anything that could wait
        if name == "toneout" and not words:
            name = "pick"
        looks: dict[str, Callable[[], Reply | None]] = {
            "status": lambda: lookups.status(desk, words),
            "card": lambda: lookups.card(desk, words),
            "log": lambda: log.answer(desk, words),
            "pick": lambda: lookups.pick(desk, words),
            "listen": lambda: lookups.listen(desk, words, controls),
            "answer": lambda: exact.offer_answers(desk, user, words),
            "subscribe": lambda: lookups.subscribe(desk, user, words),
            "unsubscribe": lambda: lookups.unsubscribe(desk, user),
            "handover": lambda: Reply(controls.handover(user.name, words.lower() == "anyway")),
        }
        return looks[name]() if name in looks else None

    def _commands(self, user: User, name: str, words: str) -> Sequence[cmd.Command]:
        situation = self.desk.situation()
        if (commands := _typed.read(name, words, situation)) is not None:
            return commands
        arguments = Arguments(words, situation)
        readers: dict[str, Callable[[], cmd.Command]] = {
            "confirm": lambda: arguments.proposal(cmd.Confirm),
            "cancel": lambda: arguments.proposal(cmd.Cancel),
            "add": lambda: _add(arguments),
            "note": lambda: _note(words),
            "stop": cmd.Stop,
            "test": lambda: cmd.MonthlyTest(_which_center(words)),
            "ack": lambda: cmd.Ack(_number(words), escalation=user.role < Role.DISPATCHER),
            "clear": lambda: _clear(words),
            "mayday": arguments.mayday,
            "raise": lambda: cmd.Raise(_number(words)),
            "same": lambda: exact.join(words),
            "answer": lambda: exact.answer(user, words),
            "set": lambda: exact.revise(words),
            "done": lambda: cmd.Done(words),
            "press": lambda: _press(words),
        }
        return [readers[name]()]

    def _answer(self, outcome: Outcome) -> Reply:
        refusals = [event for event in outcome.events if isinstance(event, ev.Refused)]
        if refusals:
            choices = tuple(reading for refusal in refusals for reading in refusal.readings)
            lines = [refusal.reason for refusal in refusals]
            if stale := next((refusal for refusal in refusals if refusal.stale), None):
                lines += ["", "As it stands now:", lookups.standing(self.desk, stale.alarm)]
            return Reply("\n".join(lines), choices, refused=True)
        name = self.desk.division.profile.company_name
        done = [
            f"{name(event.rig)}: {event.status.words}."
            for event in outcome.events
            if isinstance(event, ev.Reported)
        ]
        done += [
            f"{name(event.rig)} stays due until the dispatcher accepts the pass."
            for event in outcome.events
            if isinstance(event, ev.Passed)
        ]
        paged = any(n.to == "dispatchers" and n.text and not n.edits for n in outcome.notices)
        return Reply("\n".join(done) or ("Done." if outcome.events else "No change."), paged=paged)


def _check(user: User, name: str, line: str, suspect: str | None) -> None:
    verb = VERBS.get(name) or _BUTTONS_ONLY.get(name)
    if user.role is Role.STRANGER:
        tried = f"/{name}" if verb else "that"
        raise ForbiddenError(f"You are not allowed to use {tried}. {_ask_for_access(user)}".strip())
    if not verb:
        near = get_close_matches(name, VERBS, n=1)
        raise RefusedError(f"No such command. Try /{near[0] if near else 'help'}.")
    if not _may(user, name, verb):
        raise ForbiddenError(f"Only a dispatcher may use /{name}.")
    if suspect and (verb.role is Role.DISPATCHER or name in ("answer", "out", "in")):
        raise RefusedError(f"/{name} was not carried out: {suspect}. Send it again if you mean it.")
    if len(line) > (MAX_PRESS if name == "press" else MAX_COMMAND):
        raise RefusedError(f"That is {len(line)} characters; a command has {MAX_COMMAND} at most.")


def _may(user: User, name: str, verb: Verb) -> bool:
    return user.role >= verb.role or (name == "ack" and user.escalation)


def _ask_for_access(user: User) -> str:
    if not user.address:
        return ""
    return f"Give your administrator your {user.address.service.title()} ID: {user.address.id}"


def _welcome(user: User) -> Reply:
    if user.role is Role.STRANGER:
        return Reply(f"You have no access to this bot. {_ask_for_access(user)}".strip())
    lines = [
        f"{f'/{name} {verb.usage}'.strip()}: {verb.job}"
        for name, verb in VERBS.items()
        if _may(user, name, verb)
    ]
    return Reply("\n".join([f"You are a {user.role.name.lower()}.", *lines]))


def _press(words: str) -> cmd.Press:
    try:
        return buttons.read(words)
    except EngineError as error:
        raise RefusedError(str(error)) from None


def _add(arguments: Arguments) -> cmd.Command:
    """A company by name, or one of the card's entries on request by its number."""
    if not any(character.isalpha() for character in arguments.text):
        return arguments.add()[0]
    match arguments.fill()[0]:
        case cmd.Fill(department=str(name), apparatus=apparatus, replaces=None) as said if (
            apparatus
        ):
            return cmd.AddCompany(name, apparatus, said.which)
        case cmd.Unsure() as doubt:
            return doubt
    raise RefusedError("Give a department and its apparatus, as in /add Gurnee truck.")


def _note(words: str) -> cmd.Note:
    found = re.match(r"#(\d{1,9})\s+(.*)", words, re.DOTALL)
    return cmd.Note(found[2], Which(number=int(found[1]))) if found else cmd.Note(words)


def _which_center(words: str) -> bool | None:
    centers = {"": None, "primary": False, "backup": True}
    if (key := re.sub(r"[\s-]", "", words.lower())) not in centers:
        raise RefusedError("Say /test, /test primary or /test backup.")
    return centers[key]


def _clear(words: str) -> cmd.Clear:
    rest, false = re.subn(r"(?i)(?<!not )\bfalse(?: al(?:arm|ert))?\b", "", words)
    return cmd.Clear(_number(rest.strip(" ,.!")), bool(false))


def _number(words: str) -> int | None:
    """Any other words are let by: nobody is refused over wording during a MAYDAY."""
    found = re.fullmatch(r"(?i)(?:mayday|emergency)?\s*#?(\d{1,9})", words)
    return int(found[1]) if found else None
