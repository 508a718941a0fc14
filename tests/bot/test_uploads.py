"""Trunked calls and radios' IDs, from a recorder to the pages. Only the last test has a model."""

import asyncio
import json
import socket
import threading
import time
from collections import deque
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

import numpy as np
import pytest
from aiohttp import web

from bot._cli import main
from bot._config import Config, WebSettings
from bot._errors import BotError
from bot._live.station import Station
from bot._uploads import endpoint, limits, spool
from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION
from engine.commands import Emergency, PossibleMayday
from radio.audio import RATE, sequence, silence
from radio.calls import _feed
from radio.receive import TonePlan
from radio.recordings import write_wav
from radio.settings import InputSettings
from radio.simulate import over_the_air
from rig.audio import mdc, say, spoken
from rig.bot_api import bot_api
from rig.instance import CHIEF, Instance, configure
from rig.machine import free_port, wait_until
from rig.recorders import KEY, capture, encoded, form, post, sdrtrunk, sdrtrunk_test, trunk_recorder
from rig.streams import Icecast, stream
from speech.hearing import Hearing
from speech.understanding import understand

IFERN, FIREGROUND, POLICE = 1234, 1240, 9000
ENGINE, CHIEFS_CAR, OURS, STRANGER = 4401, 4502, 4001, 7777
VHF = 154_265_000
IMPORTED = (200, "Call imported successfully.\n")
REQUEST = "Division 4, Millbrook is requesting box 21 for a structure fire."
MAYDAY = "Mayday, mayday, mayday, firefighter down on the second floor."


def voice(number=0):
    return say(("Engine responding", "Division four, go ahead", "We are on the scene")[number])


@pytest.fixture
def script(monkeypatch):
    """What the recogniser is to make of each transmission, in turn."""
    lines = deque()

    class Ears:
        def __init__(self, _):
            self.warm = self.close = self.follow = self.read_ahead = lambda *_: None
            self.begin = lambda *_: SimpleNamespace(raised=None)
            self.revive = list

        def hear(self, samples, situation, channel, *_):
            text = lines.popleft() if lines else "Radio check."
            return Hearing(text, tuple(understand(text, situation, channel)))

    monkeypatch.setattr("bot._live.station.Ears", Ears)
    monkeypatch.setattr("speech.hearing.Ears", Ears)
    monkeypatch.setattr("radio.devices._listener.PortAudio", None)
    return lines


def with_radios(cards):
    names = [each.name for each in load_binder(SAMPLE_DIVISION).roster.departments]
    radios = {"Ashford": f"{ENGINE}=Engine 301;1A2B=Engine 301", "Millbrook": "4500-4599"}
    rows = (f"{name},{radios.get(name, '')}\n" for name in names)
    (cards / "departments.csv").write_text("name,Radio IDs\n" + "".join(rows))
    return cards


@pytest.fixture
def cards(tmp_path):
    return with_radios(configure(tmp_path / "center").parent / "cards")


@pytest.fixture
def serve(center, cards, script, monkeypatch, tmp_path):
    """Starts a station behind a web port, with a desk to hear it."""
    monkeypatch.setenv(endpoint.KEY_VARIABLE, KEY)
    loop, started = asyncio.new_event_loop(), []
    threading.Thread(target=loop.run_forever, daemon=True).start()

    def run(job):
        return asyncio.run_coroutine_threadsafe(job, loop).result()

    def serve(dispatch=None, loading=False, **ifern):
        """Given a `dispatch`, this is a restart on its log."""
        dispatch, port = dispatch or center(binder=load_binder(cards)), free_port()
        receive = {
            "IFERN": InputSettings(talkgroup=IFERN, system=11, own_radio=OURS, **ifern),
            "Red": InputSettings(talkgroup=FIREGROUND),
        }
        config, desk = Config(receive=receive, web=WebSettings(port)), dispatch.desk
        dispatch.told = []

        def hear(commands, clip):
            dispatch.told += commands
            dispatch.player.center.hear(commands, clip)

        dispatch.spool = folder = tmp_path / "uploads"
        station = Station(config, config.profile(), desk.situation, hear, desk.trouble, folder)

        def start(saved=lambda: True):
            station.start()
            station.hear_uploads(desk.log, saved)
            station._listening.drain()

        dispatch.start = start
        if not loading:
            start()
        app = web.Application(client_max_size=2**14)
        app.add_routes(station.routes())
        started.append((station, runner := web.AppRunner(app)))
        run(runner.setup())
        run(web.TCPSite(runner, "127.0.0.1", port).start())

        def upload(call, *words):
            script.extend(words)
            reply = post(port, call)
            station._listening.drain()
            return reply

        dispatch.port, dispatch.station, dispatch.upload = port, station, upload
        return dispatch

    yield serve
    for station, runner in started:
        run(runner.cleanup())
        station.close()
    loop.call_soon_threadsafe(loop.stop)


