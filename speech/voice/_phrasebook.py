"""Kokoro's phrases, made ahead of need by one thread, and kept.

There are two lists of phrases. The *expected* ones belong to what is on the air or waiting to go,
and come first. The *stock* is what any transmission may need, such as the companies' names. It is
made when nothing else is wanted, and is saved so that a restart need not make it again.
"""

import contextlib
import hashlib
import queue
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import cast

import numpy as np

from speech import SpeechError, _espeak
from speech._worker import Worker
from speech.models import models_folder
from speech.voice import _kokoro
from speech.voice._audio import Audio

# Beside a recogniser that wants the whole of a core, this leaves Kokoro a tenth of it.
NICENESS = 10
# After this long with nothing to make, the model's memory is given back, or a failure is retried.
IDLE_SECONDS = 120.0
# Phrases that are on neither list any more. A re-tone or an upgrade will want some of them again.
MOST_SPARE = 60
# A worker is given time by the length of its audio, and this one may get little of the processor.
_AS_IF_SECONDS = 100.0


class Phrasebook:
    """Any thread may call any method, and only `make` blocks.

    `on_fault` is given the cause when Kokoro fails, and None each time that it makes a phrase.
    """

    def __init__(self, model: Path, pace: float, on_fault: Callable[[str | None], None]) -> None:
        self.worker = Worker("voice", model, pace, NICENESS)
        self._on_fault = on_fault
        self._sound = hashlib.sha256(_kokoro.style_file(model).read_bytes() + b"%g" % pace)
        self._made: dict[str, Audio] = {}
        self._making = threading.Lock()
        self._closed = False
        # Only our thread touches the lists. The others send it changes to carry out.
        self._expected: list[str] = []
        self._stock: dict[str, None] = {}
        self._changes: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        threading.Thread(target=self._run, name="phrasebook", daemon=True).start()

    def get(self, phrase: str) -> Audio | None:
        return self._made.get(phrase)

    def expect(self, phrases: Iterable[str]) -> None:
        """Replace the expected phrases, which are in order of need. Our thread iterates them."""

        def change() -> None:
            self._expected = list(dict.fromkeys(phrases))

        self._changes.put(change)

    def stock(self, phrases: Iterable[str]) -> None:
        """Replace the stock. Our thread iterates the phrases."""

        def change() -> None:
            self._stock = dict.fromkeys(phrases)
            for phrase in self._stock.keys() - self._made.copy().keys():
                with contextlib.suppress(OSError, ValueError, EOFError):  # then it is made anew
                    self._made[phrase] = np.load(self._file(phrase))

        self._changes.put(change)

    def missed(self, phrase: str) -> None:
        """This phrase's moment has passed, so those that can still be in time go before it."""
        self._changes.put(lambda: self._expected.sort(key=lambda each: each == phrase))

    def make(self, phrase: str) -> Audio:
        with self._making:
            if (audio := self.get(phrase)) is None:
                made = self.worker.call("say", _espeak.phonemes(phrase), seconds=_AS_IF_SECONDS)
                self._made[phrase] = audio = cast(Audio, made)
                self._changes.put(self._forget_spares)
            return audio

    def close(self) -> None:
        self._closed = True
        self._changes.put(lambda: None)
        self.worker.close()

    def _run(self) -> None:
        working = False
        while not self._closed:
            try:
                self._changes.get(block=not working, timeout=IDLE_SECONDS)()
                working = True
            except queue.Empty:
                if not working:
                    with self._making:
                        self.worker.close()
                working = self._make_next()
        self.worker.close()

    def _make_next(self) -> bool:
        """Make the most urgent phrase that is missing, and say whether one was made."""
        missing = (each for each in (*self._expected, *self._stock) if each not in self._made)
        if (phrase := next(missing, None)) is None:
            return False
        try:
            audio = self.make(phrase)
        except SpeechError as error:
            if not self._closed:
                self._on_fault(str(error))
            return False
        self._on_fault(None)
        if phrase in self._stock:
            self._save(phrase, audio)
        return True

    def _forget_spares(self) -> None:
        wanted = {*self._expected, *self._stock}
        spare = [phrase for phrase in self._made.copy() if phrase not in wanted]
        for phrase in spare[:-MOST_SPARE]:
            del self._made[phrase]

    def _file(self, phrase: str) -> Path:
        name = self._sound.copy()
        name.update(_espeak.phonemes(phrase).encode())
        return models_folder() / ".phrases" / f"{name.hexdigest()[:32]}.npy"

    def _save(self, phrase: str, audio: Audio) -> None:
        file = self._file(phrase)
        with contextlib.suppress(OSError):  # a read-only folder costs only time, at each start
            file.parent.mkdir(parents=True, exist_ok=True)
            np.save(file, audio)
