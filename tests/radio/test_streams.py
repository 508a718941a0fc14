import ssl
import subprocess
from collections import defaultdict
from contextlib import closing, contextmanager
from unittest.mock import Mock

import numpy as np
import pytest
import trustme

from radio import RadioError
from radio.audio import RATE, silence, tone
from radio.devices import Listener, _listener, measure_level
from radio.settings import InputSettings
from rig.machine import free_port, wait_until
from rig.recorders import encoded
from rig.streams import PASSWORD, Icecast, Rtsp, stream
from tests.radio.support import hear, tone_sets


@pytest.fixture(autouse=True)
def _quick_retries(monkeypatch):
    monkeypatch.setattr(_listener, "_RETRY_SECONDS", 0.1)
    monkeypatch.setattr(_listener, "PortAudio", None)  # a stream opens no sound device


@contextmanager
def listening(url):
    blocks, faults = defaultdict(list), []
    channels = {"IFERN": InputSettings(url=url)}
    listener = Listener(channels, lambda name, block: blocks[name].append(block), faults.append)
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


def test_a_stream_that_stalls_is_lost_and_its_password_is_in_no_process_list(monkeypatch):
    monkeypatch.setattr(_listener, "_STALLED_PIPE_SECONDS", 1.0)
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
