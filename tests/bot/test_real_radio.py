"""Other people's recordings, replayed with the default model while an alarm is open."""

import json
from pathlib import Path

import pytest

from bench.hearing.channels import through
from bot import main
from radio.recordings import write_wav
from rig.audio import read
from speech.hearing import Ears

SHARED = Path(__file__).parents[3] / "shared"
STARTS_AT = 100

pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the shared recordings")


class KeptEars(Ears):
    """Loading Whisper costs more than most of these recordings do, so a replay leaves it loaded."""

    def close(self):
        pass


@pytest.fixture(scope="module", autouse=True)
def _one_whisper_of_each_size():
    kept = {}

    def ears(settings):
        return kept.setdefault(settings.whisper_model, KeptEars(settings))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("speech.hearing.Ears", ears)
        yield
    for each in kept.values():
        Ears.close(each)


@pytest.fixture
def replay(tmp_path, capsys):
    """The events from when the recording starts, but for the alarm's own clocks."""

    def replay(name, model="small.en"):
        (config := tmp_path / "config.toml").write_text(f'[speech]\nwhisper_model = "{model}"\n')
        (script := tmp_path / "script.txt").write_text(
            "00:00 dispatcher: /toneout Dunmore box 215 3rd alarm\n00:01 dispatcher: /confirm\n"
            f"01:40 play: {SHARED / name}\n"
        )
        cards = SHARED / "divisions" / "dunmore"
        words = "replay", script, "--json", "--cards", cards, "--config", config
        assert main(list(map(str, words))) == 0
        events = map(json.loads, capsys.readouterr().out.splitlines())
        return [event for event in events if event["t"] >= STARTS_AT]

    return replay


def named(events, name):
    return [event for event in events if event["event"] == name]


def test_an_idle_channel_gives_no_event_at_all(replay):
    assert replay("real-radio/idle-channel.mp3") == []


@pytest.mark.parametrize(
    ("name", "words", "model"),
    [
        ("real-radio/p25/03.wav", "down at the wetlands", "small.en"),
        ("real-radio/p25/13.wav", "not struck by a vehicle", "small.en"),
        ("recordings/mdc_example.wav", "medical alarm", "small.en"),
        ("recordings/hi_low_tone_example.wav", "lower valley", "tiny"),
        ("recordings/long_tone_example.wav", "lincoln street", "tiny"),
        ("recordings/pulsed_example.wav", "overdose", "tiny"),
        ("recordings/two_tone_example.wav", "water search", "tiny"),
    ],
)
def test_a_real_dispatcher_is_logged_and_starts_nothing(replay, name, words, model):
    events = replay(name, model)
    assert {event["event"] for event in events} <= {"tones", "heard", "unread"}
    log = " ".join(event["text"] for event in named(events, "heard"))
    assert words in log.lower().replace("(?)", "")


def test_a_muffled_dispatcher_is_not_taken_for_noise_and_the_guesses_are_marked(replay):
    events = replay("recordings/stacked_pages.wav")
    assert {event["event"] for event in events} <= {"tones", "heard", "unread"}
    first, second = (event["text"] for event in named(events, "heard"))
    assert "test" in first
    assert 0 < f"{first} {second}".count("(?)") < len(second.split()) / 2


@pytest.mark.parametrize("name", ["recordings/dtmf_example.wav", "faults/audio/tones-speex.wav"])
def test_tones_are_never_words(replay, name):
    assert {"heard", "mayday"}.isdisjoint(event["event"] for event in replay(name, "tiny"))


@pytest.mark.parametrize("name", ["cb", "mob"])
def test_a_persons_mayday_is_raised_before_they_finish(replay, name):
    events = replay(f"real-radio/mayday/{name}.m4a")
    (mayday,), (heard,) = named(events, "mayday"), named(events, "heard")
    assert mayday["t"] < heard["end"] - 5


def test_a_mayday_that_is_the_first_word_in_heavy_hiss_is_raised(replay):
    assert len(named(replay("faults/audio/mayday-cut-by-the-receiver.flac"), "mayday")) == 1


@pytest.mark.parametrize(("name", "seed"), [("cb", 9015), ("mob", 9046)])
def test_a_faint_call_that_whisper_writes_as_other_words_is_raised(replay, tmp_path, name, seed):
    """One falls between two of the watch's hops, and the other is read as "Hey there"."""
    call = through(read(SHARED / f"real-radio/mayday/{name}.m4a"), "10 dB", seed)
    write_wav(file := tmp_path / "call.wav", call)
    assert len(named(replay(file), "mayday")) == 1


def test_of_two_stations_only_the_one_that_reported_is_put_on_scene(replay):
    events = replay("faults/audio/two-units.flac")
    assert {event["department"] for event in named(events, "status")} <= {"Calloway"}
    assert named(events, "status") or named(events, "unsure")


def test_a_clipped_name_is_not_taken_for_its_neighbour(replay):
    events = replay("faults/audio/clipped-name.flac")
    assert not named(events, "not_due")
    assert "South Arden" in json.dumps(named(events, "status") + named(events, "unsure"))


def test_a_mayday_under_another_report_sends_the_dispatchers_to_listen(replay):
    events = replay("faults/audio/doubled-mayday.flac")
    assert any("two stations at once" in e["text"].lower() for e in named(events, "unsure"))
