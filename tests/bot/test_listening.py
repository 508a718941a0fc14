import json
import os
import signal
import threading
import tracemalloc

import numpy as np
import pytest

from bench.hearing.noises import noise
from bot._cli import main
from bot._listening import Listening
from bot._listening.late_ids import with_whole_sentences
from cards.sample import SAMPLE_DIVISION
from engine.commands import Heard, Mayday, PossibleMayday, Report, Tones
from radio.audio import RATE, sequence, silence
from radio.calls import Part
from radio.receive import TonePlan
from radio.recordings import write_wav
from radio.simulate import hiss, over_the_air
from rig import models
from rig.audio import say
from rig.machine import wait_until
from speech.hearing import UNINTELLIGIBLE, Ears, Hearing
from speech.settings import HearingSettings
from tests.speech.hearing.support import FIRE, KOREAN, TINY, WHISPER, spoken

JUNIPER = "Division 4, Juniper tender responding."
ON_SCENE = "Juniper tender is on scene."
OAKDALE = "Division 4, Oakdale ambulance is on scene."
CALL = "Mayday, mayday, mayday, firefighter trapped on the second floor, we are low on air."


class Desk:
    """Takes deliveries, and holds them up while `free` is clear."""

    def __init__(self):
        self.deliveries, self.troubles = [], []
        self.free, self.alerted = threading.Event(), threading.Event()
        self.free.set()

    def deliver(self, commands, at, clip):
        if isinstance(commands[0], Mayday):
            self.alerted.set()
        else:
            self.free.wait()
        self.deliveries.append((list(commands), at, clip))

    def listening(self, ears, situation=lambda: FIRE, **options):
        return Listening(ears, TonePlan(), situation, self.deliver, self.troubles.append, **options)

    @property
    def kinds(self):
        return [[type(command) for command in commands] for commands, _, _ in self.deliveries]


@pytest.fixture(scope="module")
def ears():
    with Ears(TINY) as shared:
        yield shared


@pytest.fixture
def desk():
    return Desk()


def on_a_hissing_channel(*parts):
    gap = hiss(2, 25, np.random.default_rng(1))
    sounds = (spoken(part) if isinstance(part, str) else part for part in parts)
    return np.concatenate([gap, *(each for sound in sounds for each in (sound, gap))])


def test_tones_and_then_words_arrive_in_order_on_the_channels_clock(ears, desk):
    page = over_the_air(sequence(TonePlan().page), 25, np.random.default_rng(0))
    desk.listening(ears).open("IFERN", start=100).feed(on_a_hissing_channel(page, ON_SCENE))
    assert desk.kinds == [[Tones], [Heard, Report]]
    ([tones], toned_at, _), ([heard, report], heard_at, clip) = desk.deliveries
    assert (tones.kind, round(tones.start), round(toned_at)) == ("page", 102, 107)
    assert 109 < heard.start < heard.end == heard_at < 113
    assert report.department == "Juniper"
    assert len(clip) > (heard.end - heard.start) * RATE


@pytest.mark.usefixtures("default_whisper")
def test_a_mayday_is_raised_mid_transmission_and_followed_by_its_words(desk):
    with Ears(HearingSettings()) as ears:
        desk.listening(ears).open("fireground").feed(on_a_hissing_channel(CALL))
    assert desk.kinds == [[Mayday], [Heard, Mayday]]
    ([early], raised_at, _), ([heard, full], _, clip) = desk.deliveries
    assert raised_at < heard.end - 2
    assert early.channel == full.channel == "fireground"
    assert "trapped" in full.text
    assert "low on air" in full.text
    assert clip is not None


def test_a_call_in_words_that_no_rule_holds_is_a_question_with_its_clip(ears, desk):
    call = "We cannot go forward or back, and the heat is coming down on us."
    desk.listening(ears).open("fireground").feed(on_a_hissing_channel(call))
    (([heard, question], _, clip),) = desk.deliveries
    assert (type(question), question.text) == (PossibleMayday, heard.text)
    assert question.transmission is not None
    assert clip is not None


def test_without_the_nets_model_listening_starts_with_a_fault(ears, desk, tmp_path, monkeypatch):
    monkeypatch.setenv("BOXALARM_MODELS", str(tmp_path))
    listening = desk.listening(ears)
    listening.warm()
    assert listening.faults == desk.troubles
    assert "The net for danger is off" in desk.troubles[0]


def test_a_muted_channel_hears_nothing_and_keeps_time(ears, desk):
    listening, audio = desk.listening(ears), on_a_hissing_channel(JUNIPER)
    ours, other = listening.open("IFERN"), listening.open("fireground")
    ours.muted = True
    ours.feed(audio)
    other.feed(audio)
    ours.muted = False
    ours.feed(audio)
    first, second = (commands[0] for commands, _, _ in desk.deliveries)
    assert (first.channel, second.channel) == ("fireground", "IFERN")
    assert second.start - first.start == pytest.approx(len(audio) / RATE, abs=0.1)


