"""Whisper's passes over a whole transmission: two that decode it, and one that rescores.

The plain pass has a prompt with nothing of ours in it, and its words go into the log. Most
transmissions are decoded only that once. The prompted pass is told who is due, so it finds names
that Whisper has never seen. It also finds them where they were not said, so it is believed only as
far as the plain pass, or a score with no prompt, bears it out. Rescoring then compares the best
reading with its rivals, against the same encoding of the audio.
"""

import itertools
import re
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from engine.commands import Report
from speech import UNSURE
from speech.hearing import _vad
from speech.hearing._meaning import Meaning, Meanings
from speech.hearing._transcript import (
    RATE,
    UNINTELLIGIBLE,
    Floats,
    Hypothesis,
    Transcript,
    joined,
)
from speech.hearing._vocabulary import Vocabulary, letters
from speech.hearing._whisper import babble
from speech.hearing._whisper.model import BEAM_SIZE, NO_WORDS, Decoded, Model, Scored
from speech.hearing._whisper.prompts import (
    IN_WORDS,
    PLAIN,
    roster_prompt,
    scoring_prompt,
)
from speech.hearing._whisper.rivals import alike, lexicon_of, respelled
from speech.understanding import Cue

_LONGEST_PIECE, _SHORTEST_TO_CUT, _LEAST_WINDOW = 22, 6, 8  # seconds
_STATIONS_PAUSE = 0.3
_MOST_RIVALS, _MOST_TRIED = 6, 60
_ROUNDS = 2
_OUT_OF_IT = 12.0  # a reading this far behind leaves its place in the next round to another
# Two readings that sound less alike than this, out of 100, are not of the same words.
_BORNE_OUT = 55
_SPEAKS_FOR_ITSELF = 1.2  # under this cross-entropy, the prompt cannot have put the words there
_OUR_BUSINESS = (Cue.DEPARTMENT, Cue.APPARATUS, Cue.DIVISION, Cue.BOX, Cue.LEVEL, Cue.COMMAND)
_EASY_TO_READ, _HARD_TO_READ = -0.45, -0.7  # log probabilities a token
_REPORT_SECONDS = 7
_NOT_SPEECH, _GUESSED, _GARBLE = 0.45, -1.0, -1.25  # a probability; log probabilities a token
_UNSURE, _UNSURE_IN_AN_ALERT = -2.5, -1.5
_FEW_GUESSES, _MOSTLY = 3, 0.75  # a number of words, and a share of them


@dataclass(eq=False)
class _Piece:
    """As much of a transmission as Whisper takes at once."""

    samples: Floats
    voice: Floats  # the voice detector's probabilities
    best: str = ""
    readings: list[str] = field(default_factory=list)  # that are worth weighing
    scores: dict[tuple[str, str], Scored] = field(default_factory=dict)  # by prompt and text
    plain: str = ""  # the plain reading
    avg_logprob: float = 0.0  # of that
    no_speech_prob: float = 0.0
    decoded: list[str] = field(default_factory=list)  # all else that Whisper came to by itself
    in_words: str | None = None  # read once, though each button of a question asks for it

    @property
    def fitted(self) -> float:
        """A window with some silence to spare. The encoder's time grows faster than its window."""
        return max(_LEAST_WINDOW, round(len(self.samples) / RATE * 1.12 + 2))

    @property
    def is_invented(self) -> bool:
        """Whether Whisper has written words where it heard none."""
        doubted = self.avg_logprob < _GUESSED or _vad.barely_has_voice(self.voice)
        return self.no_speech_prob > NO_WORDS and doubted

    def is_noise(self, best: Decoded) -> bool:
        """Whether the voice detector had its doubts, and Whisper can only guess at words."""
        guessed = best.no_speech_prob > _NOT_SPEECH and best.avg_logprob < _GUESSED
        return guessed and not _vad.surely_has_voice(self.voice)


