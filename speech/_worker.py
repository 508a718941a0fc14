"""A speech model in a process of its own, so that its crash or hang is not the bot's.

`_worker_child.py` is the other end.
"""

import itertools
import os
import tempfile
import threading
from concurrent.futures import Future
from pathlib import Path

from child import Child
from speech import SpeechError

# Many times what a slow machine needs, since a false alarm costs a reload.
LOAD_SECONDS = 180.0
CALL_SECONDS = 60.0
SECONDS_A_SECOND_OF_AUDIO = 3.0

BEGIN = "__init__"  # the first call, which makes the engine
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "TOKENIZERS_PARALLELISM": "false",
    # One heap that keeps its peak: mapping the model's buffers afresh costs a third more.
    "MALLOC_ARENA_MAX": "1",
    "MALLOC_MMAP_MAX_": "0",
    "MALLOC_TRIM_THRESHOLD_": "400000000",
    # Or the encoder keeps compiled kernels for a thousand lengths of audio.
    "ONEDNN_PRIMITIVE_CACHE_CAPACITY": "64",
}
_LAST_WORDS_BYTES = 200


class CrashError(SpeechError):
    """The recogniser died or hung. The next call starts another."""


class Worker:
    """Runs the engine called `name`, which is made from a model and `options`.

    If it will not load with those, it is tried with `fallback`, and `fell_back` says why.
    """

    def __init__(self, name: str, model: Path, *options: object, fallback: object = None) -> None:
        self.name, self.model = name, model
        self.fell_back: str | None = None
        self._options, self._fallback = options, fallback
        self._child: _Child | None = None
        self._starting = threading.Lock()
        self._has_loaded = False

    @property
    def pid(self) -> int | None:
        return self._child.process.pid if self._child else None

    def load(self) -> None:
        """Start it if it is not running. One that has died since the last call is a CrashError."""
        if fate := (child := self._running()).fate:
            self._forget(child)
            raise CrashError(fate)

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.process.close()

    def call(self, method: str, *arguments: object, seconds: float = 0.0) -> object:
        """Calls from several threads run at once. `seconds` is the length of the audio."""
        patience = CALL_SECONDS + seconds * SECONDS_A_SECOND_OF_AUDIO
        child = self._running()
        try:
            return child.call(method, arguments, patience)
        except CrashError:
            self._forget(child)
            raise

    def _forget(self, child: "_Child") -> None:
        with self._starting:
            if self._child is child:
                self.close()

    def _running(self) -> "_Child":
        with self._starting:
            if child := self._child:
                return child
            try:
                return self._start(self._options)
            except SpeechError as error:
                if self._fallback is None:
                    raise
                child = self._start((self._fallback,))
                self._options, self._fallback, self.fell_back = (self._fallback,), None, str(error)
                return child

    def _start(self, options: tuple[object, ...]) -> "_Child":
        child = self._child = _Child(self.name)
        try:
            child.call(BEGIN, (self.name, (self.model, *options)), LOAD_SECONDS)
        except SpeechError as error:
            self.close()
            # A model that never loaded is a bad setting, which no retry will mend.
            raise (CrashError if self._has_loaded else SpeechError)(str(error)) from None
        self._has_loaded = True
        return child


class _Child:
    """One life of the process, with the calls that are waiting for its answers."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it is closed when the process ends
        script = Path(__file__).with_name("_worker_child.py")
        self.process = Child(name, script, CrashError, environment=_ENVIRONMENT, log=self._log)
        self._numbers = itertools.count()
        self._waiting: dict[int, Future[object]] = {}
        self._writing = threading.Lock()
        self.fate: str | None = None
        threading.Thread(target=self._read_answers, name=name, daemon=True).start()

    def call(self, method: str, arguments: tuple[object, ...], patience: float) -> object:
        number, answer = next(self._numbers), Future[object]()
        with self.process.patience(patience):
            with self._writing:
                if self.fate:
                    raise CrashError(self.fate)
                self._waiting[number] = answer
                self.process.send((number, method, arguments))
            return answer.result()

    def _read_answers(self) -> None:
        for number, value in self.process.messages():
            answer = self._waiting.pop(number)
            if isinstance(value, Exception):
                answer.set_exception(value)
            else:
                answer.set_result(value)
        self.process.close()
        with self._writing, self._log:
            self.fate = f"{self._name} {self._how_it_ended()}"
            for answer in self._waiting.values():
                answer.set_exception(CrashError(self.fate))

    def _how_it_ended(self) -> str:
        if self.process.hung:
            return "hung"
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES))
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        cause = ": ".join([f"status {self.process.status}", *last_words])
        return f"crashed ({cause})"
