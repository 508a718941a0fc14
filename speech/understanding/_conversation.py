"""A channel's conversation: who called whom, and so whose the next words are.

A transmission that leans on the last ones is rewritten to stand alone. After "Division 4, Halsey
Engine 301" and "301, go ahead", "we're en route" is read as "Halsey Engine 301 to dispatch, we're
en route".
"""

import re
from dataclasses import dataclass, replace

from engine.terms import Status
from speech.understanding._grammar.calling import Call, Role, Station
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.parties import parties
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.announcements import is_announcement
from speech.understanding._situation import Situation
from speech.understanding._words.phrases import VERBS, Cue

_US = "dispatch"
_SPEAKERS = (Role.COMMAND, Role.COMPANY, Role.POST)
_GO_AHEAD = re.compile(
    r"\b(?:go(?: ahead| for)?(?: with)?|send(?: it)?|say again|repeat|stand ?by)"
    r"(?: (?:your|the) (?:traffic|message|last|address|location|request))?\b"
)
_RECEIPT = re.compile(
    r"(?:(?:that )?is )?(?:copy|copies|copied|(?:message )?received|roger|10 4|clear|understood|"
    r"ok|okay|got it)\b"
)
_READ_BACK = re.compile(r"(?:i|we) (?:will )?(?:have|show|got) you\b|showing you\b")
_TIME_OUT = re.compile(r"\btime (?:out|is) \d")  # only a dispatcher gives the time
_YES = re.compile(r"(?:that is )?(?:affirm\w*|yes|yeah|yep|correct|10 4|we are$|please do)\b")
_NO = re.compile(r"(?:that is (?:a )?)?(?:negative|no$|no (?:sorry|sir|not)|nope)\b")
_HEDGE = re.compile(r"\b(?:stand ?by|(?:hang|hold) on|let me|check\w*|ask|find out|wait|maybe)\b")
_TO_A_STATION = re.compile(r"(?:are|do|did|will|can|have) you\b|what is your\b|(?:\w+ )?whose\b")
_GOES_ON = re.compile(r"(?:and|also|we|i|our|disregard|cancel|make|negative|no)\b")


@dataclass(frozen=True)
class Exchange:
    """One station's dealings with whoever it called."""

    station: Station | None = None
    name: str = ""  # as it was said
    called: str = _US  # or nothing, if it called nobody
    invited: bool = False  # the next words should be its own
    question: str = ""  # what a yes from it would mean
    message: str = ""  # its last, as it was read
    answered: bool = True
    announcement: str = ""  # so far; an announcement has no station

    @property
    def call(self) -> str:
        return f"{self.name} to {self.called}" if self.called else self.name


