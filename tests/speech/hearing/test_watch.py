"""What the watch makes of the model's scores and words. `test_ears.py` has the real model."""

from unittest.mock import create_autospec

import numpy as np
import pytest

from speech.hearing._transcript import RATE
from speech.hearing._whisper.model import Decoded, Model, Scored
from speech.hearing._whisper.watch import Call, Watch


@pytest.mark.parametrize(
    ("reading", "doubted"),
    [("Mayday, Tamarack ladder", True), ("Mayday training is", False), ("Made it there", False)],
)
def test_a_call_that_scores_badly_but_is_read_near_the_start_is_worth_a_listen(reading, doubted):
    model = create_autospec(Model, instance=True)
    model.voice.return_value = np.ones(70, np.float32)
    model.nominate.return_value = None
    model.score.return_value = [Scored(-9.0, 4, ((-5.0, -1.0), (-3.0, 0.0)))]
    model.decode.return_value = [Decoded(reading, -1.2, 0.8)]
    watch = Watch(model)
    found = watch.feed(np.zeros(2 * RATE, np.float32)) or watch.finish()
    assert found == (Call(reading, clear=False) if doubted else None)


@pytest.mark.parametrize(("near", "clear"), [("Maybe, maybe", True), ("Medic, medic", False)])
def test_a_call_must_lead_medic_widely_since_medics_are_often_called(near, clear):
    def score(_samples, _window, _prompt, texts):
        fits = (-4.0 if "Mayday" in text else -7.0 if text == near else -20.0 for text in texts)
        return [Scored(fit, 2, ((0.0,), (fit,))) for fit in fits]

    model = create_autospec(Model, instance=True)
    model.voice.return_value, model.nominate.return_value = np.ones(70, np.float32), None
    model.score.side_effect = score
    model.decode.return_value = [Decoded("Magic, magic", -0.5, 0.1)]
    watch = Watch(model)
    assert (watch.feed(np.zeros(2 * RATE, np.float32)) or watch.finish()).clear == clear
