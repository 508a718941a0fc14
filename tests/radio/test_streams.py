import ssl
import subprocess
import threading
from collections import defaultdict
from contextlib import closing, contextmanager
from unittest.mock import Mock

import numpy as np
import pytest
import trustme

from radio import RadioError
from radio.audio import RATE, silence, tone
from radio.devices import Listener, _listener, _stream, measure_level
from radio.settings import InputSettings
from radio.simulate import hiss
from rig.machine import free_port, wait_until
from rig.recorders import encoded
from rig.streams import PASSWORD, Icecast, Rtsp, stream
from tests.radio.support import hear, tone_sets


@pytest.fixture(autouse=True)
def _quick_retries(monkeypatch):
    monkeypatch.setattr(_listener, "_RETRY_SECONDS", 0.1)
    monkeypatch.setattr(_listener, "PortAudio", None)  # a stream opens no sound device


@contextmanager
def listening(url, on_old=lambda *_: None):
    blocks, faults = defaultdict(list), []
    channels = {"IFERN": InputSettings(url=url)}
    listener = Listener(
        channels, lambda name, block: blocks[name].append(block), faults.append, on_old
    )
    with closing(listener):
        listener.start()
        yield blocks["IFERN"], faults


def beep(hz):
    return np.concatenate([silence(0.5), tone(hz, 2), silence(1)])


@pytest.mark.parametrize(
    ("server", "send"),
    [(Icecast, lambda audio: encoded(audio, "mp3", 22050)[300:]), (Rtsp, np.copy)],
)
def test_a_stream_that_drops_is_reported_and_joined_again(server, send):
    with (
        stream(server, send(beep(600)), send(beep(900))) as url,
        listening(url) as (blocks, faults),
    ):
        wait_until(lambda: len(faults) >= 3, 60)
    lost = "IFERN: the stream from localhost has stopped; reconnecting"
    assert [f.text for f in faults] == [lost, "IFERN: the stream from localhost is back", lost]
    heard = tone_sets(hear(*blocks))
    assert [round(hz) for each in heard for hz in each.hz] == [600, 900]
    assert [each.end - each.start for each in heard] == pytest.approx([2, 2], abs=0.1)


def beeps(blocks):
    return [(round(it.hz[0]), round(it.end - it.start, 1)) for it in tone_sets(hear(*blocks))]


def loud(blocks):
    """The seconds of sound."""
    return sum(len(block) for block in list(blocks) if np.abs(block).max() > 0.1) / RATE


