import shutil

import numpy as np
import pytest
from faster_whisper import WhisperModel

from radio.audio import resample
from radio.transmit import render
from rig.models import SMALL, VOICE
from speech import SpeechError
from speech._espeak import phonemes
from speech.diction import spoken
from speech.voice import Voice
from tests.radio.support import hear, transmissions


@pytest.fixture(scope="module")
def voice():
    return Voice(repeatable=True)


def audio(voice, text, *names):
    return np.concatenate(list(voice.speak(text, *names)))


def test_an_announcement_comes_a_sentence_at_a_time_and_is_one_transmission(voice):
    sentences = list(voice.speak("Box 46 A-R at 12 N. St. Marys Rd. All units respond."))
    assert [(each.dtype, each.ndim) for each in sentences] == [(np.float32, 1)] * 2
    assert all(0.5 < np.abs(each).max() <= 1 for each in sentences)
    assert len(transmissions(hear(render((), sentences, voice.rate, repeat=1)))) == 1


def test_a_recogniser_understands_the_address(voice):
    model = WhisperModel(str(SMALL), compute_type="int8", cpu_threads=1)
    said = resample(audio(voice, "Respond to 1551 N. Milwaukee Ave."), voice.rate)
    heard = " ".join(part.text for part in model.transcribe(said, "en", temperature=0)[0])
    assert "1551 North Milwaukee Avenue" in heard.replace("-", "")


def test_only_the_repeatable_voice_says_it_the_same_way_twice(voice):
    assert np.array_equal(audio(voice, "Strike out."), audio(voice, "Strike out."))
    lifelike = Voice()
    assert not np.array_equal(audio(lifelike, "Strike out."), audio(lifelike, "Strike out."))


def test_the_rosters_pronunciations_are_used(voice):
    respelled = audio(voice, "Mentor", {"Mentor": "menner"})
    assert np.array_equal(respelled, audio(voice, "menner"))
    assert not np.array_equal(respelled, audio(voice, "Mentor"))


def test_a_letter_is_not_read_as_the_article():
    assert "ˈeɪ ˈɑːɹ" in phonemes(spoken("46 A-R at"))


def test_phoneme_markup_is_only_text(voice):
    plain = audio(voice, "go fire now")
    assert np.array_equal(audio(voice, "go [[fire]] now"), plain)
    assert np.array_equal(audio(voice, "go Zion now", {"Zion": "[[fire]]"}), plain)


@pytest.mark.parametrize("text", ["", " ... ", "🔥"])
def test_nothing_to_say_is_no_audio(voice, text):
    assert list(voice.speak(text)) == []


def test_an_endless_sentence_is_made_in_breaths(voice):
    first = next(voice.speak("one more engine to the scene, " * 500))
    assert 3 < len(first) / voice.rate < 25


def test_a_missing_or_broken_voice_is_named(tmp_path):
    model = tmp_path / "a.onnx"
    with pytest.raises(SpeechError, match=r"a\.onnx: no such voice"):
        Voice(model)
    with pytest.raises(SpeechError, match=r"holds 0 \.onnx voices"):
        Voice(tmp_path)
    model.write_bytes(b"half a download")
    with pytest.raises(SpeechError, match=r"a\.onnx\.json: cannot read"):
        Voice(model)
    (tmp_path / "a.onnx.json").write_text("[]")
    with pytest.raises(SpeechError, match="not a Piper voice's settings"):
        Voice(model)
    shutil.copy(VOICE / f"{VOICE.name}.onnx.json", tmp_path / "a.onnx.json")
    unloaded = Voice(tmp_path)
    with pytest.raises(SpeechError, match=r"a\.onnx: not a Piper voice, or damaged"):
        next(unloaded.speak("Test."))
