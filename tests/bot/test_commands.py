"""The command line, as a user meets it."""

import json
import re
import subprocess
import sys
from pathlib import Path

import msgspec
import numpy as np
import pytest

from bot import main
from bot._config import Config, load_config
from cards.sample import SAMPLE_DIVISION
from radio.audio import sequence, silence
from radio.recordings import write_wav
from rig.dispatch import Events

EXAMPLE = Path(__file__).parents[2] / "config.example.toml"
SCRIPT = """# A comment
00:00 radio: Millbrook Command requesting box 21 at 410 Café Street
00:10 dispatcher: /confirm
01:00 radio: Ashford engine responding
1:00:00 end
"""


@pytest.fixture
def boxalarm(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words, status=0):
        assert main([str(word) for word in words]) == status
        out, err = capsys.readouterr()
        if status:
            assert len(err.splitlines()) == 1
        return err if status else out

    return call


def replay(boxalarm, script, *flags):
    Path("script.txt").write_bytes(script if isinstance(script, bytes) else script.encode())
    out = boxalarm("replay", "script.txt", "--cards", SAMPLE_DIVISION, "--json", *flags)
    return Events(map(json.loads, out.splitlines()))


def test_replay_prints_the_published_events(boxalarm):
    events = replay(boxalarm, SCRIPT)
    assert events.one("status") == {
        "t": 60, "event": "status", "alarm": 1, "stricken": "Millbrook", "box": "21",
        "department": "Ashford", "apparatus": "engine", "status": "responding",
        "equipment": None, "unit": None, "who": "radio",
    }  # fmt: skip
    assert [event["t"] for event in events] == sorted(event["t"] for event in events)
    assert "Ashford Engine responding" in boxalarm(
        "replay", "script.txt", "--cards", SAMPLE_DIVISION
    )