def test_the_buffer_that_begins_each_connection_is_heard_once_and_the_first_as_old():
    audio = np.concatenate([beep(600), beep(900), beep(1200)])
    mp3, old = encoded(audio + hiss(10.5, 30, np.random.default_rng(0)), "mp3", 22050), []
    half = len(mp3) // 2  # the connection drops in the middle of the second beep
    sessions = (mp3[:half], mp3[1234:half], mp3[half // 3 :])
    with (
        stream(Icecast, *sessions) as url,
        listening(url, lambda _, seconds: old.append(seconds)) as (blocks, _),
    ):
        wait_until(lambda: sum(map(len, blocks)) > 10 * RATE, 60)
    assert beeps(blocks) == [(600, 2), (900, 2), (1200, 2)]
    assert old == [pytest.approx(5, abs=1)]


def test_only_what_was_heard_is_taken_for_a_repeat():
    said, quiet, more = [*range(1, 30)], [0] * 40, [*range(100, 130)]
    for heard, sent, repeated in (
        (said, more, 0),
        (said + quiet, said[9:] + quiet + quiet + more, 60),
        (said[9:], said + more, 29),
        ([*said, 999], [998, *said[5:], *more], 25),  # each torn where the connection broke
        (quiet[:20], quiet[:5] + more + quiet, 5),
    ):
        assert _stream._overlap(heard, sent) == repeated


def test_a_stream_that_sends_nothing_between_transmissions_is_kept_and_heard_whole(monkeypatch):
    monkeypatch.setattr(_stream, "_STALLED_SECONDS", 0.2)
    monkeypatch.setattr(_stream, "_FIRST_PACKET_SECONDS", 0.2)
    monkeypatch.setattr(_listener, "_PAUSED_SECONDS", 0.3)
    monkeypatch.setattr(_listener, "_MOST_IN_HAND_SECONDS", 0.1)
    keyed, old = threading.Semaphore(0), []
    first, second = (encoded(tone(hz, 2), "mp3", 22050) for hz in (600, 900))
    with (
        stream(Icecast, [keyed.acquire, first, keyed.acquire, second], hangs=True) as url,
        listening(url, lambda _, seconds: old.append(seconds)) as (blocks, faults),
    ):
        wait_until(lambda: blocks, 60)  # it is connected, and silent
        for count in (1, 2):
            keyed.release()
            # All of it comes before the next does, and then silence, which ends a transmission.
            wait_until(lambda n=count: loud(blocks) > 1.95 * n and not blocks[-1].any(), 60)
    heard = [round(hz) for each in tone_sets(hear(*blocks)) for hz in each.hz]
    assert (heard, faults, old) == ([600, 900], [], [])


def test_a_stream_whose_rate_changes_goes_on():
    rates = {600: 22050, 900: 8000, 1200: 44100}
    mp3 = b"".join(encoded(beep(hz), "mp3", rate) for hz, rate in rates.items())
    with stream(Icecast, mp3, hangs=True) as url, listening(url) as (blocks, faults):
        wait_until(lambda: faults or sum(map(len, blocks)) > 10 * RATE, 60)
    assert (beeps(blocks), faults) == ([(600, 2), (900, 2), (1200, 2)], [])


def test_an_unbroken_stream_that_stalls_is_lost_and_its_password_is_in_no_process_list(monkeypatch):
    monkeypatch.setattr(_stream, "_STALLED_SECONDS", 0.5)
    monkeypatch.setattr(_stream, "_CONTINUOUS_SECONDS", 0)
    monkeypatch.setattr(subprocess, "Popen", started := Mock(wraps=subprocess.Popen))
    mp3 = encoded(beep(600), "mp3")
    with stream(Icecast, mp3, hangs=True) as url, listening(url) as (blocks, faults):
        wait_until(lambda: blocks, 60)
        assert PASSWORD not in str(started.call_args.args)
        wait_until(lambda: faults, 60)
    assert (faults[0].kind, sum(map(len, blocks)) > 3 * RATE) == ("lost", True)


def test_a_failure_names_its_cause_and_never_the_password():
    playlist = b"#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\nnext.mp3\n#EXT-X-ENDLIST\n"
    with stream(Icecast, playlist) as url:
        for address, cause in (
            (url.replace(PASSWORD, f"{PASSWORD}x"), "401"),
            (url, "playlist"),
            (f"http://user:{PASSWORD}@localhost:{free_port()}/?key={PASSWORD}", "refused"),
        ):
            with pytest.raises(RadioError, match=f"^the stream from localhost: .*{cause}") as error:
                measure_level(InputSettings(url=address))
            assert PASSWORD not in f"{error.value} {InputSettings(url=address)}"


def test_an_https_stream_needs_a_certificate_that_is_trusted(tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("localhost").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with stream(Icecast, encoded(beep(600), "mp3"), tls=context) as url:
        with pytest.raises(RadioError):
            measure_level(InputSettings(url=url))
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        assert measure_level(InputSettings(url=url)).peak_db == pytest.approx(-6, abs=1.5)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"url": "file:///tmp/radio.wav"}, "url is like"),
        ({"url": f"http://user:12/{PASSWORD}@localhost/fire"}, "%2F"),
        ({"url": f"http://user:{PASSWORD}#@localhost/fire"}, "%23"),
        ({"url": "http://localhost/fire", "device": "USB"}, "only one"),
        ({"url": "http://localhost/fire", "talkgroup": 1}, "only one"),
        ({"talkgroup": 0}, "talkgroup is 0"),
        ({"system": 11}, "need a talkgroup"),
    ],
)
def test_bad_settings_are_refused_without_quoting_the_address(settings, cause):
    with pytest.raises(ValueError, match=cause) as error:
        InputSettings(**settings)
    assert PASSWORD not in str(error.value)
