"""The child process that holds one speech model. `_worker.py` is the other end.

Each call is its number, a method's name and the arguments. Calls run at once, each on a thread, and
each answer is the call's number with the result or the error.
"""

import pkgutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from child import Parent
from speech import SpeechError
from speech._worker import BEGIN, CrashError

# The caller decides how many calls may run at once, so the child needs only to have room for them.
_MOST_CALLS = 64
_ENGINES = {
    "Whisper": "speech.hearing._whisper.engine:Engine",
    "Vosk": "speech.hearing._vosk.engine:Engine",
    "voice": "speech.voice:synthesiser",
    "sentence": "onnxruntime:InferenceSession",
}


def serve(parent: Parent) -> None:
    engine: object = None

    def begin(name: str, arguments: tuple[object, ...]) -> None:
        nonlocal engine
        engine = pkgutil.resolve_name(_ENGINES[name])(*arguments)
        if load := getattr(engine, "load", None):  # a voice puts this off until it is needed
            load()

    def answer(number: int, method: str, arguments: tuple[Any, ...]) -> None:
        try:
            run: Callable[..., object] = begin if method == BEGIN else getattr(engine, method)
            value = run(*arguments)
        except SpeechError as error:
            value = error
        except Exception as error:  # noqa: BLE001 - whatever it is, the parent reports it
            value = CrashError(f"a recogniser failed ({type(error).__name__}: {error})")
        parent.send((number, value))

    threads = ThreadPoolExecutor(_MOST_CALLS)
    while True:
        threads.submit(answer, *parent.receive())
