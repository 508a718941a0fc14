"""Uploads and folders, formed as Trunk Recorder and SDRTrunk form them."""

import io
import json
from http.client import HTTPConnection

import av
import numpy as np

from radio.audio import RATE, resample

KEY = "5f1c0de5-0a1b-4c2d-8e3f-upload"
SYSTEM = 11
_CODECS = {"wav": ("wav", "pcm_s16le"), "m4a": ("ipod", "aac"), "mp3": ("mp3", "libmp3lame")}


def encoded(samples, kind, rate=8000):
    file, (form, codec) = io.BytesIO(), _CODECS[kind]
    frame = av.AudioFrame.from_ndarray(resample(samples, RATE, rate)[None], "flt", "mono")
    frame.sample_rate, frame.pts = rate, 0
    with av.open(file, "w", format=form) as container:
        stream = container.add_stream(codec, rate, {"b": "32000"}, layout="mono")
        container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return file.getvalue()


def form(fields, boundary="boundary", file='name="audio"; filename="call"'):
    parts = (
        f"--{boundary}\r\nContent-Disposition: form-data; ".encode()
        + (
            f"{file}\r\n\r\n".encode() + value
            if name == "audio"
            else f'name="{name}"\r\n\r\n{value}'.encode()
        )
        + b"\r\n"
        for name, value in fields.items()
    )
    headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
    return b"".join(parts) + f"--{boundary}--\r\n".encode(), headers


def post(to, upload):
    """The reply's status and text. `to` is a loopback port, or a connection that is kept."""
    connection = HTTPConnection("127.0.0.1", to, timeout=60) if isinstance(to, int) else to
    try:
        connection.request("POST", "/api/call-upload", *upload)
        reply = connection.getresponse()
        return reply.status, reply.read().decode()
    finally:
        if connection is not to:
            connection.close()


def _key_ups(start, turns, pause):
    """Each (radio, samples) as Trunk Recorder lists it. The pauses are not in its audio."""
    position = 0.0
    for number, (radio, samples) in enumerate(turns):
        time = int(start + position + number * pause)
        yield {"src": radio, "time": time, "pos": round(position, 2), "len": len(samples) / RATE}
        position += len(samples) / RATE


def _sources(key_ups, tags):
    """Written by hand, as it is there: nothing in a unit's tag is escaped."""
    entries = []
    for it in key_ups:
        tag = f', "tag": "{tags[it["src"]]}"' if it["src"] in tags else ""
        entries.append(f'{{ "pos": {it["pos"]:.2f}, "src": {it["src"]}{tag} }}')
    return f"[{', '.join(entries)}]"


def trunk_recorder(talkgroup, start, turns, kind="m4a", pause=0, tags=None, **changes):
    key_ups = list(_key_ups(start, turns, pause))
    name = f"{talkgroup}-{int(start)}_851012500.0-call_1.{kind}"
    errors = {"freq": 851012500, "errorCount": 0, "spikeCount": 0}
    fields = {
        "audio": encoded(np.concatenate([samples for _, samples in turns]), kind),
        "audioName": name,
        "audioType": "audio/mp4" if kind == "m4a" else "audio/wav",
        "dateTime": int(start),
        "frequencies": json.dumps(
            [errors | {k: it[k] for k in ("time", "pos", "len")} for it in key_ups]
        ),
        "frequency": 851012500,
        "key": KEY,
        "patches": "[]",
        "talkgroup": talkgroup,
        "talkgroupGroup": "Fire",
        "talkgroupLabel": "MABAS",
        "talkgroupTag": "Fire Dispatch",
        "talkgroupName": "",
        "sources": _sources(key_ups, tags or {}),
        "system": SYSTEM,
        "systemLabel": "county",
    }
    file = f'name="audio"; filename="{name}"\r\nContent-Type: application/octet-stream'
    body, headers = form(fields | changes, "-" * 24 + "d74496d66958873e", file)
    return body, headers | {"User-Agent": "TrunkRecorder1.0", "Accept": "*/*"}


def _from_sdrtrunk(fields):
    body, headers = form(fields, "--sdrtrunk-sdrtrunk-sdrtrunk", 'filename="1.mp3"; name="audio"')
    return body, headers | {"User-Agent": "sdrtrunk"}


def sdrtrunk_test(key=KEY):
    return _from_sdrtrunk({"key": key, "system": SYSTEM, "test": 1})


def sdrtrunk(talkgroup, start, radio, samples, **changes):
    fields = {
        "key": KEY,
        "system": SYSTEM,
        "dateTime": int(start),
        "talkgroup": talkgroup,
        "source": radio,
        "frequency": 851012500,
        "talkerAlias": "",
        "talkgroupLabel": "MABAS",
        "talkgroupGroup": "null",
        "systemLabel": "County",
        "patches": "[]",
    }
    body, headers = _from_sdrtrunk(fields | changes | {"audio": encoded(samples, "mp3")})
    # Java asks for HTTP/2 with each call.
    upgrade = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c"}
    return body, headers | upgrade | {"HTTP2-Settings": "AAEAAEAAAAIAAAABAAMAAABkAAQBAAAAAAUAAEAA"}


def capture(folder, talkgroup, start, turns, kinds=("wav", "m4a"), **changes):
    """Write a call into Trunk Recorder's capture folder. Returns its JSON's path."""
    path = folder / "county/2026/3/2" / f"{talkgroup}-{start}_851012500.0-call_1.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    samples = np.concatenate([samples for _, samples in turns])
    for kind in kinds:
        path.with_suffix(f".{kind}").write_bytes(encoded(samples, kind))
    more = {"emergency": 0, "signal_system": "", "tag": ""}
    record = {
        "freq": 851012500,
        "start_time": start,
        "stop_time": start + len(samples) // RATE,
        "emergency": 0,
        "encrypted": 0,
        "talkgroup": talkgroup,
        "audio_type": "digital",
        "short_name": "county",
        "srcList": [it | more for it in _key_ups(start, turns, 0)],
    }
    path.write_text(json.dumps(record | changes, indent=2))
    return path
