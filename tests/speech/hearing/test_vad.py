"""The voice detector, on a person's recorded speech."""

from pathlib import Path

import numpy as np
import pytest

from bench.hearing.channels import pass_alarm, siren
from radio.audio import RATE, active_power
from radio.simulate import over_the_air
from rig.audio import read
from speech.hearing._vad import has_voice, speech_probabilities

SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/all-circuits-busy-now.wav")


@pytest.mark.skipif(not SPEECH.exists(), reason="needs asterisk-core-sounds-en-wav")
@pytest.mark.parametrize("alarm", [siren, pass_alarm])
def test_a_voice_is_found_under_an_alarm_that_is_louder_and_the_alarm_alone_is_none(alarm):
    speech, rng = read(SPEECH), np.random.default_rng(0)
    din = alarm(len(speech) / RATE, rng)
    din *= (10 * active_power(speech) / active_power(din)) ** 0.5
    assert has_voice(speech_probabilities(over_the_air(speech + din, 35, rng)))
    assert not has_voice(speech_probabilities(over_the_air(din, 35, rng)))
