"""Whisper's encoder as it comes and, for tiny.en, as adapted to radio.

The adapted one is quicker and better at radio traffic; the stock one has heard more people. So one
view of the audio goes to the first, and of two views each has one.
"""

import io
from pathlib import Path

import ctranslate2
import numpy as np

from speech._hearing import spectrum
from speech._hearing.adapter import changes_for
from speech._hearing.weights import Floats, encoder_alone

# Frames of silence after the speech. The stock encoder was trained on 30 s, and misses the rest.
_ADAPTED_SILENCE, _STOCK_SILENCE = 70, 200


class Encoders:
    def __init__(self, folder: Path, threads: int, radio_adapter: bool) -> None:
        def load(changes: dict[str, Floats]) -> ctranslate2.models.Whisper:
            others = (folder / "config.json", *folder.glob("vocabulary.*"))
            files = {file.name: io.BytesIO(file.read_bytes()) for file in others}
            files["model.bin"] = encoder_alone(folder / "model.bin", changes)
            return ctranslate2.models.Whisper(
                str(folder), compute_type="int8", intra_threads=threads, files=files
            )

        self._stock = self._first = load({})
        self.is_multilingual: bool = self._stock.is_multilingual
        if radio_adapter and (changes := changes_for(folder / "model.bin")):
            self._first = load(changes)

    @property
    def adapted(self) -> bool:
        return self._first is not self._stock

    def encode(self, views: Floats, seconds: int, unadapted: bool = False) -> Floats:
        """By view. The stock encoder is given at least `seconds`, silence included."""
        encoders = [self._stock if unadapted else self._first, self._stock][: len(views)]
        frames = views.shape[1] + _ADAPTED_SILENCE
        if self._stock in encoders:
            frames = max(views.shape[1] + _STOCK_SILENCE, seconds * spectrum.FRAMES_A_SECOND)
        encoded = []
        # One at a time, so that a MAYDAY in the other thread never waits long for an encoder.
        for encoder, view in zip(encoders, views, strict=True):
            mel = np.ascontiguousarray(spectrum.log_mel(view, encoder.n_mels, frames)[None])
            encoded.append(np.array(encoder.encode(ctranslate2.StorageView.from_array(mel))))
        return np.concatenate(encoded)