@pytest.mark.parametrize(
    "saved",
    [
        SCRIPT.encode("utf-8-sig"),
        SCRIPT.encode("utf-16"),
        SCRIPT.replace("\n", "\r\n").encode("cp1252"),
        SCRIPT.replace("\n", "\r\r  ")
        .replace(" radio:", "\tRadio :")
        .replace(" e", "\xa0e")
        .encode(),
    ],
    ids=["bom", "utf-16", "windows", "untidy"],
)
def test_a_script_reads_the_same_however_it_was_saved(boxalarm, saved):
    assert replay(boxalarm, saved) == replay(boxalarm, SCRIPT)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("00:00 radio: a\nhello", "line 2: 'hello' is not like"),
        ("00:00 raido: a", "line 1: 'raido' is not one of"),
        ("00:09 radio: a\n00:01 radio: b", "line 2: 00:01 is earlier"),
        ("00:75 radio: a", "00:75 is not MM:SS"),
        ("00:00 play: gone.wav", "gone.wav: no such file"),
        ("# nothing", "has no timed lines"),
        ("00:00 radio: " + "a " * 9000, "over 10000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_script_is_one_line_that_names_the_place(boxalarm, script, cause):
    Path("bad.txt").write_text(script)
    assert cause in boxalarm("replay", "bad.txt", status=1)


@pytest.mark.parametrize("command", ["replay", "tones"])
@pytest.mark.parametrize("content", [b"", b"not audio at all" * 99, None])
def test_a_file_that_is_not_audio_is_one_line(boxalarm, command, content):
    if content is not None:
        Path("bad.wav").write_bytes(content)
    assert "bad.wav" in boxalarm(command, "bad.wav", status=1)


def test_a_missing_model_is_one_line(boxalarm):
    Path("config.toml").write_text('speech.whisper_model = "nowhere"')
    write_wav("quiet.wav", silence(1))
    assert "nowhere" in boxalarm("--config", "config.toml", "replay", "quiet.wav", status=1)


def test_tones_lists_them_and_loads_no_speech_library(tmp_path):
    page = sequence([(1082, 1.5), (701, 3.5)])
    write_wav(tmp_path / "page.wav", np.concatenate([silence(1), page, silence(130)]))
    program = "import bot, sys; bot.main(sys.argv[1:]); assert 'speech.hearing' not in sys.modules"
    command = [sys.executable, "-c", program, "tones", tmp_path / "page.wav", "--json"]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    (tones,) = map(json.loads, done.stdout.splitlines())
    assert (tones["kind"], round(tones["start"]), list(map(round, tones["hz"]))) == (
        "page",
        1,
        [1082, 701],
    )
    assert "page.wav: 50%" in done.stderr


def test_tones_in_a_recording_with_no_words_reach_the_dispatchers_with_their_audio(boxalarm):
    write_wav("page.wav", sequence([(0, 1), (1082, 1.5), (701, 3.5), (0, 1)]))
    events = replay(boxalarm, "00:05 play: page.wav")
    assert round(events.one("tones")["start"]) == 6
    assert events.one("unsure")["clip"] == events.one("tones")["clip"] is not None


def kinds_of_tones(capsys, *words):
    assert main([*words, "--json"]) == 0
    out, err = capsys.readouterr()
    return [
        tones["kind"] for tones in Events(map(json.loads, out.splitlines())).named("tones")
    ], err


@pytest.mark.usefixtures("boxalarm")
@pytest.mark.parametrize("command", ["tones", "replay"])
def test_a_digital_receiver_is_named_by_a_flag_or_any_configuration(capsys, monkeypatch, command):
    write_wav("page.wav", sequence([(0, 1), (1093.75, 1.5), (687.5, 3.5), (0, 1)]))
    assert kinds_of_tones(capsys, command, "page.wav")[0] == ["other"]
    assert kinds_of_tones(capsys, command, "page.wav", "--digital")[0] == ["page"]
    Path("config.toml").write_text("receive.ifern.digital = true")
    assert kinds_of_tones(capsys, command, "page.wav")[0] == ["page"]
    monkeypatch.setenv("BOXALARM_CONFIG", str(Path("config.toml").rename("named.toml")))
    assert kinds_of_tones(capsys, command, "page.wav")[0] == ["page"]


@pytest.mark.usefixtures("boxalarm")
@pytest.mark.parametrize("words", ["tones page.wav", "replay page.wav", "replay script.txt"])
def test_a_damaged_recording_gives_its_page_and_a_warning(capsys, words):
    write_wav("page.wav", sequence([(0, 1), (1082, 1.5), (701, 3.5), (0, 1)]))
    Path("script.txt").write_text("00:00 play: page.wav")
    data = Path("page.wav").read_bytes()
    for damaged in (data[:-64_000], data[:40] + (32_000).to_bytes(4, "little") + data[44:]):
        Path("page.wav").write_bytes(damaged)
        kinds, err = kinds_of_tones(capsys, *words.split())
        assert kinds == ["page"]
        assert "warning: page.wav: " in err


@pytest.mark.usefixtures("boxalarm")
def test_replay_takes_its_cards_from_the_configuration_or_says_that_it_has_none(capsys):
    Path("script.txt").write_text(SCRIPT)
    assert "no box cards" in kinds_of_tones(capsys, "replay", "script.txt")[1]
    Path("config.toml").write_text(f"division.cards = '{SAMPLE_DIVISION}'")
    assert main(["replay", "script.txt"]) == 0
    out, err = capsys.readouterr()
    assert ("Ashford Engine responding" in out, err) == (True, "")


def test_log_lists_searches_and_exports(boxalarm):
    replay(boxalarm, SCRIPT, "--save", "kept.db")
    log = ("log", "--database", "kept.db")
    assert "Millbrook Box 21: Box Alarm, 410 Café Street, OPEN" in boxalarm(*log)
    assert json.loads(boxalarm(*log, "--json"))["box"] == "21"
    assert "IFERN: Ashford engine responding" in boxalarm(*log, "--search", "RESPONDING ashford")
    assert boxalarm(*log, "--search", "' OR 1=1 --").startswith("0 found")
    assert "Ashford Engine responding" in boxalarm(*log, 1)
    shown = Events(map(json.loads, boxalarm(*log, 1, "--json").splitlines()))
    assert [heard["machine_transcript"] for heard in shown.named("heard")] == [True, True]
    boxalarm(*log, 1, "--output", "log.PDF")
    assert Path("log.PDF").read_bytes().startswith(b"%PDF")
    assert "no incident 2" in boxalarm(*log, 2, status=1)
    assert "script.txt" in boxalarm("log", "--database", "script.txt", status=1)


def test_init_writes_what_the_doctor_accepts_and_never_overwrites(boxalarm):
    boxalarm("init", "--profile", "division-131")
    assert boxalarm("log") == "No incident has been logged.\n"
    report = boxalarm("doctor")
    assert re.search(r"ok +cards +3 in force", report)
    assert "the local tone is not set" in report
    assert re.search(r"can follow about [\d.]+ busy channels", report)
    assert "a dry run dispatched 3 of 3" in report
    assert (
        f'unkey --config "{Path("config.toml").resolve()}"' in Path("boxalarm.service").read_text()
    )
    assert "already exists" in boxalarm("init", status=1)


def test_the_doctor_says_how_to_mend_each_failure(boxalarm):
    Path("config.toml").write_text(
        'division.cards = "gone"\nvoice.model = "gone"\nspeech.whisper_model = "gone"\n'
        'telegram.api_url = "http://127.0.0.1:9"\ntransmit.ptt = {method = "rts", port = "gone"}'
    )
    failed = "cards, hearing, voice, push-to-talk, telegram"
    assert failed in boxalarm("doctor", status=1)


def test_the_example_configuration_explains_every_key_and_each_works(tmp_path):
    text = re.sub(r"(?m)^#(?=[\[a-z])", "", EXAMPLE.read_text())
    # A receiver has one source: a device, a stream or uploads.
    device, stream, uploads = 'device = "USB', "url =", "(talkgroup|system|own_radio|mdc) ="
    start, end = text.index("[receive.IFERN]"), text.index("[receive.Fireground]")
    for others in ((stream, uploads), (device, uploads), (device, stream)):
        receiver = re.sub(rf"(?m)^({'|'.join(others)}).*", "", text[start:end])
        (tmp_path / "all.toml").write_text(text[:start] + receiver + text[end:])
        assert load_config(tmp_path / "all.toml").transmit.ptt.port == "/dev/ttyUSB0"
    schema = msgspec.json.schema(Config, schema_hook=lambda _: {"type": "string"})
    keys = {key for table in schema["$defs"].values() for key in table["properties"]}
    assert [key for key in keys if not re.search(rf"(?m)^{key} =|^\[+(\w+\.)?{key}\b", text)] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("[transmit]\nenabeld = true", "transmit.enabeld: no such key; did you mean enabled?"),
        ("[transmit]\nenabled = true", "needs a [transmit.ptt] table"),
        ('[telegram]\nchiefs = ["@pat"]', "telegram.chiefs[0]: Expected a whole number"),
        ('[telegram]\ntoken = "1:SECRET"', "keep it out of this file"),
        ('[telegram]\ntoken_env = "1:SECRET"', "not the token"),
        ('[division]\ntimezone = "Central"', "division.timezone"),
        ('[division]\nmonthly_test = "Tuesdays"', "first Tuesday 10:00"),
        ('[division]\ncards = "C:\\new\\cards"', "single quotes"),
        ("[receive.IFERN]\nside = 'middle'", "not one of left, right"),
        (
            "[voice]\n#[receive.IFERN]\ndevice = 'x'",
            "belongs under [speech] or [receive.NAME] or [transmit] or",
        ),
        ("[receive]\ndevice = 'x'", "receive.device: it belongs under a heading [receive.NAME]"),
        ("[receive.Red]\ndevise = 'x'", "receive.Red.devise: no such key; did you mean device?"),
        ("[receive.IFERN]\n[receive.Red]\nrate = 'x'", "receive.Red.rate: Expected a whole"),
        ("[receive.IFERN]\n[receive.Red]\ndevice = '-'", "receive.Red: "),
        ("[telegram.departments]\nA = [1]\nB = [1, 'x']", "telegram.departments.B[1]: Expected"),
        ("room.device = 'usb'\ntransmit.device = 'USB'", "room.device is the transmitter's output"),
        ("room.command = 'strobe on'", "room.command: Expected a list"),
        ("#" * 300_000, "config.toml"),
    ],
    ids=lambda text: text[:24],
)
def test_a_configuration_mistake_names_the_key_and_the_fix(boxalarm, line, cause):
    Path("config.toml").write_text(line)
    error = boxalarm("doctor", status=1)
    assert cause in error
    assert "SECRET" not in error


def test_a_configuration_reads_the_same_in_another_encoding_and_case(tmp_path):
    (tmp_path / "a.toml").write_text('[speech]\nengine = "whisper"\n[receive.IFERN]\nside = "left"')
    (tmp_path / "b.toml").write_text(
        '[Speech]\nENGINE = "Whisper"\n[receive.ifern]\nSide = "LEFT"', "utf-16"
    )
    assert load_config(tmp_path / "a.toml") == load_config(tmp_path / "b.toml")