class Passes:
    """All that Whisper has made of one transmission so far. It is false if nobody spoke."""

    def __init__(
        self, model: Model, samples: Floats, vocabulary: Vocabulary, meanings: Meanings
    ) -> None:
        self._model, self._meanings, self._lexicon = model, meanings, lexicon_of(vocabulary)
        self._pieces = _cut(samples, model.voice(samples), _LONGEST_PIECE)

    def __bool__(self) -> bool:
        return bool(self._pieces)

    def read_plainly(self, quick: bool = False, suggested: Iterable[str] = ()) -> None:
        """Decode with the plain prompt.

        A `quick` pass is greedy, and has a few more wrong words than a beam search. `suggested` are
        Vosk's readings, which become rivals if they sound like Whisper's.
        """
        beam_size = 1 if quick else BEAM_SIZE
        self._pieces = [read for p in self._pieces for read in self._read_plainly(p, beam_size)]
        others = list(suggested) if len(self._pieces) == 1 else []
        for piece in self._pieces:
            said = piece.plain.removesuffix(UNINTELLIGIBLE).strip()
            piece.best = said
            piece.readings = [said, *_borne_out([*piece.decoded, *others], said)] if said else []

    def read_prompted(self) -> None:
        """Decode again, prompted with who is due.

        That costs as much as the plain pass, so pieces that are plainly other talk are left out.
        """
        prompt = roster_prompt(self._meanings.situation)
        for piece in filter(self._may_be_ours, self._pieces):
            decoded = self._model.decode(piece.samples, piece.fitted, prompt)
            texts = [respelled(each.text) for each in decoded if babble.is_legible(each.text)]
            texts = [babble.without_the_prompts_call_up(text, piece.plain) for text in texts]
            piece.decoded = [*texts, *piece.decoded]
            ours = _borne_out(texts, piece.plain.removesuffix(UNINTELLIGIBLE))
            if texts and not ours and self._cross_entropy(piece, texts[0]) < _SPEAKS_FOR_ITSELF:
                ours = texts
            piece.readings = [*ours, *piece.readings]
            piece.best = piece.readings[0] if piece.readings else ""

    @property
    def text(self) -> str:
        """The best reading so far."""
        return " ".join(piece.best for piece in self._pieces)

    def weighed(self) -> Transcript:
        """The best reading and its rivals, after rescoring."""
        return joined([self._weigh(piece) for piece in self._pieces])

    def _may_be_ours(self, piece: _Piece) -> bool:
        """Whether this may be a report or a request.

        The less sure Whisper was of its words, the less they need to look like one.
        """
        sentence = self._meanings.sentence(piece.plain)
        if any(map(sentence.all, _OUR_BUSINESS)) or self._meanings.of(piece.plain).matters:
            return True
        if piece.avg_logprob < _HARD_TO_READ and len(piece.samples) < _REPORT_SECONDS * RATE:
            return True
        return piece.avg_logprob < _EASY_TO_READ and (
            bool(sentence.all(Cue.STATUS)) or self._lexicon.has_a_name_like(piece.plain)
        )

    def adopt(self, chosen: str) -> None:
        """Make the verdict's choice the best reading, though the audio alone preferred another."""
        for piece in self._pieces:
            within = (reading for reading in piece.readings if reading in chosen)
            piece.best = max(within, key=len, default=piece.best)

    @property
    def readings(self) -> list[str]:
        """The readings that Whisper decoded. Each differs from the best in one piece."""
        return [self._whole(p, text) for p in self._pieces for text in (p.plain, *p.decoded)]

    def opening_with(self, word: str) -> float:
        """How likely it is, in natural logs and with no prompt, that this was the first word."""
        return self._unprompted(self._pieces[0], word).logprob

    def in_words(self, said: str) -> str:
        """The part that has these words, read again with no digits.

        Whisper drops some of a long number as it turns it into digits.
        """
        piece, _, _ = self._around(said)
        if piece.in_words is None:
            text = self._model.decode(piece.samples, piece.fitted, IN_WORDS, True)[0].text
            piece.in_words = (
                text if babble.is_legible(text) and not babble.recites(text, IN_WORDS) else ""
            )
        return piece.in_words

    def scores_with(self, said: str, others: list[str]) -> list[Scored]:
        """Score the best reading with each of `others` in the place of the words `said`.

        Each score's `words` begin at that place.
        """
        piece, before, after = self._around(said)
        texts = [before + other + after for other in others]
        scores, first = self._scores(piece, texts, ""), len(before.split())
        return [scores[text]._replace(words=scores[text].words[first:]) for text in texts]

    def reword(self, said: str, other: str) -> None:
        if other != said:
            piece, before, after = self._around(said)
            piece.best = before + other + after

    def _around(self, said: str) -> tuple[_Piece, str, str]:
        """The piece that has these words, and its text before and after them.

        The match is fuzzy, since an address has been tidied by the time that it comes here.
        """
        found = {
            p: fuzz.partial_ratio_alignment(said.lower(), p.best.lower()) for p in self._pieces
        }
        piece, place = max(((p, at) for p, at in found.items() if at), key=lambda it: it[1].score)
        inside = piece.best[place.dest_start : place.dest_end]
        start = place.dest_start + len(inside) - len(inside.lstrip(" ,."))
        end = place.dest_start + len(inside.rstrip(" ,."))
        before, after = piece.best[:start], re.sub(r"^\w+", "", piece.best[end:])
        # Words found whole may be joined to another, as in "box 21-410 Elm", which must stay.
        whole = place.score == 100 and not before[-1:].isalnum()
        return piece, re.sub(r"\S+$", r"\g<0> " if whole else "", before), after

    def words(self, *, best: bool, alert: bool) -> str:
        """The best reading or the plain one, with a mark after each word that is in doubt."""
        return " ".join(
            self._marked(piece, piece.best if best and piece.best else piece.plain, alert, best)
            for piece in self._pieces
        )

    def _marked(self, piece: _Piece, text: str, alert: bool, weighed: bool) -> str:
        said, lost, _ = text.partition(UNINTELLIGIBLE)
        if not letters(said):
            return UNINTELLIGIBLE
        words = said.split()
        floor = _UNSURE_IN_AN_ALERT if alert else _UNSURE
        guessed = self._guessed(piece, said.strip(), floor, weighed)
        mostly = len(guessed) > max(_FEW_GUESSES, _MOSTLY * len(words))
        if (mostly or piece.is_invented) and not (alert or weighed):
            return UNINTELLIGIBLE  # the prompt wrote it, and the audio does not bear it out
        for at in guessed:
            words[at] = re.sub(r"(?=\W*$)", UNSURE, words[at], count=1)
        return " ".join([*words, lost]).strip()

    def _guessed(self, piece: _Piece, text: str, floor: float, weighed: bool) -> list[int]:
        """The places of the words that fit the audio worse than `floor`."""
        # A name is unlikely to a model that has never seen it. The verdict judges those.
        phrases = self._lexicon.phrases_in(text) if weighed else []
        ours = " ".join([*phrases, "mayday"]).lower().split()
        scored = zip(text.split(), self._unprompted(piece, text).words, strict=False)
        return [
            at
            for at, (word, logprobs) in enumerate(scored)
            if logprobs and min(logprobs) < floor and letters(word) not in ours
        ]

    def _read_plainly(self, piece: _Piece, beam_size: int) -> list[_Piece]:
        """The piece with its plain reading, or nothing if it turns out not to be speech.

        A loop hides all that is said after it, so a long piece that loops is read in parts.
        """
        seconds = len(piece.samples) / RATE
        for prompt in (PLAIN, ""):
            best, *rest = self._model.decode(piece.samples, piece.fitted, prompt, False, beam_size)
            if piece.is_noise(best):
                return []
            if babble.ends_in_a_loop(best.text) and seconds > _SHORTEST_TO_CUT:
                parts = _cut(piece.samples, piece.voice, seconds * 2 / 3)
                return [read for part in parts for read in self._read_plainly(part, beam_size)]
            # Over hum it answers with the prompt's own words, which only no prompt can bear out.
            echoed = best.no_speech_prob > _NOT_SPEECH and babble.is_made_of(best.text, prompt)
            led = echoed or babble.recites(best.text, prompt) or babble.counts(best.text)
            if babble.is_legible(best.text) and not led:
                break
        floor = _GUESSED if babble.is_made_of(best.text, prompt) else _GARBLE
        piece.avg_logprob, piece.no_speech_prob = best.avg_logprob, best.no_speech_prob
        if best.avg_logprob < floor or babble.is_made_up(best.text) or not letters(best.text):
            piece.plain = UNINTELLIGIBLE
        else:
            piece.plain = babble.unlooped(respelled(best.text))
            piece.decoded = [respelled(each.text) for each in rest if babble.is_legible(each.text)]
        return [piece]

    def _weigh(self, piece: _Piece) -> Transcript:
        """Score the readings, and the few rivals of the best that would change what we do."""
        if not piece.readings:
            return Transcript()
        scores = dict.fromkeys(piece.readings[:1], 0.0)
        for _ in range(_ROUNDS):
            leader = piece.best
            near = (text for text in scores if scores[leader] - scores[text] < _OUT_OF_IT)
            texts = self._contenders(piece, [*near, *piece.readings])
            meanings = [self._meaning(piece, text) for text in texts]
            if len(texts) == 1 or not any(meaning.matters for meaning in meanings):
                break
            # The roster keeps a name from losing by being rare English. It has no say in a MAYDAY.
            ours = {phrase for text in texts for phrase in self._lexicon.phrases_in(text)}
            prompt = scoring_prompt(self._meanings.situation, ours)
            prompt = "" if any(meaning.alert for meaning in meanings) else prompt
            scored = self._scores(piece, texts, prompt)
            scores = dict(sorted(((t, scored[t].logprob) for t in texts), key=lambda p: -p[1]))
            piece.best = next(iter(scores))
            if self._meaning(piece, piece.best).gist == self._meaning(piece, leader).gist:
                break
        piece.readings = list(scores)
        paused = _vad.longest_pause(piece.voice) >= _STATIONS_PAUSE
        hypotheses = (Hypothesis(text, scores[piece.best] - scores[text]) for text in scores)
        places = self._guessed(piece, piece.best, _UNSURE, weighed=True)
        guesses = frozenset(piece.best.split()[at] for at in places)
        phrases, plain = self._lexicon.phrases_in(piece.best), letters(piece.plain)
        suggested = frozenset(phrase for phrase in phrases if letters(phrase) not in plain)
        cross_entropy = self._cross_entropy(piece, piece.best)
        return Transcript(tuple(hypotheses), cross_entropy, paused, guesses, suggested)

    def _cross_entropy(self, piece: _Piece, text: str) -> float:
        alone = self._unprompted(piece, text)
        return -alone.logprob / alone.tokens

    def _scores(self, piece: _Piece, texts: list[str], prompt: str) -> dict[str, Scored]:
        if new := [text for text in texts if (prompt, text) not in piece.scores]:
            scored = self._model.score(piece.samples, piece.fitted, prompt, new)
            piece.scores |= {(prompt, text): each for text, each in zip(new, scored, strict=True)}
        return {text: piece.scores[prompt, text] for text in texts}

    def _contenders(self, piece: _Piece, readings: list[str]) -> list[str]:
        """The best reading, and one rival for each different thing that we might have to do."""
        best = self._meaning(piece, piece.best)
        understood, length = bool(best.commands), len(piece.best.split())
        rivals: Iterable[str]
        rivals = itertools.islice(self._lexicon.rivals(piece.best, understood), _MOST_TRIED)
        if not self._may_be_ours(piece):
            rivals = (text for text in rivals if self._meaning(piece, text).alert)
        found: dict[Hashable, str] = {}
        for text in itertools.chain([piece.best], readings, self._other_towns(piece), rivals):
            meaning = self._meaning(piece, text)
            kind = meaning.gist, bool(meaning.hedges), meaning.asks, meaning.misspelt
            # The "East" of East Tamarack may have been lost, or heard as another word.
            longer = len(text.split()) > length and bool(meaning.reporting - best.reporting)
            found.setdefault((kind, longer, text == piece.plain and not meaning.changes), text)
            if len(found) > _MOST_RIVALS:
                break
        return list(found.values())

    def _other_towns(self, piece: _Piece) -> Iterator[str]:
        """If only the prompted pass found a town, try each other that has such a company due."""
        for report in self._meaning(piece, piece.best).commands if piece.plain else ():
            if not (isinstance(report, Report) and (name := report.department)):
                continue
            if letters(name) not in letters(piece.plain):
                for company in self._meanings.situation.companies(None, report.apparatus):
                    yield piece.best.replace(name, company.rig.department)

    def _meaning(self, piece: _Piece, text: str) -> Meaning:
        return self._meanings.of(self._whole(piece, text))

    def _whole(self, piece: _Piece, text: str) -> str:
        """The transmission, if this piece of it read so."""
        return " ".join(text if each is piece else each.best for each in self._pieces)

    def _unprompted(self, piece: _Piece, text: str) -> Scored:
        return self._scores(piece, [text], "")[text]


def _cut(samples: Floats, voice: Floats, longest: float) -> list[_Piece]:
    """Pieces of at most `longest` seconds, leaving out any in which nobody speaks."""
    pieces = (_Piece(*each) for each in _vad.pieces(samples, voice, longest))
    return [piece for piece in pieces if _vad.has_voice(piece.voice)]


def _borne_out(readings: Iterable[str], plain: str) -> list[str]:
    return [reading for reading in readings if alike(reading, plain) >= _BORNE_OUT]