def test_under_a_backlog_mayday_goes_first_and_nothing_is_dropped(ears, desk):
    listening = desk.listening(ears, threaded=True)
    channel = listening.open()
    desk.free.clear()
    channel.feed(on_a_hissing_channel(JUNIPER, OAKDALE, "Westgate chief responding.", CALL))
    assert desk.alerted.wait(120)
    listening._following.drain()
    assert (listening.backlog, listening.mid_transmission) == (4, True)
    assert listening.behind > 0
    desk.free.set()
    listening.close()
    alert, *heard = (commands[0] for commands, _, _ in desk.deliveries)
    spoken_order = sorted(heard, key=lambda each: each.start)
    assert isinstance(alert, Mayday)
    assert [spoken_order.index(each) for each in heard] == [0, 3, 1, 2]
    assert (listening.backlog, listening.mid_transmission, desk.troubles) == (0, False, [])


def test_a_long_backlog_waits_on_disk_and_none_of_it_is_lost(ears, desk, monkeypatch):
    monkeypatch.setattr(ears, "follow", lambda *_: None)
    monkeypatch.setattr(ears, "hear", lambda *_: Hearing("words"))
    audio = on_a_hissing_channel(JUNIPER)
    desk.free.clear()
    with desk.listening(ears, threaded=True) as listening:
        channel = listening.open("Red")
        for number in range(20):
            channel.feed(audio)
            listening._following.drain()
            if number == 9:
                tracemalloc.start()
        held, _ = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        desk.free.set()
    clips = [clip for _, _, clip in desk.deliveries]
    assert held < 3 * clips[0].nbytes
    assert list(map(len, clips)) == pytest.approx([len(clips[0])] * 20, abs=RATE // 3)


@pytest.mark.parametrize(("patience", "quick"), [(3600, [False] * 3), (0, [True, False])])
def test_the_quicker_reading_is_only_for_a_queue_that_has_waited_long(
    ears, desk, monkeypatch, patience, quick
):
    asked = []

    def hear(*call):
        asked.append(call[-1]())
        return Hearing("words")

    monkeypatch.setattr("bot._listening.listening._HURRY_SECONDS", patience)
    monkeypatch.setattr(ears, "follow", lambda *_: None)
    monkeypatch.setattr(ears, "hear", hear)
    desk.free.clear()
    with desk.listening(ears, threaded=True) as listening:
        listening.open("Red").feed(on_a_hissing_channel(JUNIPER, OAKDALE, ON_SCENE))
        desk.free.set()
    assert asked[-len(quick) :] == quick


def test_a_report_on_ifern_does_not_wait_for_fireground_talk(ears, desk, monkeypatch):
    reported = threading.Event()

    def hear(_samples, _situation, channel, *_):
        assert channel == "IFERN" or reported.wait(60)
        reported.set()
        return Hearing("words")

    monkeypatch.setattr(ears, "follow", lambda *_: None)
    monkeypatch.setattr(ears, "hear", hear)
    with desk.listening(ears, threaded=True) as listening:
        for name in ("Red", "White", "Blue", "IFERN"):
            listening.open(name).feed(on_a_hissing_channel(JUNIPER))
    assert (desk.kinds, desk.troubles) == ([[Heard]] * 4, [])


def test_an_uploaded_mayday_does_not_wait_for_the_watch_to_finish_earlier_calls(
    ears, desk, monkeypatch
):
    arrived, seen, follow = threading.Event(), [], ears.follow

    def counted(turn, samples):
        arrived.wait()
        if not desk.alerted.is_set():
            seen.append(len(samples) / RATE)
        return follow(turn, samples)

    monkeypatch.setattr(ears, "follow", counted)
    talk = np.concatenate([spoken(OAKDALE), spoken(JUNIPER)] * 2)
    with desk.listening(ears, threaded=True) as listening:
        listening.hear_call("Red", [Part("1", 0, talk)])
        listening.hear_call("Red", [Part("2", 20, spoken(JUNIPER))])
        listening.hear_call("Red", [Part("3", 30, spoken(CALL))])
        arrived.set()
    assert sum(seen) < len(talk) / RATE
    radios = [first.radio for (first, *_), _, _ in desk.deliveries if isinstance(first, Heard)]
    assert [radio for radio in radios if radio != "3"] == ["1", "2"]


@pytest.mark.parametrize("late_by", [0.3, 0.6, 1.0, 1.5])
@pytest.mark.parametrize("before", [None, "4401"])
def test_an_id_that_arrives_mid_speech_labels_it_and_does_not_cut_it(
    ears, desk, monkeypatch, before, late_by
):
    monkeypatch.setattr(ears, "follow", lambda *_: None)
    monkeypatch.setattr(ears, "hear", lambda *_: Hearing("words"))
    first = np.concatenate([say("Go ahead with your message"), silence(0.8)] if before else [[]])
    denial = say("Do not show Fairview truck on scene")
    audio = over_the_air(np.concatenate([first, denial]), 20, np.random.default_rng(0))
    noted = len(first) + round(late_by * RATE)
    parts = [Part(before, 0, audio[:noted]), Part("4403", noted / RATE, audio[noted:])]
    desk.listening(ears).hear_call("IFERN", parts)
    *earlier, heard = (commands[0] for commands, _, _ in desk.deliveries)
    assert [each.radio for each in earlier] == ([before] if before else [])
    assert heard.radio == "4403"
    assert heard.end - heard.start == pytest.approx(len(denial) / RATE, abs=0.3)


def test_an_id_that_comes_as_its_radio_keys_up_is_not_given_to_the_words_before_it():
    question = np.concatenate([say("Fairview truck, where are you"), silence(0.9)])
    parts = [Part(None, 0, question), Part("4403", len(question) / RATE, say("On scene"))]
    kept = with_whole_sentences(parts, digital=False)
    assert [(p.radio, len(p.samples)) for p in kept] == [(p.radio, len(p.samples)) for p in parts]


def test_live_a_fault_is_reported_and_the_transmission_is_still_logged(ears, desk):
    with desk.listening(ears, lambda: 1 / 0, threaded=True) as listening:
        listening.open().feed(on_a_hissing_channel(JUNIPER))
    ((commands, _, clip),) = desk.deliveries
    assert commands[0].text == UNINTELLIGIBLE
    assert clip is not None
    assert set(desk.troubles) == {"Listening failed: division by zero"}
    assert len(desk.troubles) <= 2


def replay(capsys, *words):
    assert main(["replay", "--json", "--cards", str(SAMPLE_DIVISION), *map(str, words)]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def test_a_spoken_mayday_goes_through_real_vosk_to_a_page(tmp_path, capsys):
    write_wav(tmp_path / "call.wav", np.concatenate([silence(1), spoken(CALL), silence(2)]))
    config = tmp_path / "boxalarm.toml"
    config.write_text(
        f'[speech]\nengine = "vosk"\nvosk_model = {json.dumps(str(KOREAN))}\n'
        'aliases = { mayday = "메이데이" }\n',
        encoding="utf-8",
    )
    events = replay(capsys, tmp_path / "call.wav", "--config", config)
    assert [event["event"] for event in events].count("mayday") == 1
    assert any("MAYDAY" in event["text"] for event in events if event.get("to") == "chiefs")


def test_a_recogniser_that_dies_on_an_idle_channel_is_reported_and_restarted(desk):
    with desk.listening(ears := Ears(TINY), threaded=True) as listening:
        listening.warm()
        os.kill(killed := ears.recognisers[0].pid, signal.SIGKILL)
        wait_until(lambda: desk.troubles and ears.recognisers[0].pid not in (None, killed), 120)
    assert desk.troubles == ["Whisper crashed (status -9); restarting it."]
    assert listening.faults == []


def test_a_recogniser_that_will_not_start_again_is_an_open_fault(desk, tmp_path):
    (model := tmp_path / "model").symlink_to(models.TINY)
    ears = Ears(HearingSettings("whisper", str(model)))
    with desk.listening(ears, threaded=True) as listening:
        listening.warm()
        model.unlink()
        os.kill(ears.recognisers[0].pid, signal.SIGKILL)
        wait_until(lambda: listening.faults, 120)
    assert listening.faults == ["Whisper has stopped, and will not start again."]


def test_two_stations_at_once_send_the_dispatchers_to_listen(ears, desk):
    one, other = spoken(JUNIPER), spoken("Is anyone on the air there in the county?")
    length = min(len(one), len(other))
    whistle = 0.06 * np.sin(2 * np.pi * 830 * np.arange(length) / RATE, dtype=np.float32)
    desk.listening(ears).open().feed(on_a_hissing_channel(one[:length] + other[:length] + whistle))
    ((commands, _, clip),) = [each for each in desk.deliveries if isinstance(each[0][0], Heard)]
    assert commands[1].doubled
    assert clip is not None


@pytest.mark.parametrize("number", [167, 193, 377, 389])
def test_a_sound_that_repeats_is_not_taken_for_a_doubtful_call(desk, number):
    """These are two alarms and two tunes that fit "Mayday, mayday" fairly well."""
    _, sound = noise(number, seed=25)
    with Ears(WHISPER) as ears:
        (channel := desk.listening(ears).open()).feed(sound)
        channel.flush()
    assert all(kinds == [Heard] for kinds in desk.kinds)
