"""A channel's conversation: who called whom, and so whose the next words are.

A transmission that leans on the last ones is rewritten to stand alone. After "Division 4, Halsey
Engine 301" and "301, go ahead", "we're en route" is read as "Halsey Engine 301 to dispatch, we're
en route".
"""

from dataclasses import dataclass, replace

from speech.understanding._grammar.calling import Role, Station
from speech.understanding._grammar.parties import parties_in
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.announcements import is_announcement
from speech.understanding._situation import Situation

_US = "dispatch"
_SPEAKERS = (Role.COMMAND, Role.COMPANY, Role.POST)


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
        """By its opening, or because it only invites, acknowledges or repeats another's words."""
        call, last = sentence.call, self.last
        if sentence.by_the_dispatcher or self._without_go_ahead(sentence):
            return True
        if call.of(Role.US) and call.of(Role.COMMAND) and sentence.opens_with("tells_command"):
            return True
        if sentence.opens_with("reading_back") or (not call.caller and sentence.has("time_out")):
            return True
        caller, everyone = call.caller, call.of(Role.ALL)
        if everyone and everyone.name and not (caller or sentence.has("command")):
            return True  # "Dunmore units, ..."
        if not sentence.has_a_message and last.invited and call.to(Role.US) and not call.linked:
            # "Quint 4, Division 4" names the station called first, and it has just called us.
            return bool(
                caller and last.station and not caller.match.start and caller.may_be(last.station)
            )
        if not sentence.opens_with("receipt"):
            return False
        us, other = call.of(Role.US), call.of(*_SPEAKERS)
        if us and us.match.end == call.end and sentence.opens_with("its_receipt"):
            return True  # "Division 4 copies"
        same = last.station and (not other or other.may_be(last.station))
        return bool(same) and not last.answered and not self._names_another(sentence)

    def complete(self, sentence: Sentence) -> Sentence:
        """The sentence, with what the conversation or its radio's ID lets it leave out."""
        whole = self._continued(sentence)
        named = whole.call.by(Role.COMPANY) and whole.call.caller and whole.call.caller.name
        whole = whole if named else self._signed(sentence) or whole
        whole.heard = sentence.heard if not self.last.announcement else whole.heard
        return whole

    def corrected(self, sentence: Sentence) -> str | None:
        """The message that this one puts right, if it opens with a correction."""
        caller, last = sentence.call.caller, self.last
        same = not caller or (last.station and caller.may_be(last.station))
        opens = sentence.opens_with("puts_it_right")
        return (last.message or last.announcement or None) if opens and same else None

    def _signed(self, sentence: Sentence) -> Sentence | None:
        """A report that names nobody is from whoever owns the radio."""
        call, owner = sentence.call, self._owner
        if not owner or call.of(Role.COMMAND, Role.POST, Role.ALL, Role.DIVISION):
            return None
        rigs = [party for each in sentence.all("party") for party in parties_in(sentence, each)]
        its_own = all(
            not (rig.name or rig.stranger or rig.everyone)
            and (rig.whose == "our" or (not rig.whose and owner.apparatus in (None, rig.apparatus)))
            for rig in rigs
        )
        # A bare "copy" may answer anyone.
        reports = sentence.has("news") or (call.called and sentence.has("status_word"))
        if not reports or not its_own or sentence.has("level", "strike_out"):
            return None
        name = owner.name if rigs else self._radio
        words = sentence.text_from(call.caller.match.start if call.caller else call.end)
        return Sentence(
            f"{name} to {_US}, {words}" if sentence.to_us else f"{name}, {words}", self._situation
        )

    def _continued(self, sentence: Sentence) -> Sentence:
        last = self.last
        if last.announcement and _goes_on_announcing(sentence):
            return Sentence(f"{last.announcement} {sentence.text}", self._situation)
        if not self._its_speaker(sentence):
            return sentence
        caller, words = sentence.call.caller, sentence.text_from(sentence.call.end)
        if last.question and (sentence.opens_with("says_yes") or sentence.opens_with("says_no")):
            words = _answer(sentence, last.question, words)
        elif self._speaks_of_command(sentence) or self._speaks_of_a_company(sentence):
            words = sentence.text
        elif caller and words and last.station:
            if not caller.name and caller.apparatus:
                words = sentence.text  # "tender 871", after "Pennville to Division 4"
            elif caller.name and (caller.apparatus or not last.station.apparatus):
                last = replace(last, name=sentence.said(caller.match))
        return Sentence(f"{last.call}, {words}", self._situation)

    def _its_speaker(self, sentence: Sentence) -> bool:
        """Whether these words are the last station's, to whoever it called."""
        call, last = sentence.call, self.last
        if not last.station or not sentence.words or call.start or is_announcement(sentence):
            return False
        if call.called and (call.caller or not call.to(Role.US) or last.called != _US):
            return False
        if last.station.role is Role.COMMAND and last.invited and call.by(Role.COMPANY):
            return not sentence.has("we") or sentence.stated("releasing", "holding") != []
        if call.caller and not self._speaks_of_command(sentence):
            follows = last.invited or (call.by(Role.COMMAND) and not last.answered)
            return call.caller.may_be(last.station) and follows
        if last.station.role is Role.COMMAND:
            reports = any(each.first("speaker") for each in sentence.stated("report"))
            return not reports or sentence.has("strike_out", "level")
        goes_on = sentence.opens_with("goes_on") or self.corrected(sentence)
        return bool(last.invited or goes_on) and not self._names_another(sentence)

    def _speaks_of_command(self, sentence: Sentence) -> bool:
        """A company that was told to go ahead says "Command is done with us"."""
        call, station = sentence.call, self.last.station
        its_subject = call.by(Role.COMMAND) and not (
            call.called or sentence.pause(call.end - 1, call.end)
        )
        invited = self.last.invited and station and station.role is Role.COMPANY
        return bool(its_subject and invited) and "us" in sentence.chart.words

    def _speaks_of_a_company(self, sentence: Sentence) -> bool:
        """Command, told to go ahead, begins with a company's name: "Engine 32 can handle it"."""
        station = self.last.station
        return bool(station and station.role is Role.COMMAND) and sentence.call.by(Role.COMPANY)

    def _names_another(self, sentence: Sentence) -> bool:
        station = self.last.station
        if not station or station.role is Role.COMMAND:
            return False
        named = {each.value.department for each in sentence.all("department")}
        return bool(named - self._situation.stricken - {station.name})

    def _without_go_ahead(self, sentence: Sentence) -> Sentence | None:
        """Whoever is invited to speak, if it says no more than "301, go ahead"."""
        found, words = sentence.all("go_ahead"), sentence.chart.words
        if not found:
            return None
        edges = [0, *(at for each in found for at in (each.start, each.end)), len(words)]
        calls = [" ".join(words[a:b]) for a, b in zip(edges[::2], edges[1::2], strict=True)]
        # "Halsey stand by, Garvey go ahead"
        calls = [*calls[:-2], " ".join(calls[-2:])]
        parts = [Sentence(each, self._situation) for each in calls]
        if any(each.has_a_message for each in parts):
            return None
        waits = found[1:] and sentence.word(found[-1].start) != "go"
        return Sentence("", self._situation) if waits else parts[-1]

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
            return Exchange(message=whole.text, answered=False)
        whom = (
            _US if called and called.role is Role.US else whole.said(called.match) if called else ""
        )
        bare = not whole.has_a_message
        message = "" if bare else whole.text
        return Exchange(caller, whole.said(caller.match), whom, bare, "", message, answered=bare)

    def _after_the_dispatcher(self, sentence: Sentence) -> Exchange:
        invited = self._without_go_ahead(sentence)
        asks = _asks_a_station(sentence) or "?" in sentence.text
        invites = asks or bool(invited) or not sentence.has_a_message
        exchange, sentence = self.last, invited or sentence
        if named := sentence.call.of(*_SPEAKERS):
            fitting = [e for e in reversed(self._earlier) if e.station and named.may_be(e.station)]
            numbered = [
                e for e in fitting if e.station and named.unit and e.station.unit == named.unit
            ]
            exchange = next(iter(numbered or fitting), Exchange(named, sentence.said(named.match)))
        elif len({e.name for e in self._earlier[-2:] if e.invited and not e.message}) > 1:
            return Exchange()  # two have called, and it does not say which may speak
        return replace(exchange, invited=invites, question=_what_yes_means(sentence), answered=True)


