import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import ctranslate2
import pytest

from engine.commands import Mayday
from speech import SpeechError, _worker
from speech.hearing import Ears
from speech.settings import HearingSettings
from tests.speech.hearing.support import FIRE, TINY, VOSK, spoken

REPORT = "Division 4, Juniper tender responding."


@pytest.fixture(scope="module")
def ears():
    with Ears(TINY) as shared:
        yield shared


@pytest.fixture
def troubles(ears):
    ears.warm(FIRE)
    told = []
    ears.trouble = told.append
    return told


def test_a_crashed_recogniser_is_restarted_reported_and_asked_again(ears, troubles):
    os.kill(ears.recognisers[0].pid, signal.SIGKILL)
    assert "juniper tender" in ears.hear(spoken(REPORT), FIRE).text.lower()
    assert troubles == ["Whisper crashed (status -9); restarting it."]


def test_a_hung_recogniser_is_restarted_reported_and_asked_again(ears, troubles, monkeypatch):
    os.kill(ears.recognisers[0].pid, signal.SIGSTOP)
    monkeypatch.setattr(_worker, "CALL_SECONDS", 0.2)
    monkeypatch.setattr(_worker, "SECONDS_A_SECOND_OF_AUDIO", 0)
    ears.trouble = lambda text: (troubles.append(text), monkeypatch.undo())
    assert "juniper tender" in ears.hear(spoken(REPORT), FIRE).text.lower()
    assert troubles == ["Whisper hung; restarting it."]


def test_a_mayday_is_still_heard_when_vosk_dies_in_the_middle_of_it():
    troubles, audio = [], spoken("Mayday, mayday, mayday, firefighter down.")
    with Ears(VOSK, troubles.append) as ears:
        turn = ears.begin(FIRE)
        ears.follow(turn, audio[:8000])
        os.kill(ears.recognisers[0].pid, signal.SIGKILL)
        ears.follow(turn, audio[8000:])
        assert [type(c) for c in ears.hear(audio, FIRE, turn=turn).commands] == [Mayday]
    assert troubles == ["Vosk crashed (status -9); restarting it."]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_recogniser_dies_with_a_killed_parent():
    program = (
        "from speech.hearing._ears import *; ears = Ears(HearingSettings('whisper', 'tiny'));"
        "ears.recognisers[0].load(); print(ears.recognisers[0].pid, flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as parent:
        child = Path("/proc", parent.stdout.readline().decode().strip(), "exe")
        assert child.exists()
        parent.kill()
    deadline = time.monotonic() + 30
    while child.exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not child.exists()


def test_a_missing_model_is_one_clear_line(tmp_path, monkeypatch):
    monkeypatch.setenv("BOXALARM_MODELS", str(tmp_path))
    with pytest.raises(SpeechError, match="no Vosk model is installed; run `boxalarm models"):
        Ears(HearingSettings("vosk"))
    with pytest.raises(SpeechError, match="huge: no such Whisper model"):
        Ears(HearingSettings(whisper_model="huge"))
    with pytest.raises(SpeechError, match="does not hold a Vosk model"):
        Ears(HearingSettings(vosk_model=str(tmp_path)))


@pytest.mark.skipif(bool(ctranslate2.get_cuda_device_count()), reason="this machine has a GPU")
def test_a_gpu_that_cannot_be_used_is_a_fault_and_the_processor_takes_over():
    troubles = []
    with Ears(replace(TINY, device="cuda"), troubles.append) as ears:
        ears.warm(FIRE)
        assert "tender" in ears.hear(spoken(REPORT), FIRE).text.lower()
        assert ears.revive() == troubles == ears.faults
        assert ears.busy_channels() > 0
    (fault,) = troubles
    assert "cannot use the GPU" in fault


def test_a_damaged_model_is_an_error_and_not_a_restart(tmp_path):
    for name in ("model.bin", "config.json", "tokenizer.json"):
        (tmp_path / name).write_text("{}")
    troubles = []
    with (
        Ears(replace(TINY, whisper_model=str(tmp_path)), troubles.append) as ears,
        pytest.raises(SpeechError, match="not a usable faster-whisper model"),
    ):
        ears.hear(spoken(REPORT), FIRE)
    assert not troubles


def test_whisper_carries_on_alone_beside_a_vosk_model_that_is_no_use(tmp_path):
    (tmp_path / "final.mdl").write_text("cut short")
    troubles = []
    with Ears(HearingSettings("auto", "tiny", str(tmp_path)), troubles.append) as ears:
        ears.warm(FIRE)
        assert ears.describe() == "Whisper tiny"
    (trouble,) = troubles
    assert "not a usable Vosk model" in trouble