@pytest.fixture
def bot(serve):
    return serve()


def heard(bot, *fields):
    return [tuple(event[name] for name in fields) for event in bot.events.named("heard")]


def pages(bot, to):
    return [event["text"] for event in bot.events.named("page", to=to)]


def prompt_call(bot, slow=0):
    """One with no words, which shows what time the recorder thinks it is."""
    assert bot.upload(sdrtrunk(IFERN, time.time() - slow - 1, 1, silence(1))) == IMPORTED


@pytest.mark.parametrize("kind", ["m4a", "wav"])
def test_trunk_recorders_call_is_heard_a_radio_at_a_time_by_its_own_times(bot, kind):
    start = int(time.time()) - 30
    turns = [(CHIEFS_CAR, voice()), (OURS, voice(1)), (-1, voice(1)), (STRANGER, voice(2))]
    assert bot.upload(trunk_recorder(IFERN, start, turns, kind, pause=3), REQUEST) == IMPORTED
    assert heard(bot, "channel", "radio", "speaker", "late") == [
        ("IFERN", "4502", "Millbrook", 0),
        ("IFERN", None, None, 0),
        ("IFERN", "7777", None, 0),
    ]
    keyed = start + np.cumsum([0, *(len(samples) / RATE + 3 for _, samples in turns)])
    assert [at for (at,) in heard(bot, "start")] == pytest.approx(keyed[[0, 2, 3]], abs=1, rel=0)
    assert "Box 21" in pages(bot, "dispatchers")[0]


def test_sdrtrunk_tests_the_connection_and_then_uploads_on_one_that_it_keeps(bot, script):
    assert post(bot.port, sdrtrunk_test()) == (417, "Incomplete call data: no talkgroup\n")
    script.extend(["Radio check.", MAYDAY])
    with closing(HTTPConnection("127.0.0.1", bot.port, timeout=60)) as connection:
        assert post(connection, sdrtrunk(FIREGROUND, time.time() - 9, 0, voice(1))) == IMPORTED
        assert post(connection, sdrtrunk(FIREGROUND, time.time() - 3, ENGINE, voice())) == IMPORTED
    (page,) = wait_until(lambda: pages(bot, "chiefs"))
    assert "MAYDAY" in page
    assert "Ashford Engine 301, radio 4401" in page
    assert heard(bot, "channel", "radio") == [("Red", None), ("Red", "4401")]


def test_each_form_of_time_and_of_id_in_the_api_document_is_taken(bot):
    now, audio = int(time.time()), encoded(voice(), "wav")
    iso = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(now - 50))
    behind = time.strftime("%Y-%m-%dT%H:%M:%S-05:00", time.gmtime(now - 40 - 5 * 3600))
    for fields in (
        {"dateTime": f"{iso}.000Z", "source": 1, "sources": "[]"},
        {"dateTime": behind, "unit": 2, "patches": "oops"},
        {"timestamp": (now - 30) * 1000, "dateTime": 1, "units": '[{"id": 3, "offset": 0}]'},
        {"dateTime": now - 20, "sources": '[{"pos": -1}]', "source": 4},
        {"dateTime": now + 3600, "source": 5},  # a fast clock
    ):
        assert (
            bot.upload(form({"key": KEY, "talkgroup": IFERN, "audio": audio} | fields)) == IMPORTED
        )
    assert heard(bot, "radio") == [("1",), ("2",), ("3",), ("4",), ("5",)]
    *starts, fast = (at - now for (at,) in heard(bot, "start"))
    assert starts == pytest.approx([-50, -40, -30, -20], abs=0.3)
    assert -3 < fast < time.time() - now


