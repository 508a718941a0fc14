"""A speech model in a process of its own, so that its crash or hang is not the bot's.

Calls go down the child's standard input and answers come up its standard output. It exits when
that input closes, which the system sees to however the parent dies.
"""

import contextlib
import itertools
import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import IO, Any, cast

from speech import SpeechError

# Many times what a slow machine needs, since a false alarm costs a reload.
LOAD_SECONDS = 180.0
CALL_SECONDS = 60.0
SECONDS_A_SECOND_OF_AUDIO = 3.0


# The caller decides how many calls may run at once, so the child needs only to have room for them.
_MOST_CALLS = 64
_BEGIN = "__init__"
_ENGINES = {
    "Whisper": "speech.hearing._whisper.engine:Engine",
    "Vosk": "speech.hearing._vosk.engine:Engine",
    "voice": "speech.voice:synthesiser",
    "sentence": "onnxruntime:InferenceSession",
}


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
            child.stop()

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
            child.call(_BEGIN, (self.name, (self.model, *options)), LOAD_SECONDS)
        except SpeechError as error:
            self.close()
            # A model that never loaded is a bad setting, which no retry will mend.
            raise (CrashError if self._has_loaded else SpeechError)(str(error)) from None
        self._has_loaded = True
        return child


class _Child:
    def __init__(self, name: str) -> None:
        self._name = name
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        settings = {
            "PYTHONPATH": os.pathsep.join(sys.path),
            "OPENBLAS_NUM_THREADS": "1",
            "TOKENIZERS_PARALLELISM": "false",
            # One heap that keeps its peak: mapping the model's buffers afresh costs a third more.
            "MALLOC_ARENA_MAX": "1",
            "MALLOC_MMAP_MAX_": "0",
            "MALLOC_TRIM_THRESHOLD_": "400000000",
            # Or the encoder keeps compiled kernels for a thousand lengths of audio.
            "ONEDNN_PRIMITIVE_CACHE_CAPACITY": "64",
        }
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | settings,
            start_new_session=True,  # Ctrl-C is for the parent to act on
        )
        self._calls = cast(IO[bytes], self.process.stdin)
        self._numbers = itertools.count()
        self._waiting: dict[int, Future[object]] = {}
        self._writing = threading.Lock()
        self._hung = False
        self.fate: str | None = None
        threading.Thread(target=self._read_answers, name=name, daemon=True).start()

    def call(self, method: str, arguments: tuple[object, ...], patience: float) -> object:
        number, answer = next(self._numbers), Future[object]()
        # A timer, since a hung child may not even take the call.
        watchdog = threading.Timer(patience, self._give_up)
        watchdog.daemon = True
        watchdog.start()
        try:
            with self._writing:
                if self.fate:
                    raise CrashError(self.fate)
                self._waiting[number] = answer
                with contextlib.suppress(OSError):  # the reader will say why
                    pickle.dump((number, method, arguments), self._calls)
                    self._calls.flush()
            return answer.result()
        finally:
            watchdog.cancel()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def _give_up(self) -> None:
        self._hung = True
        self.process.kill()

    def _read_answers(self) -> None:
        with (
            cast(IO[bytes], self.process.stdout) as answers,
            contextlib.suppress(EOFError, OSError, pickle.UnpicklingError),
        ):
            while True:
                number, value = pickle.load(answers)
                answer = self._waiting.pop(number)
                (answer.set_exception if isinstance(value, Exception) else answer.set_result)(value)
        self.stop()
        with self._writing, self._log, contextlib.suppress(OSError), self._calls:
            self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 200))
            last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
            cause = ": ".join([f"status {self.process.returncode}", *last_words])
            self.fate = f"{self._name} " + ("hung" if self._hung else f"crashed ({cause})")
            for answer in self._waiting.values():
                answer.set_exception(CrashError(self.fate))


def serve() -> None:
    """The child's side."""
    # systemd signals every process of the service, and it is for the parent to decide.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the answers
    writing = threading.Lock()
    engine: object = None

    def begin(name: str, arguments: tuple[object, ...]) -> None:
        nonlocal engine
        engine = pkgutil.resolve_name(_ENGINES[name])(*arguments)
        if load := getattr(engine, "load", None):  # a voice puts this off until it is needed
            load()

    def answer(number: int, method: str, arguments: tuple[Any, ...]) -> None:
        try:
            run: Callable[..., object] = begin if method == _BEGIN else getattr(engine, method)
            value = run(*arguments)
        except SpeechError as error:
            value = error
        except Exception as error:  # noqa: BLE001
            value = CrashError(f"a recogniser failed ({type(error).__name__}: {error})")
        with writing:
            pickle.dump((number, value), answers)
            answers.flush()

    threads = ThreadPoolExecutor(_MOST_CALLS)
    try:
        while True:
            threads.submit(answer, *pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
