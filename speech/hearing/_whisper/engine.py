"""A thin layer over CTranslate2's Whisper. It runs in a Worker's child, and knows no MABAS."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, lru_cache
from pathlib import Path

import ctranslate2
import numpy as np
from tokenizers import Tokenizer

from speech import SpeechError
from speech.hearing._transcript import RATE, Floats
from speech.hearing._vad import speech_probabilities
from speech.hearing._whisper.features import log_mel
from speech.hearing._whisper.model import Decoded, Options, Scored, Search, Word

_POSITIONS_A_SECOND = 50
_FULL_WINDOW = 30.0  # seconds
_TOKENS_A_SECOND = 9  # more than anyone says; it is what ends a loop
_LONGEST_PROMPT, _LONGEST_CONTEXT = 160, 448
_DEFAULT_SUPPRESSED = -1  # CTranslate2's name for the model's own list
_TOKENS_A_SECOND_OF_TALK, _CHECKS_A_SECOND = 4, 4 / 3
_BATCH = 4  # logits for the whole vocabulary take 0.2 MB a token


class Engine:
    """`window` is the seconds that the encoder is given: the audio, and then silence."""

    def __init__(self, folder: Path, options: Options = Options()) -> None:  # noqa: B008
        device = options.device
        if device == "auto":
            device = "cuda" if ctranslate2.get_cuda_device_count() else "cpu"
        try:
            self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
            # The calls share the weights.
            self._model = ctranslate2.models.Whisper(
                str(folder),
                device,
                compute_type="int8_float32",
                inter_threads=options.calls,
                intra_threads=options.threads,
            )
            task = ("en", "transcribe") if self._model.is_multilingual else ()
            self._start = [self._special(name) for name in ("startoftranscript", *task)]
            self._previous, self._end = self._special("startofprev"), self._special("endoftext")
        except Exception as error:  # the tokenizer's errors have no narrower class
            raise SpeechError(f"{folder}: not a usable faster-whisper model ({error})") from error
        self._threads = ThreadPoolExecutor(options.calls)
        self._encode = lru_cache(maxsize=4 * options.calls)(self._encode_anew)
        self._decode = lru_cache(maxsize=4 * options.calls)(self._decode_anew)
        # A report that was read ahead is weighed again if the board has changed meanwhile.
        self._scored = lru_cache(maxsize=8 * options.calls)(self._score_anew)
        self._nominator = options.nominator and Engine(options.nominator, Options(device=device))
        if device == "cuda":
            self.decode(np.zeros(RATE, np.float32), 2, "")  # its libraries load only now

    voice = staticmethod(speech_probabilities)

    def decode(
        self,
        samples: Floats,
        window: float,
        prompt: str,
        search: Search = Search(),  # noqa: B008
    ) -> list[Decoded]:
        """The beam search's hypotheses, best first."""
        return self._decode(samples.tobytes(), window, prompt, search)

    def _decode_anew(
        self, audio: bytes, window: float, prompt: str, search: Search
    ) -> list[Decoded]:
        samples = np.frombuffer(audio, np.float32)
        # With timestamps, which are dropped, it carries on past a pause or a change of speaker.
        start = self._prompted(prompt)
        most = int(len(samples) / RATE * _TOKENS_A_SECOND) + 8
        (result,) = self._model.generate(
            self._filled_out(samples, window),
            [start],
            beam_size=search.beam_size,
            num_hypotheses=search.beam_size,
            max_length=min(max(2 * most, len(start) + most), _LONGEST_CONTEXT),
            suppress_tokens=[_DEFAULT_SUPPRESSED, *self._forbidden(search)],
            return_scores=True,
            return_no_speech_prob=True,
        )
        texts = (
            self._tokenizer.decode([token for token in tokens if token < self._end])
            for tokens in result.sequences_ids
        )
        return [
            Decoded(" ".join(text.split()), avg_logprob, result.no_speech_prob)
            for text, avg_logprob in zip(texts, result.scores, strict=True)
        ]

    def score(self, samples: Floats, window: float, prompt: str, texts: list[str]) -> list[Scored]:
        """How likely each text is, by teacher forcing. The end of the text is not scored."""
        return self._scored(samples.tobytes(), window, prompt, *texts)

    def _score_anew(self, audio: bytes, window: float, prompt: str, *texts: str) -> list[Scored]:
        encoded, start = self._encode(audio, window), self._prompted(prompt)
        room = _LONGEST_CONTEXT - len(start) - 2
        tokens = [self._tokens(text)[:room] for text in texts]

        def in_turn(some: list[list[int]]) -> list[Scored]:
            batches = (some[at : at + _BATCH] for at in range(0, len(some), _BATCH))
            return [each for batch in batches for each in self._score(encoded, start, batch)]

        # Many rivals take a second core, but no more, or the watch would queue behind them.
        half = max((len(tokens) + 1) // 2, _BATCH)
        rest = self._threads.submit(in_turn, tokens[half:])
        return in_turn(tokens[:half]) + rest.result()

    def _score(self, encoded: Floats, start: list[int], batch: list[list[int]]) -> list[Scored]:
        copies = ctranslate2.StorageView.from_array(np.repeat(encoded, len(batch), axis=0))
        # The alignment itself is not wanted, so it is asked for over next to no frames.
        results = self._model.align(copies, start, batch, 20, median_filter_width=1)
        scored = []
        for tokens, result in zip(batch, results, strict=True):
            logprobs = np.log(np.array(result.text_token_probs) + 1e-20).tolist()
            scored.append(Scored(sum(logprobs), len(tokens), self._words(tokens, logprobs)))
        return scored

    def nominate(self, samples: Floats, window: float, text: str) -> Scored | None:
        """The text's score by the smaller model, if there is one."""
        return self._nominator.score(samples, window, "", [text])[0] if self._nominator else None

    def pace(self, samples: Floats) -> float:
        """The seconds that it takes to watch a second of talk, and to read it greedily."""
        seconds, start = len(samples) / RATE, self._prompted("")
        watcher = self._nominator or self
        self._filled_out(samples[:RATE], 2)  # the first call encodes the silence
        began = time.monotonic()
        watcher.score(samples[: 2 * RATE], 3, "", ["Mayday"])
        self.voice(samples[: 2 * RATE])
        check = time.monotonic() - began
        self._model.generate(
            self._filled_out(samples, seconds + 3),
            [start],
            beam_size=1,
            max_length=2 * round(seconds * _TOKENS_A_SECOND_OF_TALK),
            suppress_tokens=[self._end],
        )
        self.score(samples, seconds + 3, "", ["one two three " * round(seconds)] * 2)
        return (time.monotonic() - began - check) / seconds + check * _CHECKS_A_SECOND

    def _filled_out(self, samples: Floats, window: float) -> ctranslate2.StorageView:
        """The decoder was trained on 30 s, and given less it loops or stops early.

        Silence that was encoded once makes up the rest of a shorter window, at a sixth of the cost.
        """
        encoded = self._encode(samples.tobytes(), window)
        filled = np.concatenate([encoded, self._silence[:, encoded.shape[1] :]], axis=1)
        return ctranslate2.StorageView.from_array(filled)

    def _words(self, tokens: list[int], logprobs: list[float]) -> tuple[Word, ...]:
        words: list[Word] = []
        for token, logprob in zip(tokens, logprobs, strict=True):
            piece = self._tokenizer.decode([token])
            if piece.startswith(" ") or not words:
                words.append(())
            if re.search(r"\w", piece):
                words[-1] += (logprob,)
        return tuple(words)

    def _forbidden(self, search: Search) -> list[int]:
        if not search.only:
            return [] if search.digits else self._numerals
        allowed = {token for word in search.only for token in self._tokens(word)}
        allowed.update(
            self._tokenizer.encode(mark, add_special_tokens=False).ids[0] for mark in ",.?-"
        )
        return [token for token in range(self._end) if token not in allowed]

    @cached_property
    def _numerals(self) -> list[int]:
        tokens = range(self._end)
        return [token for token in tokens if re.search("[0-9]", self._tokenizer.decode([token]))]

    @cached_property
    def _silence(self) -> Floats:
        return self._encode_anew(b"", _FULL_WINDOW)

    def _encode_anew(self, audio: bytes, window: float) -> Floats:
        frames = 2 * round(window * _POSITIONS_A_SECOND)
        mel = log_mel(np.frombuffer(audio, np.float32), self._model.n_mels, frames)
        features = ctranslate2.StorageView.from_array(mel[None])
        return np.array(self._model.encode(features, to_cpu=True))

    def _prompted(self, prompt: str) -> list[int]:
        before = [self._previous, *self._tokens(prompt)[-_LONGEST_PROMPT:]] if prompt else []
        return before + self._start

    def _tokens(self, text: str) -> list[int]:
        plain = text.replace("<|", "< |")  # a card's text must not become a control token
        return list(self._tokenizer.encode(f" {plain}", add_special_tokens=False).ids)

    def _special(self, name: str) -> int:
        if (token := self._tokenizer.token_to_id(f"<|{name}|>")) is None:
            raise LookupError(f"its tokenizer has no {name}")
        return int(token)