def test_other_talk_groups_are_accepted_and_dropped_unless_patched_to_ours(bot):
    now = time.time()
    assert bot.upload(sdrtrunk(POLICE, now, 1, voice())) == IMPORTED
    assert bot.upload(sdrtrunk(IFERN, now, 2, voice(), system=12)) == IMPORTED
    assert bot.upload(sdrtrunk(POLICE, now, 3, voice(), patches=f"[{POLICE},{IFERN}]")) == IMPORTED
    assert heard(bot, "channel", "radio") == [("IFERN", "3")]


def test_a_repeat_is_heard_once_even_from_a_second_recorder(bot):
    now = time.time() - 20
    call = trunk_recorder(IFERN, now, [(ENGINE, voice())])
    again = sdrtrunk(IFERN, now + 1, ENGINE, np.concatenate([silence(0.1), voice() / 2]))
    assert [bot.upload(each) for each in (call, call, again)] == [IMPORTED] * 3
    assert len(heard(bot)) == 1
    bot.upload(sdrtrunk(IFERN, now, STRANGER, voice()))
    bot.upload(sdrtrunk(IFERN, now + 1, ENGINE, voice(2)[: len(voice())]))
    bot.upload(sdrtrunk(IFERN, now + 9, ENGINE, voice()))
    assert len(heard(bot)) == 4


def test_a_late_call_is_marked_and_starts_nothing_but_its_mayday_reaches_dispatchers(
    bot, monkeypatch
):
    then, page = time.time() - 600, sequence(TonePlan().page)
    prompt_call(bot)
    bot.upload(trunk_recorder(IFERN, then, [(1, page), (CHIEFS_CAR, voice())]), REQUEST)
    assert [event["event"] for event in bot.events] == ["heard"]
    assert heard(bot, "late")[0][0] == pytest.approx(600, abs=30)

    bot.upload(sdrtrunk(IFERN, then + 10, ENGINE, voice()), MAYDAY)
    (question,) = pages(bot, "dispatchers")
    assert all(words in question for words in ("MAYDAY", "late", "Ashford Engine 301"))
    assert (pages(bot, "chiefs"), bot.station.faults) == ([], [])

    bot.upload(sdrtrunk(IFERN, then + 20, ENGINE, voice()))
    assert "calls are arriving 10 minutes late" in bot.station.faults[0]
    monkeypatch.setattr(_feed, "_MENDED_SECONDS", 0)
    bot.upload(sdrtrunk(IFERN, time.time(), ENGINE, voice()))
    wait_until(lambda: not bot.station.faults)


def test_what_only_the_watch_heard_in_a_late_call_is_asked_once_with_its_words(bot):
    ears, doubt = bot.station._listening._ears, PossibleMayday("IFERN", "Made it, made it")
    ears.begin, ears.follow = lambda *_: SimpleNamespace(raised=doubt), lambda *_: doubt
    prompt_call(bot)
    bot.upload(sdrtrunk(IFERN, time.time() - 600, ENGINE, voice()))
    assert [event["event"] for event in bot.events] == ["heard", "unsure", "page"]


def test_an_emergency_flag_raises_one_alert_however_many_calls_carry_it(bot):
    for ago in (100, 50, 5):
        bot.upload(sdrtrunk(FIREGROUND, time.time() - ago, ENGINE, silence(1), emergency=1))
    (page,) = pages(bot, "chiefs")
    assert all(words in page for words in ("EMERGENCY", "button", "Ashford Engine 301"))
    assert bot.events.named("alert_update") == []


