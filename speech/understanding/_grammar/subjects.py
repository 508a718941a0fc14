"""Which companies each verb of a report is said of."""

from engine.terms import Status
from speech.understanding._grammar.calling import Role, Station
from speech.understanding._grammar.parties import Party, parties
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._words.phrases import COMPANIES, Cue
from speech.understanding._words.tokens import vocabulary

_IN_A_LIST = vocabulary(
    "and the a an our their both also plus as well along with from of out fire department fd"
)
_BEFORE_AN_OBJECT = vocabulary("the our your a an both")
_STAYING = vocabulary("stay stays continue continues remain remains")
_OPENS_A_PREDICATE = _STAYING | vocabulary("is are can will")
_RELEASING = vocabulary(
    "release releasing released return returning send sending cut cutting turn turning let cancel "
    "canceling cancelling disregard"
)


def said_of(sentence: Sentence, verbs: list[Tag]) -> dict[Party, list[Tag]]:
    """A company that is only mentioned, or that Command holds, has nothing said of it."""
    return _Subjects(sentence, verbs).said


def is_held(sentence: Sentence, party: Party) -> bool:
    holds = [tag.end for tag in sentence.all(Cue.EXCEPT) if sentence.word(tag.start) != "but"]
    stays = party.everyone and sentence.word(sentence.past_companies(party.start)) in _STAYING
    return stays or any(0 <= party.start - end <= 1 for end in holds)


class _Subjects:
    def __init__(self, sentence: Sentence, verbs: list[Tag]) -> None:
        self._sentence, self._named = sentence, parties(sentence)
        self._lists: list[list[Party]] = []
        for party in self._named:
            if self._lists and self._are_listed(self._lists[-1][-1], party):
                self._lists[-1].append(party)
            else:
                self._lists.append([party])
        self._lists = [each for each in self._lists if not self._is_left_alone(each[0])]
        self._subjects = {verb: self._subject(verb) for verb in verbs}
        self.said: dict[Party, list[Tag]] = {}
        for verb in verbs:
            for party in self._of(verb):
                self.said.setdefault(party, []).append(verb)

    def _of(self, verb: Tag) -> list[Party]:
        sentence, call = self._sentence, self._sentence.call
        subject, word = self._subjects[verb], sentence.word(verb.start)
        of_itself = subject and word in ("released", "returning")
        if word in _RELEASING and not of_itself and (objects := self._objects(verb)):
            return objects
        if subject and not (call.linked and subject in self._in(call.called)):
            listed = self._list_of(subject)
            # In "release Halsey and Corinth is on scene", Halsey has had its verb.
            return [p for p in listed if p is subject or p not in self.said or subject in self.said]
        return self._unnamed(verb)

    def _unnamed(self, verb: Tag) -> list[Party]:
        """Who "we", "you" or "they" are, or else whoever was last named."""
        sentence, call = self._sentence, self._sentence.call
        at = sentence.accounts.subject(verb.start)
        person = "" if at is None else sentence.word(at)
        earlier = [each for each in self._lists if each[0].start < verb.start]
        only_the_call = not earlier or earlier[-1][0].start < call.end
        if person == "you" and call.to(Role.COMPANY) and only_the_call:
            return self._in(call.called)
        if person in ("they", "he") and only_the_call and call.by(Role.COMPANY):
            # Its own dispatcher says so of a company, but the company says so of someone else.
            names = (t for t in sentence.all(Cue.DEPARTMENT) if call.end <= t.start < verb.start)
            another = any(t.value.department not in sentence.situation.stricken for t in names)
            return [] if another or self.said else self._in(call.caller)
        if person in ("they", "he") and not earlier and len(self._named) == 1:
            return self._named  # "I'm done with the Halsey chief, he's released"
        own = person in ("we", "i", "us", "me") and not sentence.typed
        if call.by(Role.COMPANY) and (own or (only_the_call and call.linked)):
            return self._in(call.caller)
        if call.by(Role.COMMAND, Role.POST) and (own or (only_the_call and call.linked)):
            told_to_go = verb.value is Status.RELEASED and not own
            return self._objects(verb) or (self._in(call.called) if told_to_go else [])
        later = [each for each in self._lists if each[0].start >= verb.end]
        return next(iter(earlier[-1:] or later), [])

    def _subject(self, verb: Tag) -> Party | None:
        at = self._sentence.accounts.subject(verb.start)
        if at is None or self._sentence.cue(at) not in COMPANIES:
            return None
        return next((party for party in reversed(self._named) if party.start <= at), None)

    def _objects(self, verb: Tag) -> list[Party]:
        sentence, at = self._sentence, verb.end
        while sentence.word(at) in _BEFORE_AN_OBJECT and not sentence.cue(at):
            at += 1
        first = next((party for party in self._named if party.start == at), None)
        if not first or sentence.pause(verb.end - 1, at):
            return []
        listed = self._list_of(first)
        # With no pause, the list may run into the next clause: "release A B and C keep coming".
        end = sentence.past_companies(listed[-1].start) if listed else at
        keeps_on = sentence.word(end) == "keep" and sentence.cue(end + 1) is Cue.STATUS
        runs_on = (
            keeps_on
            or sentence.word(end) in _OPENS_A_PREDICATE
            or any(party in listed for other, party in self._subjects.items() if other.start > at)
        )
        if not runs_on or sentence.pause_before(end):
            return listed
        return [] if self._subjects[verb] else listed[:1]

    def _in(self, station: Station | None) -> list[Party]:
        inside = (p for p in self._named if station and station.start <= p.start < station.end)
        return next(map(self._list_of, inside), [])

    def _list_of(self, party: Party) -> list[Party]:
        return next((each for each in self._lists if party in each), [])

    def _is_left_alone(self, party: Party) -> bool:
        sentence = self._sentence
        return is_held(sentence, party) or (
            not sentence.typed and sentence.accounts.is_aside(party.start)
        )

    def _are_listed(self, first: Party, second: Party) -> bool:
        sentence, opening = self._sentence, self._sentence.call.end

        def only_joins(start: int) -> bool:
            return all(
                sentence.cue(at) in COMPANIES
                or sentence.word(at) in _IN_A_LIST
                or sentence.word(at).isdecimal()
                for at in range(start, second.start)
            )

        lead = (sentence.word(second.start - 2), sentence.word(second.start - 1))
        if second.inherits and "and" in lead and only_joins(second.start - 3):
            return True  # "Halsey is responding with an engine and a chief"
        # A pause alone lists nothing, and a company that opens with its number is the speaker.
        end = sentence.past_companies(second.start)
        speaker = first.start < opening and first.unit
        goes_on = sentence.word(end) == "both" or (sentence.word(end) == "and" and not speaker)
        return only_joins(max(first.start, opening)) and ("and" in lead or goes_on)
