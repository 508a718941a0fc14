"""The real Kokoro. A worker that is stopped by a signal stands for a machine too busy to run it."""

import contextlib
import os
import signal

import numpy as np
import pytest

from rig.machine import freeze, wait_until
from rig.models import VOICE, kokoro, link_cache
from speech import SpeechError
from speech.models import BEST_VOICE, Kind, in_use
from speech.models.install import install
from speech.voice import Voice, _phrasebook

PATIENCE = 120  # seconds


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOXALARM_MODELS", str(folder := link_cache(tmp_path_factory.mktemp("home"))))
        patch.setattr(_phrasebook, "NICENESS", 1)  # or it would wait for every other test
        yield folder


@pytest.fixture(scope="module")
def voice(home):
    with contextlib.closing(Voice(kokoro(), repeatable=True)) as voice:
        voice.phrasebook.worker.load()
        yield voice


@contextlib.contextmanager
def starved(voice):
    freeze(voice.phrasebook.worker.pid)
    try:
        yield
    finally:
        os.kill(voice.phrasebook.worker.pid, signal.SIGCONT)


def ready(voice, *phrases):
    wait_until(lambda: all(voice.phrasebook.get(each) is not None for each in phrases), PATIENCE)


def same(ours, theirs):
    return [np.array_equal(*pair) for pair in zip(ours, theirs, strict=True)]


def test_kokoro_runs_apart_from_the_recognisers_and_below_them(voice):
    assert os.getpriority(os.PRIO_PROCESS, voice.phrasebook.worker.pid) > os.nice(0)


def test_piper_says_only_what_is_not_ready_when_its_turn_comes(voice):
    text = "Ash, Birch, Cedar."
    ash = next(voice.speak(text))
    with starved(voice):
        voice.expect([text])
        first, second, third = voice.speak_live(text)
        birch = second()
        assert same([first, birch], list(voice.speak_now(text))[:2]) == [True, True]
    ready(voice, "Birch", "Cedar")
    assert np.array_equal(first, ash)
    assert same([first, birch, third()], voice.speak(text)) == [True, False, True]
    assert 0.3 < len(birch) / voice.rate < 1.5


def test_a_correction_and_a_missed_phrase_change_what_is_made_next(voice, monkeypatch):
    made, make = [], voice.phrasebook.make
    monkeypatch.setattr(voice.phrasebook, "make", lambda it: made.append(it) or make(it))
    with starved(voice):
        voice.expect(["Elm, Wrong."])
        wait_until(lambda: made)
        voice.stock(["Oak"])
        voice.expect(["Elm, Late, Fir."])
        _, late, _ = voice.speak_live("Elm, Late, Fir.")
        late()
    ready(voice, "Oak")
    assert made == ["Elm", "Fir", "Late", "Oak"]


def test_only_the_stock_outlasts_a_restart_and_only_at_its_own_pace(voice, home):
    voice.expect(["Private"])
    voice.stock(["Pine"])
    ready(voice, "Private", "Pine")
    saved = voice.phrasebook._file("Pine")
    wait_until(saved.exists)
    assert not voice.phrasebook._file("Private").exists()
    with contextlib.closing(Voice(kokoro())) as again:
        again.stock(["Pine"])
        ready(again, "Pine")
        assert same(again.speak("Pine"), voice.speak("Pine")) == [True]
        assert again.phrasebook.worker.pid is None
    with contextlib.closing(Voice(kokoro(), pace=0.8)) as slower:
        assert slower.phrasebook._file("Pine") != saved


def test_old_phrases_are_forgotten_and_the_expected_are_not(voice, monkeypatch):
    monkeypatch.setattr(_phrasebook, "MOST_SPARE", 1)
    voice.expect(["Ash"])
    list(voice.speak("Ash, Birch, Yew."))
    wait_until(lambda: voice.phrasebook.get("Birch") is None)
    ready(voice, "Ash", "Yew")


def test_a_damaged_kokoro_is_reported_and_piper_speaks(home, tmp_path, monkeypatch):
    for file in kokoro().iterdir():
        (tmp_path / file.name).symlink_to(file)
    (model := tmp_path / "model.onnx").unlink()
    model.write_bytes(b"half a download")
    monkeypatch.setattr(_phrasebook, "IDLE_SECONDS", 0.5)
    faults = []
    with contextlib.closing(Voice(tmp_path, on_fault=faults.append)) as voice:
        voice.expect(["Box"])
        assert "not a Kokoro voice, or damaged" in wait_until(lambda: faults, PATIENCE)[0]
        (cue,) = voice.speak_live("Box")
        assert np.abs(cue()).max() > 0.5

        model.unlink()
        model.symlink_to(kokoro() / model.name)
        wait_until(lambda: faults[-1] is None, PATIENCE)
        wait_until(lambda: voice.phrasebook.worker.pid is None)  # idle, so its memory is given back


def test_kokoro_is_installed_from_a_folder_and_needs_its_stand_in(tmp_path, monkeypatch):
    monkeypatch.setenv("BOXALARM_MODELS", str(tmp_path))
    install(str(kokoro()), None)
    assert in_use(Kind.VOICE) == tmp_path / BEST_VOICE
    with pytest.raises(SpeechError, match=f"needs {VOICE.name} as its stand-in"):
        Voice(tmp_path / BEST_VOICE)
    (tmp_path / VOICE.name).symlink_to(VOICE)
    with contextlib.closing(Voice()) as voice:
        assert voice.phrasebook
