"""A clip is served as it is stored, and as MP3 in parts, which is how Safari asks for it."""

import io

import av
import pytest

from radio.audio import RATE
from radio.recordings import decode
from rig.instance import configure
from rig.machine import free_port
from rig.web import Hosted, client


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    with Hosted(configure(tmp_path_factory.mktemp("site"), web={"port": free_port()})) as host:
        host.hears("Radio check.", seconds=3)
        number = host.desk.board.heard.clip.removesuffix(".ogg")
        with client(host.url, host.key("Chief", "chief")) as chief:
            yield lambda form, **headers: chief.get(f"/api/clips/{number}.{form}", headers=headers)


def test_the_mp3_has_the_sound_of_the_clip(clip):
    mp3 = clip("mp3")
    assert mp3.headers["Content-Type"] == "audio/mpeg"
    with av.open(io.BytesIO(mp3.content)) as opened:
        assert opened.format.name == "mp3"
    copy, stored = (decode(io.BytesIO(it.content), "clip", 10) for it in (mp3, clip("ogg")))
    assert len(copy) / RATE == pytest.approx(3, abs=0.1)
    assert copy.std() == pytest.approx(stored.std(), rel=0.1)


def test_the_parts_of_a_clip_make_the_whole(clip):
    whole, first, rest = (clip("mp3"), *(clip("mp3", Range=f"bytes={r}") for r in ("0-1", "2-")))
    assert (first.status_code, rest.status_code) == (206, 206)
    assert first.headers["Content-Range"] == f"bytes 0-1/{len(whole.content)}"
    assert first.content + rest.content == whole.content
    assert {clip("mp3", Range=r).status_code for r in ("bytes=9999999-", "bytes=x")} == {416}
