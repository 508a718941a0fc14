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