def emergencies(bot):
    """Whom each emergency button was put down to, as the desk was told."""
    return [each.speaker for each in bot.told if isinstance(each, Emergency)]


def test_a_flag_on_a_call_of_several_radios_is_pinned_on_none_of_them(bot):
    now, turns = time.time(), [(ENGINE, voice()), (CHIEFS_CAR, voice(1))]
    bot.upload(trunk_recorder(FIREGROUND, now - 30, turns, emergency=1))
    (alert,) = (each for each in bot.told if isinstance(each, Emergency))
    assert alert.speaker == "one of: Ashford Engine 301, radio 4401; Millbrook, radio 4502"
    assert alert.crews == ()
    assert "one of: Ashford Engine 301" in pages(bot, "chiefs")[0]
    assert heard(bot, "radio") == [("4401",), ("4502",)]

    # Whoever it was is on the next call too, and may not be on the one after.
    bot.upload(trunk_recorder(FIREGROUND, now - 20, [*turns, (STRANGER, voice(2))], emergency=1))
    assert len(emergencies(bot)) == 1
    bot.upload(trunk_recorder(FIREGROUND, now - 9, [turns[1], (-1, voice())], emergency=1))
    assert emergencies(bot)[1:] == ["one of: Millbrook, radio 4502; a radio with no ID"]
    assert len(bot.events.named("emergency")) == 2


def test_two_radios_buttons_both_come_through(bot):
    for radio in (ENGINE, STRANGER, ENGINE, STRANGER):
        bot.upload(sdrtrunk(FIREGROUND, time.time() - 3, radio, silence(1), emergency=1))
    assert emergencies(bot) == ["Ashford Engine 301, radio 4401", "radio 7777"]
    assert [alert["speaker"] for alert in bot.events.named("emergency")] == emergencies(bot)


@pytest.mark.parametrize(
    ("channel", "frequency", "named"),
    [
        ({}, VHF, ("1A2B", "Ashford Engine 301")),
        ({"digital": True}, VHF, ("6699", None)),
        ({}, 851_012_500, ("6699", None)),
        ({"mdc": False}, VHF, ("6699", None)),
    ],
)
def test_an_mdc_id_that_comes_in_decimal_is_written_as_the_radio_shows_it(
    serve, channel, frequency, named
):
    bot = serve(**channel)
    bot.upload(trunk_recorder(IFERN, time.time() - 5, [(0x1A2B, voice())], frequency=frequency))
    assert heard(bot, "radio", "speaker") == [named]


def test_on_a_conventional_channel_an_id_names_only_the_words_that_its_burst_came_with(bot):
    first = np.concatenate([voice(), mdc(0x1A2B, argument=0), silence(0.5), voice(1), silence(2)])
    second = np.concatenate([mdc(0x0B07, 0x00, 0x01), silence(0.3)])
    turns = [(0x1A2B, np.concatenate([first, second])), (0x0B07, silence(0.2))]
    bot.upload(trunk_recorder(IFERN, time.time() - 9, turns, frequency=VHF))
    assert heard(bot, "radio") == [("1A2B",), (None,)]
    assert emergencies(bot) == ["radio 0B07"]


def test_an_answer_that_is_recorded_under_our_own_mdc_id_is_heard(bot):
    audio = np.concatenate([voice(1), mdc(OURS, argument=0), silence(0.5), voice(2)])
    bot.upload(trunk_recorder(IFERN, time.time() - 9, [(OURS, audio)], frequency=VHF), MAYDAY)
    assert heard(bot, "radio", "text") == [(None, MAYDAY)]


@pytest.mark.parametrize("tag", ['Engine "Big Red"', "Chief\\", '35" }', "Tab\there", "Señor"])
def test_no_unit_tag_costs_a_call_its_ids(bot, tag):
    turns, tags = [(ENGINE, voice()), (STRANGER, voice(1))], {ENGINE: tag, STRANGER: tag}
    bot.upload(trunk_recorder(IFERN, time.time() - 9, turns, tags=tags))
    assert heard(bot, "radio") == [("4401",), ("7777",)]


