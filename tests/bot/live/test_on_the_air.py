"""Whole processes on real PortAudio and a real rigctld."""

import signal
import subprocess

from rig.instance import BRIEF, TONEOUT, configure, logged, transmitting
from rig.machine import BOXALARM, wait_until
from rig.models import kokoro

LONG = "/say " + "This goes on and on. " * 10


def test_a_second_instance_hears_the_tone_out_and_pages_the_same_alarm(tmp_path, pulse, rig, run):
    receive = {"IFERN": {"device": pulse.rx()}}
    transmit = transmitting(pulse, rig)
    sender = run(configure(tmp_path / "a", receive=receive, transmit=transmit), "--console")
    listener = run(configure(tmp_path / "b", receive=receive))

    sender.type(TONEOUT, "/confirm")
    sender.wait("transmit", seconds=120)
    assert not rig.is_keyed()
    dispatched = listener.wait("dispatched")
    assert (dispatched["stricken"], dispatched["box"], dispatched["level"]) == (
        "Millbrook",
        "21",
        1,
    )
    assert listener.wait("page", to="chiefs")["text"].startswith("BOX ALARM Millbrook Box 21")
    assert listener.events.due == sender.events.due
    assert len(listener.events.named("tones", kind="page")) == 2
    assert not sender.events.named("heard") + sender.events.named("tones")


def test_with_kokoro_broken_the_dispatchers_are_told_and_the_tone_out_goes(
    tmp_path, pulse, rig, run
):
    (folder := tmp_path / "kokoro").mkdir()
    for name in ("tokenizer.json", "af_heart.bin"):
        (folder / name).symlink_to(kokoro() / name)
    (folder / "model.onnx").write_bytes(b"half a download")
    tables = {"transmit": transmitting(pulse, rig), "voice": {"model": str(folder)}}
    bot = run(configure(tmp_path, profile=BRIEF, **tables), "--console")
    bot.until(lambda: "Piper speaks in Kokoro's place" in bot.events.pages("dispatchers"))
    bot.type(TONEOUT, "/confirm")
    assert bot.wait("transmit")["text"] == bot.events.named("proposal")[0]["text"]


def keyed_up(tmp_path, pulse, rig, run, **ptt):
    config = configure(tmp_path, profile=BRIEF, transmit=transmitting(pulse, rig, **ptt))
    bot = run(config, "--console")
    bot.type(LONG, "/confirm")
    wait_until(rig.is_keyed)
    return bot


def test_stop_unkeys_and_empties_the_queue(tmp_path, pulse, rig, run):
    bot = keyed_up(tmp_path, pulse, rig, run)
    bot.type("/say second", "/confirm", "/stop")
    assert not rig.is_keyed()
    bot.wait("transmit_failed", 2)
    assert (len(bot.events.named("keyed")), bot.events.named("transmit")) == (1, [])


def test_sigterm_unkeys_and_records_the_transmission_as_failed(tmp_path, pulse, rig, run):
    bot = keyed_up(tmp_path, pulse, rig, run)
    bot.process.send_signal(signal.SIGTERM)
    assert bot.finish() == 0
    assert not rig.is_keyed()
    assert logged(bot.config).names[-2:] == ["transmit_failed", "proposal"]


def test_sigkill_unkeys_and_a_restart_asks_before_sending_again(tmp_path, pulse, rig, run):
    bot = keyed_up(tmp_path, pulse, rig, run)
    bot.kill()
    wait_until(lambda: not rig.is_keyed())
    again = run(bot.config)
    assert "while it was on the air" in again.wait("transmit_failed")["reason"]
    assert again.wait("proposal")["kind"] == "say"
    assert not again.events.named("keyed")


def test_unkey_releases_the_key_whatever_else_is_wrong_in_the_configuration(tmp_path, pulse, rig):
    config = configure(tmp_path, transmit=transmitting(pulse, rig), telegram={"chiefz": [1]})
    rig.key()
    subprocess.run([BOXALARM, "unkey", "--config", config], check=True)
    assert not rig.is_keyed()


def test_with_a_hung_sound_device_the_key_lets_go_and_chiefs_are_paged(tmp_path, pulse, rig, run):
    bot = run(configure(tmp_path, profile=BRIEF, transmit=transmitting(pulse, rig)), "--console")
    with pulse.frozen():
        bot.type(TONEOUT, "/confirm")
        bot.wait("transmit_failed")
        assert not rig.is_keyed()
    assert bot.events.pages("chiefs")
    assert not bot.events.named("transmit")


def test_the_doctor_meters_the_input_and_keys_only_when_asked(tmp_path, pulse, rig):
    receive = {"IFERN": {"device": pulse.rx()}}
    config = configure(tmp_path, receive=receive, transmit=transmitting(pulse, rig))
    for flags, keyings in (([], []), (["--key"], [True, False])):
        with rig.watch() as changes:
            command = [BOXALARM, "doctor", "--config", config, "--listen", "0.3", *flags]
            report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        assert [keyed for _, keyed in changes] == keyings
        assert "silent, so open the squelch" in report


def test_a_mayday_holds_the_queue_but_not_what_is_confirmed_after_it(tmp_path, pulse, rig, run):
    bot = run(configure(tmp_path, profile=BRIEF, transmit=transmitting(pulse, rig)), "--console")
    bot.type("/say This goes on and on, and on and on, and on.", "/confirm")
    bot.wait("keyed")
    bot.type("/say second", "/confirm", "/mayday", "/say third", "/confirm")
    bot.wait("transmit", 2)
    assert "WE ARE STILL KEYED" in bot.events.pages("dispatchers")
    bot.type("/ack")
    bot.wait("transmit", 3)
    assert [event["number"] for event in bot.events.named("transmit")] == [1, 3, 2]