class Conversation:
    def __init__(self, situation: Situation, channel: str) -> None:
        self._situation = situation
        self._earlier: list[Exchange] = []
        self.last = Exchange()
        for text in situation.said_on(channel):
            self.last = self._after(Sentence(text, situation))
            self._earlier.append(self.last)
        self._radio = " ".join(filter(None, situation.speaker or ()))
        self._owner = Sentence(self._radio, situation).call.caller if self._radio else None
        last = self.last.station
        if self._owner and last and last.role is Role.COMPANY and not last.may_be(self._owner):
            self.last = Exchange()  # another radio has keyed up

    def by_the_dispatcher(self, sentence: Sentence) -> bool:
        """By its opening, or because it only invites or acknowledges another's words."""
        if sentence.by_the_dispatcher or self._go_ahead(sentence):
            return True
        call, last, message = sentence.call, self.last, _message(sentence)
        if call.of(Role.US) and call.of(Role.COMMAND) and message.startswith(("your ", "you are ")):
            return True
        if _READ_BACK.match(message) or (not call.caller and _TIME_OUT.search(message)):
            return True
        if not message and last.invited and call.to(Role.US) and self._answers_the_call(call):
            return True
        if not _RECEIPT.match(message):
            return False
        us = call.of(Role.US)
        its_subject = message.startswith(("copies", "is clear", "received", "showing", "i "))
        if us and us.end == call.end and its_subject:
            return True  # "Division 4 copies"
        other = call.of(*_SPEAKERS)
        same = last.station and (not other or other.may_be(last.station))
        return bool(same) and not last.answered and not self._names_another(sentence)

    def _answers_the_call(self, call: Call) -> bool:
        """ "Quint 4, Division 4" names the station called first, and it has just called us."""
        caller, last = call.caller, self.last.station
        return bool(caller and last and not (caller.start or call.linked) and caller.may_be(last))

    def complete(self, sentence: Sentence) -> Sentence:
        """The sentence, with what the conversation or its radio's ID lets it leave out."""
        whole = self._continued(sentence)
        named = whole.call.by(Role.COMPANY) and whole.call.caller and whole.call.caller.name
        return whole if named else self._signed(sentence) or whole

    def _signed(self, sentence: Sentence) -> Sentence | None:
        """A report that names nobody is from whoever owns the radio."""
        call, owner = sentence.call, self._owner
        if not owner or call.of(Role.COMMAND, Role.POST, Role.ALL, Role.DIVISION):
            return None
        # A bare "copy" may answer anyone.
        verbs = [v for v in sentence.all(*VERBS) if call.called or v.value != Status.ACKNOWLEDGED]
        rigs = parties(sentence)
        its_own = all(
            sentence.word(rig.start - 1) == "our"
            or (rig.start <= call.end and owner.apparatus in (None, rig.apparatus))
            for rig in rigs
        )
        anothers = any(rig.name or rig.stranger or rig.everyone for rig in rigs)
        if not verbs or anothers or not its_own or sentence.all(Cue.LEVEL, Cue.STRIKE_OUT):
            return None
        start = call.caller.start if call.caller else call.end
        name = owner.name if rigs else self._radio
        words = sentence.text[sentence.words[start].start :]
        return Sentence(f"{name}{f' to {_US}' * sentence.to_us}, {words}", self._situation)

    def _continued(self, sentence: Sentence) -> Sentence:
        last = self.last
        if last.announcement and _goes_on_announcing(sentence):
            return Sentence(f"{last.announcement} {sentence.text}", self._situation)
        if not self._its_speaker(sentence):
            return sentence
        caller, message = sentence.call.caller, _message(sentence)
        words = sentence.text[sentence.words[sentence.call.end].start :] if message else ""
        if last.question and (_YES.match(message) or _NO.match(message)):
            words = _answer(sentence, last.question, words)
        elif self._speaks_of_command(sentence):
            words = sentence.text
        elif caller and message and last.station:
            if not caller.name and caller.apparatus:
                words = sentence.text  # "tender 871", after "Pennville to Division 4"
            elif caller.name and (caller.apparatus or not last.station.apparatus):
                last = replace(last, name=sentence.said(caller.start, caller.end))
        return Sentence(f"{last.call}, {words}", self._situation)

    def corrected(self, sentence: Sentence) -> str | None:
        """The message that this one puts right, if it opens with a correction."""
        at = sentence.call.end
        while sentence.word(at) in ("no", "negative", "wait", "and"):
            at += 1
        opens = sentence.cue(at) in (Cue.CORRECTION, Cue.APOLOGY)
        caller, last = sentence.call.caller, self.last
        same = not caller or (last.station and caller.may_be(last.station))
        return (last.message or last.announcement or None) if opens and same else None

    def _its_speaker(self, sentence: Sentence) -> bool:
        """Whether these words are the last station's, to whoever it called."""
        call, last = sentence.call, self.last
        if not last.station or not sentence.words or is_announcement(sentence):
            return False
        if call.called and (call.caller or not call.to(Role.US) or last.called != _US):
            return False
        if last.station.role is Role.COMMAND and last.invited and call.by(Role.COMPANY):
            return not {"we", "i"} & {word.text for word in sentence.words}
        if call.caller and not self._speaks_of_command(sentence):
            follows = last.invited or (call.caller.role is Role.COMMAND and not last.answered)
            return call.caller.may_be(last.station) and follows
        if last.station.role is Role.COMMAND:
            reports = sentence.all(Cue.STATUS) and _message(sentence).startswith(("we", "i "))
            return not reports or bool(sentence.meant(Cue.STRIKE_OUT, Cue.LEVEL))
        goes_on = _GOES_ON.match(_message(sentence)) or self.corrected(sentence)
        return bool(last.invited or goes_on) and not self._names_another(sentence)

    def _speaks_of_command(self, sentence: Sentence) -> bool:
        """A company that was told to go ahead says "Command is done with us"."""
        call, station = sentence.call, self.last.station
        its_subject = call.by(Role.COMMAND) and not (call.called or sentence.pause_before(call.end))
        invited = self.last.invited and station and station.role is Role.COMPANY
        return bool(its_subject and invited) and "us" in _message(sentence).split()

    def _names_another(self, sentence: Sentence) -> bool:
        station = self.last.station
        if not station or station.role is Role.COMMAND:
            return False
        named = {tag.value.department for tag in sentence.all(Cue.DEPARTMENT)}
        return bool(named - self._situation.stricken - {station.name})

    def _go_ahead(self, sentence: Sentence) -> bool:
        """Whether it says no more than "301, go ahead"."""
        rest = _GO_AHEAD.split(sentence.plain)
        calls = [" ".join(rest)] if len(rest) == 2 else rest
        return len(rest) > 1 and not any(_message(Sentence(c, self._situation)) for c in calls)

    def _after(self, sentence: Sentence) -> Exchange:
        last = self.last
        if last.announcement and _goes_on_announcing(sentence):
            return replace(last, announcement=f"{last.announcement} {_closed(sentence.text)}")
        if is_announcement(sentence) or (sentence.by_the_dispatcher and sentence.call.to(Role.ALL)):
            return Exchange(announcement=_closed(sentence.text))
        by_a_dispatcher = self.by_the_dispatcher(sentence) or _asks_a_station(sentence)
        if by_a_dispatcher and not sentence.call.by(Role.DIVISION):
            return self._after_the_dispatcher(sentence)
        whole = self._continued(sentence)
        caller, called = whole.call.caller, whole.call.called
        if caller and caller.role is Role.DIVISION and called:
            caller, called = called, caller  # the answer will be for that division
        if not caller or caller.role not in _SPEAKERS:
            return Exchange(message=whole.text)
        whom = whole.said(called.start, called.end) if called else ""
        bare = not _message(whole)
        return Exchange(
            caller,
            whole.said(caller.start, caller.end),
            _US if called and called.role is Role.US else whom,
            invited=bare,
            message="" if bare else whole.text,
            answered=bare,
        )

    def _after_the_dispatcher(self, sentence: Sentence) -> Exchange:
        invites = self._go_ahead(sentence) or not _message(sentence)
        if invites:
            found = list(_GO_AHEAD.finditer(sentence.plain))
            if found[1:] and not found[-1][0].startswith("go"):
                return Exchange()
            start = found[-2].end() if found[1:] else 0  # "Halsey stand by, Garvey go ahead"
            sentence = Sentence(_GO_AHEAD.sub("", sentence.plain[start:]), self._situation)
        exchange = self.last
        if named := sentence.call.of(*_SPEAKERS):
            fitting = [e for e in reversed(self._earlier) if e.station and named.may_be(e.station)]
            numbered = [
                e for e in fitting if e.station and named.unit and e.station.unit == named.unit
            ]
            exchange = next(
                iter(numbered or fitting), Exchange(named, sentence.said(named.start, named.end))
            )
        elif len({e.name for e in self._earlier[-2:] if e.invited and not e.message}) > 1:
            return Exchange()  # two have called, and it does not say which may speak
        asks = _asks_a_station(sentence) or "?" in sentence.text
        question = _what_yes_means(sentence)
        return replace(exchange, invited=invites or asks, question=question, answered=True)


