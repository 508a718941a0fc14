"""The child process that holds one sound device. `_sound_device.py` is the other end.

It answers once the device is open. Then `record` sends 16-bit samples, while `play` receives them
and says how many frames have left the device.
"""

from collections import deque
from typing import Any

from child import Failure, Parent

_BLOCK_SECONDS = 0.02
# Generous buffers: the recognisers may be using every core.
_LATENCY = {"input": 0.25, "output": 0.2}
_COMMON_RATES = (48_000, 44_100, 16_000, 8000)


def _find(sounddevice: Any, name: str, kind: str) -> dict[str, Any]:
    devices: list[dict[str, Any]] = [
        device for device in sounddevice.query_devices() if device[f"max_{kind}_channels"]
    ]
    wanted = name.strip().casefold()
    found = [device for device in devices if device["name"].casefold() == wanted]
    if not found and wanted == "default":
        default = sounddevice.default.device[kind]
        found = [device for device in devices if device["index"] == default]
    found = found or [device for device in devices if wanted in device["name"].casefold()]
    # Windows lists each device once for each of its audio interfaces.
    found = [device for device in found if device["hostapi"] == found[0]["hostapi"]]
    if len(found) == 1:
        return found[0]
    names = ", ".join(repr(device["name"]) for device in found or devices) or "none"
    if found:
        raise LookupError(f"more than one {kind} matches: {names}")
    raise LookupError(f"no such {kind}, or it is in use (available: {names})")


def _names(sounddevice: Any, name: str, output: dict[str, Any]) -> bool:
    try:
        return bool(_find(sounddevice, name, "output")["name"] == output["name"])
    except LookupError:  # none, as when it is in use; or several, of which this may be one
        return name.strip().casefold() in output["name"].casefold()


def _open(sounddevice: Any, request: dict[str, Any], kind: str) -> Any:
    device = _find(sounddevice, request["device"], kind)
    if (other := request["apart_from"]) and _names(sounddevice, other, device):
        raise LookupError("it is the transmitter's output; name another")
    channels = request["channels"]
    if channels > device[f"max_{kind}_channels"]:
        raise LookupError(f"the {kind} is mono, so it has no left and right")
    stream = sounddevice.RawInputStream if kind == "input" else sounddevice.RawOutputStream
    rates = [request["rate"]] if request["rate"] else [device["default_samplerate"], *_COMMON_RATES]
    refusals = []
    for rate in rates:
        try:
            block = round(rate * _BLOCK_SECONDS)
            return stream(rate, block, device["index"], channels, "int16", _LATENCY[kind])
        except sounddevice.PortAudioError as error:
            refusals.append(error)
    raise refusals[0]


def _record(stream: Any, parent: Parent) -> None:
    while True:
        parent.send(bytes(stream.read(stream.blocksize)[0]))


def _play(stream: Any, pending: bytearray, parent: Parent) -> None:
    """Play what is pending, and tell the parent how many frames have left the device.

    Silence fills the gaps, so a block has left once a buffer's worth has been written after it.
    """
    width = stream.channels * stream.samplesize
    size = stream.blocksize * width
    in_device = deque([0] * (2 + round(stream.latency / _BLOCK_SECONDS)))
    played = 0
    while True:
        data = bytes(pending[: min(size, len(pending) // width * width)])
        del pending[: len(data)]
        stream.write(data.ljust(size, b"\0"))
        in_device.append(len(data) // width)
        if gone := in_device.popleft():
            played += gone
            parent.send(played)


def serve(parent: Parent) -> None:
    request = parent.receive()
    pending = bytearray()
    parent.listen(pending.extend)
    try:
        import sounddevice

        if request["job"] == "list":
            parent.send({"names": [device["name"] for device in sounddevice.query_devices()]})
            return
        stream = _open(sounddevice, request, "input" if request["job"] == "record" else "output")
        stream.start()
        if request["job"] == "play":
            # An empty buffer would gulp the first audio faster than it is sent, and leave a hole.
            stream.write(bytes(round(stream.latency * stream.samplerate) * 2 * stream.channels))
    except Exception as error:  # noqa: BLE001 - whatever it is, the parent reports it
        missing = "library not found" in str(error)
        parent.send(
            Failure("PortAudio is not installed (libportaudio2)" if missing else str(error))
        )
        return
    parent.send({"rate": round(stream.samplerate)})
    if request["job"] == "record":
        _record(stream, parent)
    else:
        _play(stream, pending, parent)
