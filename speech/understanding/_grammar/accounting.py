"""Whether the words that a phrase hangs on are accounted for.

An unknown word beside a phrase may change its meaning: "ComEd is on scene", "returning with another
load", "too early to strike the box". Only the words in `_words/harmless.py` are known not to, so a
gap in those lists costs a look from the dispatcher, and not a wrong action.
"""

from dataclasses import replace

from engine.terms import Status
from speech.understanding._grammar.tag import Tag, Tagged
from speech.understanding._words import harmless
from speech.understanding._words.harmless import DETERMINERS, FINITE, PREPOSITIONS
from speech.understanding._words.phrases import COMPANIES, HOMEWARD, KINDS_OF, STREETS, VERBS, Cue

_A_CALL = 3  # words, at most, in a call that was misheard
_ORDERS = (Cue.WANT, Cue.UPGRADE, Cue.STRIKE_OUT)
_WITH_A_PLACE = (Status.RESPONDING, Status.STAGED, Status.ON_SCENE, *HOMEWARD)


class Accounts:
    def __init__(self, sentence: Tagged, opening: int) -> None:
        """`opening` is where the call ends and the message begins."""
        self._sentence, self._opening = sentence, opening

    def covers(self, tag: Tag) -> bool:
        if tag.cue in VERBS:
            return self._is_said_of_a_company(tag) and self._leads_to_our_fire(tag)
        if tag.cue is Cue.LEVEL:
            return bool(self._sentence.all(Cue.BOX)) or not self._has_a_tail(tag)
        if tag.cue is Cue.UPGRADE and not self._raises_the_alarm(tag):
            return False
        return tag.cue not in _ORDERS or self._stands_alone(tag)

    def governs(self, verb: Tag, thing: Tag) -> bool:
        """Not "I need a rundown of the second alarm"."""
        sentence = self._sentence
        return thing.start >= verb.end and all(
            sentence.cue(at)
            or sentence.word(at) in harmless.BEFORE_A_THING
            or sentence.word(at).endswith("ed")  # "this alarm raised to"
            for at in range(verb.end, thing.start)
        )

    def leaves_nothing_over(self, start: int) -> bool:
        """Whether every word from here on is a phrase, a number, harmless or of the alarm."""
        sentence = self._sentence
        return all(
            sentence.cue(at)
            or word.text in harmless.ANYWHERE
            or word.number is not None
            or sentence.situation.on_a_worksheet(word.text)
            for at, word in enumerate(sentence.words[start:], start)
        )

    def subject(self, start: int) -> int | None:
        """The word before a verb and its helpers, unless the clause opens with them."""
        sentence, at = self._sentence, start - 1
        while at >= 0 and not sentence.pause_before(at + 1):
            word, cue = sentence.word(at), sentence.cue(at)
            an_adverb = word.endswith("ly") and sentence.word(at - 1) in FINITE
            helps = word in harmless.BEFORE_A_VERB or word.isdecimal() or an_adverb
            helps = helps or (word in DETERMINERS and at < start - 1) or self._is_aboard(at)
            if cue not in VERBS and (cue or not helps):
                return at
            at -= 1
        return None

    def is_aside(self, start: int) -> bool:
        """Whether a company is only mentioned: "behind the Halsey engine", "following 511"."""
        sentence, at = self._sentence, self._before(start)
        if at is None or sentence.cue(at):
            return False
        word, adjacent = sentence.word(at), at == start - 1
        a_misheard_call = adjacent and not self._opening and start <= _A_CALL
        if word in PREPOSITIONS:
            its_object = word in ("for", "on") and sentence.cue(at - 1) in VERBS
            return not (its_object or (a_misheard_call and word == "for"))
        a_stranger = adjacent and sentence.cue(start) is Cue.APPARATUS
        if (a_misheard_call or a_stranger) and not word.endswith("ing"):
            return False
        if word in harmless.BEFORE_A_COMPANY or word.isdecimal():
            return False
        return sentence.word(sentence.past_companies(start)) not in FINITE

    def _before(self, start: int) -> int | None:
        """The word of the message that leads up to this one, past any "the"."""
        sentence, at = self._sentence, start - 1
        while not sentence.pause_before(at + 1) and sentence.word(at) in DETERMINERS:
            at -= 1
        return None if at < self._opening or sentence.pause_before(at + 1) else at

    def _is_aboard(self, at: int) -> bool:
        """As in "engine and crew", or "crew of four". "Our crew" may be driving to the station."""
        sentence, before = self._sentence, self._sentence.word(at - 1)
        if sentence.word(at) not in harmless.PEOPLE:
            return False
        follows = before.isdecimal() or before == "and" or sentence.cue(at - 1) in COMPANIES
        return sentence.word(at + 1) == "of" or bool(follows and not sentence.pause_before(at))

    def _is_said_of_a_company(self, verb: Tag) -> bool:
        sentence, at = self._sentence, self.subject(verb.start)
        while at is not None and sentence.word(at) == "and":
            at = self._subject_of_the_clause(at)  # "one patient treated and released"
        if at is None or at < self._opening or sentence.word(verb.end - 1) in ("us", "else"):
            return True
        # Others may send a company home, but do not say where it is.
        word, by_others = sentence.word(at), verb.value in (Status.RELEASED, Status.UNAVAILABLE)
        if sentence.cue(at) in COMPANIES:
            at = self._start_of_the_list(at)
            return not self.is_aside(at) and (by_others or not self._is_wanted(at))
        if word in ("you", "keep") or sentence.cue(at) in (Cue.COMMAND, Cue.WANT):
            return by_others
        if word in harmless.PERSONS:
            return by_others or word in ("we", "i") or not self._is_wanted(at)
        if sentence.cue(at) not in (None, Cue.NOTHING) or word in harmless.JOINING:
            return True
        if at == verb.start - 1 and verb.value is Status.RELEASED:  # "it's knocked release the"
            return sentence.cue(verb.end + (sentence.word(verb.end) in DETERMINERS)) in COMPANIES
        lead = at - 1 - (sentence.word(at - 1) in DETERMINERS)
        where = sentence.word(lead) in ("on", "in") and sentence.word(at + 1).endswith("ing")
        if where and at + 1 == verb.start:  # "Halsey on IFERN responding"
            return self._is_said_of_a_company(replace(verb, start=lead))
        # A unit's number is easily misheard as a word.
        numberless = sentence.cue(at - 1) is Cue.APPARATUS and not sentence.pause_before(at)
        return numberless and word not in DETERMINERS | PREPOSITIONS

    def _start_of_the_list(self, at: int) -> int:
        sentence = self._sentence
        while not sentence.pause_before(at):
            step = 2 if sentence.word(at - 1) == "and" else 1
            if sentence.cue(at - step) not in COMPANIES:
                break
            at -= step
        return at

    def _subject_of_the_clause(self, end: int) -> int | None:
        """Its first word that is no helper, unless a company or a person is named in it."""
        sentence, start = self._sentence, end
        while start > self._opening and not sentence.pause_before(start):
            start -= 1
        named = (
            sentence.cue(at) or sentence.word(at) in harmless.PERSONS for at in range(start, end)
        )
        if any(named) or not sentence.pause_before(start):
            return None
        return next(
            (at for at in range(start, end) if sentence.word(at) not in harmless.ANYWHERE), None
        )

    def _is_wanted(self, company: int) -> bool:
        """As in "I'd like Halsey on scene" and "have them continue responding"."""
        sentence, at = self._sentence, self._before(company)
        if at is None:
            return False
        bidding = sentence.word(at) in ("have", "get") and self._before(at) is None
        return bidding or sentence.cue(at) is Cue.WANT

    def _leads_to_our_fire(self, verb: Tag) -> bool:
        sentence, at = self._sentence, verb.end
        passes_on = sentence.word(verb.start).startswith("pass") and sentence.word(at) == "on"
        if verb.cue is not Cue.ABLE and verb.value not in _WITH_A_PLACE and not passes_on:
            return True
        # "Arrived at the" has taken the first words of what follows.
        while sentence.word(at - 1) in ("the", "at", "on", "in") and at - 1 > verb.start:
            at -= 1
        if verb.value is Status.RESPONDING and sentence.word(at) == "with":
            at = next((i for i in range(at, at + 5) if sentence.word(i) == "to"), at)
        while (
            sentence.word(at) in harmless.ADVERBS or self._is_a_particle(at)
        ) and not sentence.pause_before(at):
            at += 1
        word = sentence.word(at)
        if not word or sentence.pause(verb.end - 1, at):
            return True
        if word in PREPOSITIONS:
            return word in harmless.ANY_PLACE_AFTER.get(verb.value, ()) or (
                word != "after" and self._is_ours(at + 1, verb)
            )
        everyday = verb.cue is Cue.ABLE or sentence.word(verb.start) in harmless.EVERYDAY_VERBS
        if not everyday or word in harmless.AFTER_A_STATUS:
            return True
        if word.isdecimal():  # "can send one truck", and not "picking up one more"
            return sentence.cue(at + 1) is Cue.APPARATUS
        return self._is_ours(at, verb)

    def _is_a_particle(self, at: int) -> bool:
        """As in "responding in from" and "heading over to"."""
        word, following = self._sentence.word(at), self._sentence.word(at + 1)
        return word in ("in", "over", "up", "down") and (following in ("to", "from"))

    def _is_ours(self, start: int, verb: Tag) -> bool:
        """Whether these words are of the alarm, and not of another town or another call."""
        sentence, situation, at = self._sentence, self._sentence.situation, start
        while sentence.word(at) in harmless.BEFORE_A_PLACE and not sentence.pause_before(at + 1):
            at += 1
        word = sentence.word(at)
        if not word or sentence.pause_before(start) or situation.on_a_worksheet(word):
            return True
        if word == "own":
            return verb.value in HOMEWARD
        if sentence.word(start) in ("a", "an"):
            return bool(sentence.cue(at)) or word in harmless.AFTER_AN_ARTICLE
        if sentence.cue(at) or not word.isalpha() or sentence.word(start) == "your":
            return True
        name = [sentence.word(at + n) for n in range(3) if not sentence.pause(at, at + n)]
        the_fire = word in KINDS_OF and name[1:2] == ["fire"] and word != "vehicle"
        if word in harmless.OF_THE_ALARM or STREETS.intersection(name) or the_fire:
            return True
        tries = (situation.names.sounding_like("".join(name[:count])) for count in (1, 2))
        return any(like and situation.stricken.intersection(like.candidates) for like in tries)

    def _stands_alone(self, order: Tag) -> bool:
        """Not "remind me to strike it out", "I was going to ask" or "the police want"."""
        sentence, at = self._sentence, order.start - 1
        if sentence.pause_before(order.start) or at < self._opening or sentence.cue(at):
            return True
        if sentence.word(at) == "to":
            not_now = {"was", "were", "getting"} & {sentence.word(at - 2), sentence.word(at - 3)}
            intends = sentence.word(at - 1) in harmless.INTENDING or sentence.cue(at - 1)
            return bool(intends) and not not_now
        if sentence.word(at) in ("from", "of", "about"):
            return False
        subject = self.subject(order.start)
        if subject is None or sentence.cue(subject) or sentence.word(subject) in harmless.PERSONS:
            return True
        if order.cue is Cue.UPGRADE and sentence.word(order.start) == "going":
            return sentence.word(subject) in harmless.JOINING  # "we avoided going to"
        # Unless Command is speaking, an unknown name may be one of ours, misheard.
        by_command = any(tag.end <= self._opening for tag in sentence.all(Cue.COMMAND))
        third_person = sentence.word(order.start) in ("needs", "wants", "struck")
        anothers = sentence.word(subject - 1) == "the" or (by_command and third_person)
        return not anothers or self._before(subject) is not None

    def _raises_the_alarm(self, verb: Tag) -> bool:
        """Not "upgrade the ambulance", or "upgrade to a" level that was not understood."""
        sentence, at = self._sentence, verb.end
        if sentence.all(Cue.LEVEL, Cue.BOX, Cue.A_BOX, Cue.REACH, Cue.INTERDIVISIONAL):
            return True
        while sentence.word(at) in harmless.BEFORE_A_THING and not sentence.pause_before(at):
            if sentence.word(at) in ("for", "and", "please", "now", "with"):
                return sentence.word(at - 1) != "a"
            at += 1
        ends = not sentence.word(at) or sentence.pause(verb.end - 1, at)
        return (
            ends or sentence.word(at) in harmless.AFTER_A_LEVEL or sentence.cue(at) is Cue.UPGRADE
        )

    def _has_a_tail(self, level: Tag) -> bool:
        """One more word is no clause of its own: "get the second alarm ready"."""
        sentence, at = self._sentence, level.end
        word = sentence.word(at)
        last = not sentence.word(at + 1) or sentence.pause_before(at + 1)
        known = sentence.cue(at) or word in harmless.AFTER_A_LEVEL or not word.isalpha()
        return last and not (known or sentence.pause_before(at))