def conversation(situation: Situation, channel: str) -> Conversation:
    """Worked out once, since hearing tries many readings in one situation."""
    if channel not in situation.conversations:
        situation.conversations[channel] = Conversation(situation, channel)
    found: Conversation = situation.conversations[channel]
    return found


def _message(sentence: Sentence) -> str:
    return " ".join(word.text for word in sentence.words[sentence.call.end :])


def _answer(sentence: Sentence, question: str, words: str) -> str:
    """A yes or a no, with what it answers, unless it goes on to say that itself."""
    said = [tag for tag in sentence.all(*VERBS, Cue.LEVEL) if tag.value is not Status.ACKNOWLEDGED]
    if said or _HEDGE.search(sentence.plain):
        return words
    if _YES.match(_message(sentence)):
        return f"{question}, {words}"
    return "unable" if question.startswith("will ") else f"not {question}"


def _closed(text: str) -> str:
    return text if text[-1] in ".,?!" else f"{text},"


def _goes_on_announcing(sentence: Sentence) -> bool:
    """Anything does but a new call, or a company's answer."""
    call = sentence.call
    calls = (
        call.called
        or call.by(Role.COMMAND, Role.POST)
        or (is_announcement(sentence) and sentence.all(Cue.TO_ALL))
    )
    roll_call = sentence.all(Cue.DUE_LIST, Cue.BOX, Cue.LEVEL) or "due" in sentence.plain.split()
    answers = call.caller and sentence.all(*VERBS) and not sentence.all(Cue.DUE_LIST, Cue.WANT)
    return not (calls or answers) and bool(
        roll_call or not sentence.all(Cue.STATUS) or "staging" in sentence.plain
    )


def _asks_a_station(sentence: Sentence) -> bool:
    """As in "Pennville, are you responding?", which only the dispatcher or Command would say."""
    asks = _TO_A_STATION.match(_message(sentence))
    call = sentence.call
    if not asks or call.of(Role.DIVISION, Role.CENTER) or sentence.among_themselves:
        return False
    us = call.of(Role.US)
    return not us or (us.start > 0 and not call.linked and not sentence.meant(Cue.WANT))


def _what_yes_means(sentence: Sentence) -> str:
    asked = [t for t in sentence.tags if t.start >= sentence.call.end]
    asked = [t for t in asked if sentence.mood(t) in (Mood.ASKED, Mood.PLEASE)]
    things = [t for t in asked if t.cue in (Cue.STATUS, Cue.ABLE, Cue.LEVEL, Cue.STRIKE_OUT)]
    if len(things) != 1 or {"or", "not", "hold", "holding"}.intersection(sentence.plain.split()):
        return ""
    thing = things[0]
    lead = {Cue.LEVEL: "requesting the ", Cue.ABLE: "will "}.get(thing.cue, "")
    return lead + sentence.said(thing.start, thing.end)
