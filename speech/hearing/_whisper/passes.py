"""Whisper's passes over a whole transmission: two that decode it, and one that rescores.

The plain pass has a prompt with nothing of ours in it, and its words go into the log. Most
transmissions are decoded only that once. The prompted pass is told who is due, so it finds names
that Whisper has never seen. It also finds them where they were not said, so it is believed only as
far as the plain pass, or a score with no prompt, bears it out. Rescoring then compares the best
reading with its rivals, against the same encoding of the audio.
"""

import itertools
import re
from collections.abc import Iterable, Iterator
from functools import partial

from rapidfuzz import fuzz

from speech import UNSURE
from speech.diction import spoken
from speech.hearing import _vad
from speech.hearing._meaning import Meanings
from speech.hearing._transcript import UNINTELLIGIBLE, Floats, Transcript, joined
from speech.hearing._vocabulary import Vocabulary, letters
from speech.hearing._whisper import babble
from speech.hearing._whisper.model import NO_WORDS, Decoded, Model, Scored, Search
from speech.hearing._whisper.piece import Piece, cut
from speech.hearing._whisper.prompts import IN_WORDS, PLAIN, roster_prompt
from speech.hearing._whisper.rivals import alike, lexicon_of, respelled, stops_short
from speech.hearing._whisper.weighing import GUESSED, Weighing
from speech.understanding import Cue

REPORT_SECONDS = 7  # few are longer
_LONGEST_PIECE, _SHORTEST_TO_CUT, _LONGEST_TO_FORCE = 22, 6, 12  # seconds
_MOST_FORCED = 2
_OPENINGS = ((0.3, 2.0), (0.3, 1.1), (0.6, 1.6))  # seconds before the first word, and from it
_SLOWEST = 6  # letters in a second of voice; people say about twice as many
# Two readings that sound less alike than this, out of 100, are not of the same words.
_BORNE_OUT = 55
_SPEAKS_FOR_ITSELF = 1.2  # under this cross-entropy, the prompt cannot have put the words there
_OUR_BUSINESS = (Cue.DEPARTMENT, Cue.APPARATUS, Cue.DIVISION, Cue.BOX, Cue.LEVEL, Cue.COMMAND)
_EASY_TO_READ, _HARD_TO_READ = -0.45, -0.7  # log probabilities a token
_NOT_SPEECH, _GUESSWORK, _GARBLE = 0.45, -1.0, -1.25  # a probability; log probabilities a token
_GUESSED_IN_AN_ALERT = -1.5
_FEW_GUESSES, _MOSTLY = 3, 0.75  # a number of words, and a share of them