def test_an_id_settles_a_nameless_report_and_alone_changes_nothing(bot):
    bot.chat("/toneout Millbrook box 21", "/confirm")
    bot.upload(sdrtrunk(IFERN, time.time() - 9, STRANGER, voice()), "Responding.")
    bot.upload(sdrtrunk(IFERN, time.time() - 6, ENGINE, voice()), "Radio check.")
    assert bot.events.named("status") == []
    bot.upload(sdrtrunk(IFERN, time.time() - 3, ENGINE, voice()), "Responding.")
    assert [(e["department"], e["status"]) for e in bot.events.named("status")] == [
        ("Ashford", "responding")
    ]


def test_bad_uploads_are_refused_with_their_cause_and_the_next_is_heard(bot, tmp_path):
    good = {"key": KEY, "talkgroup": IFERN, "system": 11, "dateTime": int(time.time())}
    good["audio"] = encoded(voice(), "wav")
    write_wav(tmp_path / "other.wav", voice())
    playlist = f"ffconcat version 1.0\nfile '{tmp_path}/other.wav'\n".encode()
    body, headers = form(good)
    for call, status, text in (
        (form(good | {"key": "wröng"}), 401, "Invalid API key for system 11 talkgroup 1234."),
        (sdrtrunk_test(""), 401, "Invalid API key"),
        (form(good | {"dateTime": "yesterday"}), 417, "Incomplete call data: no datetime"),
        (form(good | {"audio": b""}), 417, "Incomplete call data: no audio"),
        (form(good | {"audio": playlist}), 417, "not audio"),
        (form(good | {"audio": encoded(silence(601), "wav")}), 417, "limit of 600 s"),
        ((body[:-999], headers), 417, "cut short"),
        ((b"{}", {"Content-Type": "application/json"}), 400, "Not a multipart content"),
        ((b"", headers | {"Content-Length": str(2**30)}), 413, "limit of 20 MiB"),
        ((iter([body[:-999], *[bytes(2**20)] * 21]), headers), 413, "limit of 20 MiB"),
    ):
        reply = bot.upload(call)
        assert (reply[0], text in reply[1]) == (status, True), reply
    assert bot.events == []
    (decoder := bot.station._intake._decoder._child).kill()
    wait_until(lambda: decoder.status is not None)
    assert (bot.upload(form(good)), len(heard(bot))) == (IMPORTED, 1)


def test_a_call_that_comes_as_we_stop_is_asked_for_again_and_not_called_bad(bot):
    bot.station._intake.close()
    assert bot.upload(sdrtrunk(IFERN, time.time(), ENGINE, voice()))[0] == 503


def test_past_the_rate_limit_calls_are_refused_but_old_ones_shut_out_no_new_one(bot, monkeypatch):
    monkeypatch.setattr(limits, "CALLS_A_MINUTE", 2)
    old = sdrtrunk(IFERN, time.time() - 900, ENGINE, voice())
    assert [bot.upload(old)[0] for _ in range(5)] == [200, 200, 429, 429, 429]
    assert bot.station.faults == ["IFERN: calls are being refused: the limit is 2 a minute"]
    assert bot.upload(sdrtrunk(IFERN, time.time(), ENGINE, voice())) == IMPORTED


