"""Vosk: streams as the audio arrives, held to a grammar of what can be said."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np
import vosk

from speech import SpeechError
from speech.hearing._transcript import RATE, Floats, Hypothesis, Transcript, call_in, joined
from speech.hearing._vad import has_voice, speech_probabilities
from speech.hearing._vocabulary import Vocabulary
from speech.hearing._vosk.grammar import UNKNOWN, Grammar

_ALTERNATIVES = 8
# The small models keep only readings within 2 of the best, so the verdict would meet no rival.
_BEAMS = "--beam=13\n--lattice-beam=8\n"
_LATELY = 3 * RATE


@dataclass
class _Stream:
    decoder: vosk.KaldiRecognizer
    grammar: Grammar
    pieces: list[Transcript] = field(default_factory=list)  # Vosk ends one at each pause
    call: str | None = None
    lately: Floats = field(default_factory=lambda: np.zeros(0, np.float32))

    def feed(self, samples: Floats) -> None:
        self.lately = np.concatenate([self.lately, samples])[-_LATELY:]
        pcm = (np.clip(samples, -1, 1) * 32767).astype("<i2")
        for at in range(0, len(pcm), RATE // 5):
            if self.decoder.AcceptWaveform(pcm[at : at + RATE // 5].tobytes()):
                self._keep(self.decoder.Result())

    def so_far(self) -> str:
        partial = self.grammar.written(json.loads(self.decoder.PartialResult()).get("partial", ""))
        return " ".join([*(p.hypotheses[0].text for p in self.pieces if p.hypotheses), partial])

    def finish(self) -> Transcript:
        self._keep(self.decoder.FinalResult())
        return joined(self.pieces)

    def _keep(self, result: str) -> None:
        found = json.loads(result).get("alternatives", [])
        if not found or not found[0]["text"].strip():
            return
        hypotheses = tuple(
            Hypothesis(
                self.grammar.written(each["text"]), found[0]["confidence"] - each["confidence"]
            )
            for each in found
        )
        understood = set(found[0]["text"].split()) - set(UNKNOWN)
        self.pieces.append(Transcript(hypotheses if understood else ()))


def _with_wide_beams(folder: Path, scratch: Path) -> Path:
    """The same model by way of links, since Vosk reads settings only from a model's folder."""
    settings = Path("conf", "model.conf")
    if not (folder / settings).is_file():
        return folder  # an old model, for which Vosk has wide beams of its own
    (scratch / "conf").mkdir()
    (scratch / settings).write_text(f"{(folder / settings).read_text().rstrip()}\n{_BEAMS}")
    for entry in (*folder.iterdir(), *(folder / "conf").iterdir()):
        if not (link := scratch / entry.relative_to(folder)).exists():
            link.symlink_to(entry.absolute())
    return scratch


class Engine:
    def __init__(self, folder: Path, aliases: Mapping[str, Sequence[str]] | None = None) -> None:
        vosk.SetLogLevel(-1)
        try:
            with tempfile.TemporaryDirectory() as scratch:
                self._model = model = vosk.Model(str(_with_wide_beams(folder, Path(scratch))))
        except Exception as error:  # the library raises nothing narrower
            raise SpeechError(f"{folder}: not a usable Vosk model") from error
        self._grammar = lru_cache(maxsize=2)(
            lambda vocabulary: Grammar(
                vocabulary, aliases or {}, lambda word: model.vosk_model_find_word(word) > 0
            )
        )
        self._folder = folder
        self._streams: dict[int, _Stream] = {}

    def follow(self, samples: Floats, turn: int, vocabulary: Vocabulary) -> str | None:
        """Take the next piece of the transmission numbered `turn`, and give any new call in it."""
        stream = self._streams[turn] = self._streams.get(turn) or self._open(vocabulary)
        stream.feed(samples)
        before, stream.call = stream.call, call_in(stream.so_far())
        # A grammar forces any sound into its words.
        heard = stream.call != before and has_voice(speech_probabilities(stream.lately))
        return stream.call if heard else None

    def transcribe(self, samples: Floats, turn: int, vocabulary: Vocabulary) -> Transcript | None:
        """A whole transmission, which is heard now unless it was followed. None if nobody spoke."""
        stream = self._streams.pop(turn, None)
        if not has_voice(speech_probabilities(samples)):
            return None
        if not stream:
            stream = self._open(vocabulary)
            stream.feed(samples)
        return stream.finish()

    def _open(self, vocabulary: Vocabulary) -> _Stream:
        grammar = self._grammar(vocabulary)
        # An empty grammar would end the process.
        if not set(grammar.phrases) - set(UNKNOWN):
            raise SpeechError(
                f"{self._folder}: this Vosk model knows none of the words used on the radio; "
                "install an English one, or give [speech] aliases"
            )
        phrases = json.dumps(grammar.phrases, ensure_ascii=False)
        decoder = vosk.KaldiRecognizer(self._model, RATE, phrases)
        decoder.SetMaxAlternatives(_ALTERNATIVES)
        return _Stream(decoder, grammar)