class Passes:
    """All that Whisper has made of one transmission so far. It is false if nobody spoke."""

    def __init__(
        self, model: Model, samples: Floats, vocabulary: Vocabulary, meanings: Meanings
    ) -> None:
        self._meanings, self._lexicon = meanings, lexicon_of(vocabulary)
        self._pieces = cut(model, samples, model.voice(samples), _LONGEST_PIECE)

    def __bool__(self) -> bool:
        return bool(self._pieces)

    def read_plainly(self, quick: bool = False, suggested: Iterable[str] = ()) -> None:
        """Decode with the plain prompt.

        A `quick` pass is greedy, and has a few more wrong words than a beam search. `suggested` are
        Vosk's readings, which become rivals if they sound like Whisper's.
        """
        search = Search(beam_size=1) if quick else Search()
        self._pieces = [read for p in self._pieces for read in self._read_plainly(p, search)]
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
            texts = _led(piece.decode(prompt), piece.plain)
            piece.decoded = [*texts, *piece.decoded]
            ours = _borne_out(texts, piece.plain.removesuffix(UNINTELLIGIBLE))
            if texts and not ours and piece.cross_entropy(texts[0]) < _SPEAKS_FOR_ITSELF:
                ours = texts
            piece.readings = [*ours, *piece.readings]
            piece.best = piece.readings[0] if piece.readings else ""

    def read_in_our_words(self) -> bool:
        """Decode once more with no words but ours, where that may help. False if it cannot.

        What comes of it is forced on the audio, so it is never more than a rival to be scored.
        """
        prompt, search = roster_prompt(self._meanings.situation), Search(only=self._lexicon.words)
        for piece in self._pieces:
            if piece.seconds < _LONGEST_TO_FORCE and self._names_us(piece):
                piece.forced = _led(piece.decode(prompt, search), piece.plain)[:_MOST_FORCED]
        return any(piece.forced for piece in self._pieces)

    @property
    def text(self) -> str:
        """The best reading so far."""
        return " ".join(piece.best for piece in self._pieces)

    def weighed(self) -> Transcript:
        """The best reading and its rivals, after rescoring."""
        return joined([self._weigh(piece) for piece in self._pieces])

    def _weigh(self, piece: Piece) -> Transcript:
        whole, ours = partial(self._whole, piece), self._may_be_ours(piece)
        return Weighing(piece, whole, self._meanings, self._lexicon, ours).transcript()

    def _may_be_ours(self, piece: Piece) -> bool:
        """Whether this may be a report or a request.

        The less sure Whisper was of its words, the less they need to look like one.
        """
        sentence = self._meanings.sentence(piece.plain)
        if any(map(sentence.all, _OUR_BUSINESS)) or self._meanings.of(piece.plain).matters:
            return True
        if piece.avg_logprob < _HARD_TO_READ and piece.seconds < REPORT_SECONDS:
            return True
        return piece.avg_logprob < _EASY_TO_READ and (
            bool(sentence.all(Cue.STATUS)) or self._lexicon.has_a_name_like(piece.plain)
        )

    def _names_us(self, piece: Piece) -> bool:
        sentences = map(self._meanings.sentence, piece.readings)
        return any(each.all(Cue.DEPARTMENT) or each.all(Cue.DIVISION) for each in sentences)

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
        return self._pieces[0].unprompted(word).logprob

    def looks_at_the_opening(self, words: list[str]) -> Iterator[dict[str, float]]:
        """The same for each of these, and then again at a few looks at the start alone.

        What follows a word sways it: with more talk to come, Whisper expects "maybe". And in heavy
        hiss a score swings by several natural logs with where the audio is cut.
        """
        first = self._pieces[0]
        for piece in (first, *itertools.starmap(first.opening, _OPENINGS)):
            yield {word: each.logprob for word, each in piece.scores(words).items()}

    def in_words(self, said: str) -> str:
        """The part that has these words, read again with no digits.

        Whisper drops some of a long number as it turns it into digits.
        """
        piece, _, _ = self._around(said)
        if piece.in_words is None:
            text = piece.decode(IN_WORDS, Search(digits=False))[0].text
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
        scores, first = piece.scores(texts), len(before.split())
        return [scores[text]._replace(words=scores[text].words[first:]) for text in texts]

    def reword(self, said: str, other: str) -> None:
        if other != said:
            piece, before, after = self._around(said)
            piece.best = before + other + after

    def _around(self, said: str) -> tuple[Piece, str, str]:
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

    def _marked(self, piece: Piece, text: str, alert: bool, weighed: bool) -> str:
        said, lost, _ = text.partition(UNINTELLIGIBLE)
        if not letters(said):
            return UNINTELLIGIBLE
        words = said.split()
        # A name is unlikely to a model that has never seen it. The verdict judges those.
        ours = self._lexicon.phrases_in(said) if weighed else []
        guessed = piece.guesses(said.strip(), _GUESSED_IN_AN_ALERT if alert else GUESSED, but=ours)
        mostly = len(guessed) > max(_FEW_GUESSES, _MOSTLY * len(words))
        if (mostly or _is_invented(piece)) and not (alert or weighed):
            return UNINTELLIGIBLE  # the prompt wrote it, and the audio does not bear it out
        for at in guessed:
            words[at] = re.sub(r"(?=\W*$)", UNSURE, words[at], count=1)
        return " ".join([*words, lost]).strip()

    def _read_plainly(self, piece: Piece, search: Search) -> list[Piece]:
        """The piece with its plain reading, or nothing if it turns out not to be speech.

        Where Whisper cannot follow, it may loop or skip to the end. That hides all that is said
        afterwards, so a long piece is then read in parts.
        """
        for prompt in (PLAIN, ""):
            best, *rest = piece.decode(prompt, search)
            if _is_noise(piece, best):
                return []
            lost = babble.ends_in_a_loop(best.text) or _is_too_short(piece, best.text)
            if lost and piece.seconds > _SHORTEST_TO_CUT:
                parts = cut(piece.model, piece.samples, piece.voice, piece.seconds * 2 / 3)
                return [read for part in parts for read in self._read_plainly(part, search)]
            # Over hum it answers with the prompt's own words, which only no prompt can bear out.
            echoed = best.no_speech_prob > _NOT_SPEECH and babble.is_made_of(best.text, prompt)
            led = echoed or babble.recites(best.text, prompt) or babble.counts(best.text)
            if babble.is_legible(best.text) and not led:
                break
        floor = _GUESSWORK if babble.is_made_of(best.text, prompt) else _GARBLE
        piece.avg_logprob, piece.no_speech_prob = best.avg_logprob, best.no_speech_prob
        if best.avg_logprob < floor or babble.is_made_up(best.text) or not letters(best.text):
            piece.plain = UNINTELLIGIBLE
        else:
            piece.plain = babble.unlooped(respelled(best.text))
            piece.decoded = [respelled(each.text) for each in rest if babble.is_legible(each.text)]
        return [piece]

    def _whole(self, piece: Piece, text: str) -> str:
        """The transmission, if this piece of it read so."""
        return " ".join(text if each is piece else each.best for each in self._pieces)


def _is_invented(piece: Piece) -> bool:
    """Whether Whisper has written words where it heard none."""
    doubted = piece.avg_logprob < _GUESSWORK or _vad.barely_has_voice(piece.voice)
    return piece.no_speech_prob > NO_WORDS and doubted


def _is_noise(piece: Piece, best: Decoded) -> bool:
    """Whether the voice detector had its doubts, and Whisper can only guess at words."""
    guessed = best.no_speech_prob > _NOT_SPEECH and best.avg_logprob < _GUESSWORK
    return guessed and not _vad.surely_has_voice(piece.voice)


def _is_too_short(piece: Piece, text: str) -> bool:
    return len(letters(spoken(text))) < _SLOWEST * _vad.seconds_of_voice(piece.voice)


def _led(decoded: list[Decoded], plain: str) -> list[str]:
    """The readings of a pass that had the roster for its prompt."""
    texts = (respelled(each.text) for each in decoded if babble.is_legible(each.text))
    return [babble.without_the_prompts_call_up(text, plain) for text in texts]


def _borne_out(readings: Iterable[str], plain: str) -> list[str]:
    return [it for it in readings if alike(it, plain) >= _BORNE_OUT and not stops_short(it, plain)]
