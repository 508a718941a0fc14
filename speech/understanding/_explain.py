"""Why a transmission was read as it was, and what is wrong with a division's own wording."""

from collections.abc import Iterator
from datetime import date
from enum import Enum

from msgspec import Struct, structs

from cards.model import Binder
from engine.board import Board
from engine.commands import Command, Unread, Unsure
from engine.profile import Profile
from engine.terms import IFERN
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._language import FOLDER, language
from speech.understanding._matcher import Match
from speech.understanding._net import Net, threshold
from speech.understanding._readers.danger import danger_phrases
from speech.understanding._situation import Situation
from speech.understanding._transcripts import understand
from speech.understanding._words.names import Name
from speech.understanding._words.tokens import names_key, split

_WHY = {
    Mood.ASKED: "it is only asked about",
    Mood.REFUSED: "it is disowned or turned down",
    Mood.WITHDRAWN: "it is taken back",
    Mood.SUPPOSED: "it is only supposed, or for another time",
    Mood.ORDERED: "it is an order, and not a report",
    Mood.DENIED: "it is denied",
    Mood.HEARSAY: "it is hearsay",
    Mood.CONDITIONAL: "it waits on a condition",
    Mood.UNACCOUNTED: "it hangs on a word that no pattern took",
}


def explain(text: str, situation: Situation, channel: str = IFERN) -> Iterator[str]:
    """Lines for a person: what each word was taken for, by which pattern, and what came of it."""
    heard = Sentence(text, situation)
    sentence = heard.corrected
    yield f"Words:    {' '.join(word.text + word.then for word in heard.words)}"
    for own, meaning in situation.wording.items():
        if f" {' '.join(own)} " in f" {' '.join(word.text for word in split(text))} ":
            yield f"Profile:  “{' '.join(own)}” means “{meaning}”"
    if sentence is not heard:
        yield f"Mended:   {sentence.text}"
    for role, station in (("Caller", sentence.call.caller), ("Called", sentence.call.called)):
        if station:
            yield f"{role}:   {_quoted(sentence, station.match)} is {station.role}"
    for phrase in (*sentence.cover, *danger_phrases(sentence)):
        yield from _phrase(sentence, phrase)
    if left_over := sentence.left_over:
        yield f"Left over: {' '.join(map(sentence.word, left_over))}"
    commands, net = understand(text, situation, channel), Net(trouble=lambda _: None)
    if score := net.score(commands, text, situation, channel):
        likely = f"{score.likelihood:.0%} like a call for help"
        yield f"Net:      “{score.words}” is {likely}, and it asks from {threshold(channel):.0%}"
    elif net.fault:
        yield f"Net:      {net.fault}"
    commands = net.behind(commands, text, situation, channel)
    yield from (f"Result:   {_outcome(command)}" for command in commands)
    if not commands:
        yield "Result:   passed over, since nothing in it is both stated and about an alarm of ours"
    yield f"The patterns are in {FOLDER}"


def _phrase(sentence: Sentence, phrase: Match) -> Iterator[str]:
    yield f"Phrase:   {_quoted(sentence, phrase)} is {phrase.name} ({phrase.source})"
    yield from _parts(sentence, phrase, depth=1)
    mood, because = sentence.verdict(phrase)
    if mood in _WHY and phrase in sentence.cover and phrase.name not in language().frames:
        yield f"            not acted on: {_WHY[mood]} ({_quoted(sentence, because)})"


def _parts(sentence: Sentence, match: Match, depth: int) -> Iterator[str]:
    for part in match.parts:
        if part.end > part.start and part.name[0].isalpha():
            repeats = part.value is None or any(each.value == part.value for each in part.parts)
            value = "" if repeats else f" {_value(part.value)}"
            source = f" ({part.source})" if part.source else ""
            yield f"{' ' * (10 + 2 * depth)}{_quoted(sentence, part)}: {part.name}{value}{source}"
            yield from _parts(sentence, part, depth + 1)


def _quoted(sentence: Sentence, words: Match | range) -> str:
    end = words.stop if isinstance(words, range) else words.end
    return f"“{' '.join(sentence.chart.words[words.start : end])}”"


def _outcome(command: Command) -> str:
    if isinstance(command, Unsure):
        return f"asks the dispatchers: {command.text}"
    if isinstance(command, Unread):
        return "shown to the dispatchers as unread, since it seems to matter and was not all read"
    return f"{type(command).__name__} {_value(command)}"


def _value(value: object) -> str:
    if isinstance(value, Name):
        return " or ".join(value.candidates) + ("" if value.sure else ", doubtfully")
    if isinstance(value, Struct):
        given = ((f.name, getattr(value, f.name), f.default) for f in structs.fields(value))
        return f"({', '.join(f'{n}: {_value(v)}' for n, v, default in given if v != default)})"
    if isinstance(value, tuple):
        return ", ".join(map(_value, value))
    return str(value.value if isinstance(value, Enum) else value)


def wording_mistakes(profile: Profile, binder: Binder) -> list[str]:
    """Each of the profile's phrases that cannot be heard, or whose meaning is not understood."""
    plain = Situation(Board(), binder, structs.replace(profile, phrases={}), date.min)
    mistakes = []
    for phrase, meaning in profile.phrases.items():
        where = f"The profile's phrase “{phrase}”"
        if not split(phrase):
            mistakes.append(f"{where} has only words that are dropped as fillers.")
        elif plain.names.exactly(names_key(phrase)):
            mistakes.append(f"{where} is a department's name, and is heard as that.")
        elif unknown := _not_understood(Sentence(meaning, plain)):
            mistakes.append(f"{where} means “{meaning}”, in which “{unknown}” is not understood.")
    return mistakes


def _not_understood(sentence: Sentence) -> str:
    known = [*danger_phrases(sentence), *sentence.all("a_meaning")]
    loose = [at for at in sentence.left_over if not any(each.holds(at) for each in known)]
    inside = [*sentence.cover, *(station.match for station in sentence.call.stations)]
    strange = [each for phrase in inside for each in phrase.all("stranger")]
    strange += [each for each in sentence.all("department") if each.value.likeness < 100]
    return sentence.said(strange[0]) if strange else " ".join(map(sentence.word, loose))