def test_a_call_with_the_emergency_flag_is_past_no_limit(bot, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BACKLOG", 0)
    assert bot.upload(sdrtrunk(IFERN, time.time(), STRANGER, voice()))[0] == 429
    assert bot.upload(sdrtrunk(IFERN, time.time(), ENGINE, voice(), emergency=1)) == IMPORTED
    assert emergencies(bot) == ["Ashford Engine 301, radio 4401"]


def test_when_too_much_is_being_sent_the_largest_upload_gives_way(bot, monkeypatch):
    monkeypatch.setattr(endpoint, "_MAX_HELD_BYTES", 200_000)
    body, headers = form({"audio": bytes(400_000)})
    with closing(HTTPConnection("127.0.0.1", bot.port, timeout=60)) as large:
        headers["Content-Length"] = len(body)
        large.request("POST", "/api/call-upload", body[:199_000], headers)
        wait_until(lambda: sum(bot.station._uploads._reading.values()) > 198_000)
        assert bot.upload(sdrtrunk(IFERN, time.time(), ENGINE, voice(), emergency=1)) == IMPORTED
        assert large.getresponse().status == 503


def test_a_recorders_slow_clock_silences_nothing(bot):
    bot.upload(sdrtrunk(FIREGROUND, time.time() - 181, ENGINE, voice()), MAYDAY)
    assert "MAYDAY" in pages(bot, "chiefs")[0]  # its first call, which may be live
    prompt_call(bot, slow=180)
    bot.upload(sdrtrunk(IFERN, time.time() - 181, CHIEFS_CAR, voice()), REQUEST)
    assert len(bot.events.named("requested")) == 1
    assert heard(bot, "start", "late") == [(pytest.approx(time.time(), abs=30), 0)] * 2

    bot.upload(sdrtrunk(IFERN, time.time() - 780, STRANGER, voice(1)))
    assert heard(bot, "late")[-1] == (pytest.approx(600, abs=30),)


def test_a_request_that_may_be_late_is_shown_to_the_dispatchers_and_not_acted_on(bot):
    bot.upload(sdrtrunk(IFERN, time.time() - 180, CHIEFS_CAR, voice()), REQUEST)
    (question,) = pages(bot, "dispatchers")
    assert all(words in question for words in ("3 minutes ago", "requesting box 21"))
    assert bot.events.named("requested") == []


def test_a_call_from_two_recorders_whose_clocks_differ_is_heard_once(bot):
    bot.upload(sdrtrunk(FIREGROUND, time.time() - 1, ENGINE, voice()))
    bot.upload(sdrtrunk(FIREGROUND, time.time() + 300, ENGINE, voice(), system=12))
    assert len(heard(bot)) == 1


def test_calls_are_stored_while_the_models_load_and_deleted_once_they_are_in_the_log(serve):
    bot, saved = serve(loading=True), threading.Event()
    assert bot.upload(sdrtrunk(IFERN, time.time() - 3, ENGINE, voice()), MAYDAY) == IMPORTED
    (stored,) = bot.spool.iterdir()
    assert [path.stat().st_mode & 0o777 for path in (bot.spool, stored)] == [0o700, 0o600]
    assert bot.events == []
    bot.start(saved.is_set)
    assert ("MAYDAY" in pages(bot, "chiefs")[0], stored.exists()) == (True, True)
    saved.set()
    wait_until(lambda: not stored.exists())


def test_after_a_crash_what_is_not_in_the_log_is_heard_and_nothing_twice(serve, script):
    bot, now = serve(loading=True), time.time()
    bot.start(saved=lambda: False)
    logged = sdrtrunk(IFERN, now - 9, CHIEFS_CAR, voice())
    bot.upload(logged, REQUEST)
    serve(bot, loading=True).upload(sdrtrunk(IFERN, now - 3, ENGINE, voice()))
    (bot.spool / f"{now}-cut-short.call").write_bytes(b"\x86\xa7chan")

    script.extend([REQUEST, MAYDAY])
    serve(bot).upload(logged)
    assert heard(bot, "radio", "text") == [("4502", REQUEST), ("4401", MAYDAY)]
    assert (len(bot.events.named("mayday")), list(bot.spool.iterdir())) == (1, [])
    serve(bot).upload(logged)  # as if its answer had been lost
    assert len(heard(bot)) == 2


def test_after_a_restart_another_radios_call_of_the_same_second_is_heard(serve, script):
    bot, began = serve(), time.time() - 9
    bot.upload(sdrtrunk(IFERN, began, CHIEFS_CAR, voice()), REQUEST)
    serve(bot).upload(sdrtrunk(IFERN, began, ENGINE, voice()), MAYDAY)
    assert heard(bot, "radio", "text") == [("4502", REQUEST), ("4401", MAYDAY)]
    assert len(bot.events.named("mayday")) == 1


def test_a_stored_call_is_late_by_how_long_we_were_down_and_not_by_our_clock(serve, monkeypatch):
    bot, (wall, steady) = serve(loading=True), (time.time, time.monotonic)
    bot.upload(sdrtrunk(IFERN, time.time() - 3, ENGINE, voice()))
    monkeypatch.setattr(spool, "time", SimpleNamespace(time=lambda: wall() + 900, monotonic=steady))
    serve(bot, loading=True).start(saved=lambda: False)
    assert heard(bot, "late") == [(0,)]
    monkeypatch.setattr(spool, "time", SimpleNamespace(monotonic=lambda: steady() + 900))
    assert heard(serve(), "late") == [(pytest.approx(900, abs=60),)]


def test_a_call_that_cannot_be_stored_is_heard_and_the_fault_is_reported(bot):
    bot.spool.write_text("a file is in its way")
    assert bot.upload(sdrtrunk(IFERN, time.time(), ENGINE, voice())) == IMPORTED
    assert (len(heard(bot)), "cannot be stored" in bot.station.faults[0]) == (1, True)


def test_a_streams_old_audio_is_logged_and_its_mayday_is_only_a_question(center, script, tmp_path):
    bot, gap = center(), silence(2.5)
    script.extend([REQUEST, MAYDAY])
    mp3 = encoded(np.concatenate([voice(), gap, voice(1), gap]), "mp3", 22050)
    with stream(Icecast, mp3, hangs=True) as url:
        config, desk = Config(receive={"IFERN": InputSettings(url=url)}), bot.desk
        ends = (desk.situation, bot.player.center.hear, desk.trouble, tmp_path)
        with closing(Station(config, config.profile(), *ends)) as station:
            station.start()
            wait_until(lambda: pages(bot, "dispatchers"), 60)
    assert [late > 0 for (late,) in heard(bot, "late")] == [True, True]
    assert [event["event"] for event in bot.events] == ["heard", "heard", "unsure", "page"]


def test_a_channel_that_has_gone_quiet_is_reported_until_a_call_comes(serve):
    bot = serve(dead_after=0.5)
    wait_until(lambda: any("IFERN: no call for" in text for text in pages(bot, "dispatchers")))
    assert bot.station.levels()["IFERN"].silent_for > 0.5
    bot.upload(sdrtrunk(IFERN, time.time(), ENGINE, voice()))
    assert bot.events.named("trouble", text="IFERN: calls are arriving again")


def test_a_talk_group_needs_a_port_and_a_key(monkeypatch):
    receive = {"IFERN": InputSettings(talkgroup=IFERN)}
    monkeypatch.setenv(endpoint.KEY_VARIABLE, " ")
    with pytest.raises(BotError, match=r"set web\.port"):
        endpoint.upload_key(Config(receive=receive))
    with pytest.raises(BotError, match=endpoint.KEY_VARIABLE):
        endpoint.upload_key(Config(receive=receive, web=WebSettings(8080)))


def replay(capsys, cards, *words):
    status = main(["replay", "--json", "--cards", str(cards), *map(str, words)])
    out, errors = capsys.readouterr()
    return status, [json.loads(line) for line in out.splitlines()], errors


def test_replay_takes_a_trunk_recorder_folder(tmp_path, cards, script, capsys):
    folder, start = tmp_path / "calls", 1_772_463_600
    capture(folder, IFERN, start + 300, [(ENGINE, voice())], ["m4a"], emergency=1)
    capture(folder, IFERN, start, [(CHIEFS_CAR, voice()), (STRANGER, voice(1))])
    capture(folder, POLICE, start + 100, [(1, voice())])
    capture(folder, IFERN, start + 200, [(1, voice())]).write_text("{")
    script.append(REQUEST)
    status, events, errors = replay(capsys, cards, folder, "--talkgroup", IFERN)
    said = [(round(e["start"]), e["radio"], e["speaker"]) for e in events if e["event"] == "heard"]
    assert said == [
        (0, "4502", "Millbrook"),
        (1, "7777", None),
        (300, "4401", "Ashford Engine 301"),
    ]
    assert {"requested", "emergency"} <= {event["event"] for event in events}
    assert (status, errors.count("skipped")) == (0, 1)

    (config := tmp_path / "config.toml").write_text(f"[receive.Red]\ntalkgroup = {POLICE}\n")
    _, events, _ = replay(capsys, cards, folder, "--config", config)
    assert [event["channel"] for event in events] == ["Red"]
    status, _, errors = replay(capsys, cards, folder, "--talkgroup", 5)
    assert (status != 0, f"({IFERN}, {POLICE})" in errors) == (True, True)


def test_a_late_id_cuts_no_sentence_in_a_replay_either(tmp_path, cards, script, capsys):
    denial = over_the_air(say("Do not show Fairview truck on scene"), 20, np.random.default_rng(0))
    turns = [(-1, denial[: RATE // 2]), (0x1A2B, denial[RATE // 2 :])]
    capture(tmp_path / "calls", IFERN, 1_772_463_600, turns, ["wav"], audio_type="analog", freq=VHF)
    _, events, _ = replay(capsys, cards, tmp_path / "calls")
    (words,) = (event for event in events if event["event"] == "heard")
    assert (words["radio"], words["start"]) == ("1A2B", pytest.approx(0, abs=0.2))


def test_a_recorded_call_is_analog_or_digital_as_its_json_says(tmp_path, cards, script, capsys):
    folder, start = tmp_path / "calls", 1_772_463_600
    neighbours = [(0x1A2B, sequence(((1082, 1.5), (688.3, 3.5)))), (0x1A2B, voice())]
    capture(folder, IFERN, start, neighbours, ["wav"], audio_type="analog", freq=VHF)
    capture(folder, IFERN, start + 60, neighbours, ["wav"], freq=VHF)
    config = tmp_path / "config.toml"
    config.write_text(f"[receive.IFERN]\ntalkgroup = {IFERN}\ndigital = true\n")
    _, events, _ = replay(capsys, cards, folder, "--config", config)
    assert [e["kind"] for e in events if e["event"] == "tones"] == ["other", "page"]
    assert [e["radio"] for e in events if e["event"] == "heard"] == ["1A2B", "6699"]


def test_on_analog_audio_mdc_names_the_speaker_and_a_button_alerts_once(
    tmp_path, cards, script, capsys
):
    button = [mdc(0x0B07, 0x00, 0x81), silence(3)] * 5
    audio = np.concatenate([silence(1), mdc(0x1A2B), voice(), silence(3), *button])
    write_wav(tmp_path / "analog.wav", over_the_air(audio, 15, np.random.default_rng(0)))
    _, events, _ = replay(capsys, cards, tmp_path / "analog.wav")
    words, alert = (e for e in events if e["event"] in ("heard", "emergency", "alert_update"))
    assert (words["radio"], words["speaker"]) == ("1A2B", "Ashford Engine 301")
    assert (alert["event"], alert["speaker"]) == ("emergency", "radio 0B07")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_an_uploaded_mayday_outlives_a_crash_and_goes_through_whisper_to_a_chiefs_phone(tmp_path):
    port, audio = free_port(), spoken(MAYDAY)
    with bot_api() as api:
        config = configure(
            tmp_path, api, web={"port": port}, receive={"IFERN": {"talkgroup": IFERN}}
        )
        with_radios(tmp_path / "cards")
        service = Instance(config, env={endpoint.KEY_VARIABLE: KEY})
        try:
            service.until(lambda: is_listening(port))
            assert post(port, trunk_recorder(IFERN, time.time() - 8, [(ENGINE, audio)])) == IMPORTED
            service.kill()
            assert service.events.named("heard") == []
            service = Instance(config, env={endpoint.KEY_VARIABLE: KEY})
            service.wait("heard", radio="4401")
            api.wait(CHIEF, "Ashford Engine 301, radio 4401")
        finally:
            service.kill()
    assert "MAYDAY" in api.to(CHIEF)[0].text
    assert not any(word in "".join(service.errors) for word in (KEY, "Traceback"))