def conversation(situation: Situation, channel: str) -> Conversation:
    """Worked out once, since hearing tries many readings in one situation."""
    if channel not in situation.conversations:
        situation.conversations[channel] = Conversation(situation, channel)
    found: Conversation = situation.conversations[channel]
    return found


def _answer(sentence: Sentence, question: str, words: str) -> str:
    """A yes or a no, with what it answers, unless it goes on to say that itself."""
    if sentence.has("news", "level", "hedge"):
        return words
    if sentence.opens_with("says_yes"):
        return f"{question}, {words}"
    return "unable" if question.startswith("will ") else f"not {question}"


def _closed(text: str) -> str:
    return text if text[-1] in ".,?!" else f"{text},"


def _goes_on_announcing(sentence: Sentence) -> bool:
    """Anything does but a new call, or a company's answer."""
    call = sentence.call
    roll_call = sentence.has("due_list", "due")
    anew = is_announcement(sentence) and sentence.has("to_all")
    calls = (call.called and not roll_call) or call.by(Role.COMMAND, Role.POST) or anew
    answers = call.caller and sentence.has("status_word") and not sentence.has("due_list", "want")
    goes_on = roll_call or sentence.has("box", "level", "gives_staging")
    return not (calls or answers) and (goes_on or not sentence.has("status_word"))


def _asks_a_station(sentence: Sentence) -> bool:
    """As in "Pennville, are you responding?", which only the dispatcher or Command would say."""
    call, asks = sentence.call, sentence.opens_with("asks_a_station")
    if not asks or call.of(Role.DIVISION, Role.CENTER) or sentence.among_themselves:
        return False
    if sentence.stated("request", "upgrade", "striking_out", "releasing"):
        return False
    us = call.of(Role.US)
    return not us or (us.match.start > 0 and not call.linked)


def _what_yes_means(sentence: Sentence) -> str:
    things = [each for each in sentence.all("asked_about") if each.start >= sentence.call.end]
    if len(things) != 1 or sentence.has("either_way"):
        return ""
    if not ("?" in sentence.text or sentence.phrases("question") or sentence.has("please")):
        return ""
    return f"{things[0].value} {sentence.said(things[0])}".strip()
