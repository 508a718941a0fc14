"""Which companies each report in a transmission is about."""

from dataclasses import replace

from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import Party, parties_in, speaker
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._matcher import Match

REPORTING = ("report", "releasing")


class Subjects:
    """`said` has what is said of each company, and `kept` those that Command holds."""

    def __init__(self, sentence: Sentence) -> None:
        self._sentence, self._speaker = sentence, speaker(sentence)
        self._topic: list[Party] = []  # the last that the message named
        self.said: dict[Party, list[Match]] = {}
        self.kept: list[Party] = []
        self.mentioned: list[Party] = []
        last, corrects = None, False
        for phrase in sentence.cover:
            for kept in phrase.all("kept"):
                self.kept += parties_in(sentence, kept, self._speaker)
            if phrase.name == "second_thought":
                corrects = True
            elif phrase.name == "mention" and (named := self._named(phrase)):
                self.mentioned += named
                self._topic = (
                    named if sentence.mood(phrase) is not Mood.UNACCOUNTED else self._topic
                )
            elif phrase.name in REPORTING:
                parties = self._of(phrase)
                sorry = last and sentence.at("apology", last.end) and parties == self._topic
                if corrects or sorry:
                    self._take_back(last)
                self._add(parties, phrase)
                last, corrects = phrase, False
        if corrects and last and not any(each.start > last.end for each in sentence.cover[:-1]):
            self._take_back(last)
        self._merge_departments()

    def _add(self, parties: list[Party], phrase: Match) -> None:
        for party in parties:
            self.said.setdefault(party, []).append(phrase)
        if self._sentence.mood(phrase) is not Mood.UNACCOUNTED:
            self._topic = parties or self._topic

    def _take_back(self, phrase: Match | None) -> None:
        left = {party: [p for p in said if p is not phrase] for party, said in self.said.items()}
        self.said = {party: said for party, said in left.items() if said}

    def _named(self, phrase: Match) -> list[Party]:
        owner = self._speaker or next(iter(self._topic[-1:]), None)
        return parties_in(self._sentence, phrase.first("subject"), owner)

    def _of(self, phrase: Match) -> list[Party]:
        subjects = self._named(phrase) or self._unnamed(phrase)
        owner = subjects[0] if len(subjects) == 1 else None
        # "Halsey is responding with an engine", "Squad 305 is responding as the engine".
        instead = phrase.first("instead")
        objects = parties_in(self._sentence, instead and instead._replace(name="company"))
        objects = objects or parties_in(self._sentence, phrase.first("object"))
        if owner and owner.apparatus and any(each.people for each in objects):
            return self._with_people(owner, objects)
        if owner and owner.apparatus and not instead and phrase.get("status") == "responding":
            return subjects
        if not owner or not objects:
            return subjects or [each for each in objects if each.name]
        unit = owner.unit if instead or not owner.apparatus else None
        return [
            each if each.name else replace(each, name=owner.name, unit=each.unit or unit)
            for each in objects
        ]

    def _with_people(self, owner: Party, objects: list[Party]) -> list[Party]:
        """A due company that brings technicians is two reports. Any other just drives them."""
        due = self._sentence.situation.companies(owner.department, owner.apparatus)
        people = [replace(each, name=owner.name) for each in objects if each.people]
        return [owner, *(each for each in people if each.equipment)] if due else people

    def _unnamed(self, phrase: Match) -> list[Party]:
        """Who "we", "you" or "they" are, or else whoever was last named."""
        sentence, call = self._sentence, self._sentence.call
        own = [self._speaker] if self._speaker else []
        addressed = call.called.match if call.called and call.to(Role.COMPANY) else None
        if phrase.first("you"):
            return parties_in(sentence, addressed) or self._topic or own
        if phrase.first("they"):
            others = [each for each in self._topic if each not in own]
            return others or (own if not self.said and not self.mentioned else [])
        if phrase.first("speaker") and own:
            its_own = [each for each in self._topic if each.name == own[0].name]
            if own[0] in self._topic:
                return self._topic
            return own if own[0].apparatus else its_own or own
        if call.by(Role.COMMAND, Role.POST) and (phrase.first("speaker") or not self._topic):
            told_to_go = phrase.get("status") == "released" and not phrase.first("speaker")
            return parties_in(sentence, addressed) if told_to_go else []
        later = (each for each in sentence.stated("mention") if each.start >= phrase.end)
        return self._topic or own or next(map(self._named, later), [])

    def _merge_departments(self) -> None:
        """ "Garvey has no crew, the truck is out of service" is about one company."""
        for party in [each for each in self.said if each.name and not each.apparatus]:
            rigs = [each for each in self.said if each.name == party.name and each.apparatus]
            if len(rigs) == 1 and not party.everyone:
                both = self.said.pop(party) + self.said[rigs[0]]
                self.said[rigs[0]] = sorted(both, key=lambda phrase: phrase.start)
