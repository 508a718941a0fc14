"""Silero's voice activity detector, run on a channel as its audio arrives."""

from collections import deque
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from radio.audio import RATE
from radio.receive._spectrum import HOP, Floats
from radio.receive._tape import Tape

_STEP, _CONTEXT = 512, 64  # samples to each answer, and those before them that it also takes
# Silero's answer depends on the level, so each step is scaled by the loudest of the last second.
_PEAK, _PEAK_STEPS, _FAINTEST_PEAK = 0.15, RATE // _STEP, 1e-4
# Its memory of a long quiet spell makes it slow to believe in a voice, so that is cleared.
_NO_VOICE, _FORGET_AFTER_STEPS = 0.1, 64


class Silero:
    def __init__(self, tape: Tape) -> None:
        self._tape = tape
        self._steps = 0  # how many have been heard
        self._latest = 0.0
        self._peaks: deque[float] = deque(maxlen=_PEAK_STEPS)
        self._state = _blank_state()
        self._likeliest = 0.0  # since the state could last have been cleared

    def follow(self, start: int, stop: int) -> Floats:
        """For each of these frames, the probability of a voice in the last step that has ended."""
        first, answers = self._steps, [self._latest]
        ended = np.arange(start + 1, stop + 1) * HOP // _STEP
        while self._steps < ended[-1]:
            lap = _FORGET_AFTER_STEPS - self._steps % _FORGET_AFTER_STEPS
            answers += self._hear(min(lap, int(ended[-1]) - self._steps))
        self._latest = answers[-1]
        return np.array(answers, np.float32)[ended - first]

    def _hear(self, count: int) -> list[float]:
        audio = self._tape.read(self._steps * _STEP - _CONTEXT, (self._steps + count) * _STEP)
        steps = sliding_window_view(audio, _CONTEXT + _STEP)[::_STEP].copy()
        for step in steps:
            self._peaks.append(float(np.abs(step).max()))
            step *= _PEAK / max(*self._peaks, _FAINTEST_PEAK)
        answers, hidden, cell = _session().run(None, {"input": steps, **self._state})
        self._steps += count
        self._state = {"h": hidden, "c": cell}
        self._likeliest = max(self._likeliest, float(answers.max()))
        if self._steps % _FORGET_AFTER_STEPS == 0:
            if self._likeliest < _NO_VOICE:
                self._state = _blank_state()
            self._likeliest = 0.0
        return list(answers.ravel().tolist())


def _blank_state() -> dict[str, Floats]:
    return {name: np.zeros((1, 1, 128), np.float32) for name in "hc"}


@cache
def _session() -> Any:
    """The model that comes with faster-whisper, whose import would load a whole recogniser."""
    import onnxruntime  # type: ignore[import-untyped]

    package = find_spec("faster_whisper")
    if not (package and package.origin):
        raise ModuleNotFoundError("faster_whisper")
    options = onnxruntime.SessionOptions()
    options.inter_op_num_threads = options.intra_op_num_threads = 1
    model = Path(package.origin).with_name("assets") / "silero_vad_v6.onnx"
    return onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
