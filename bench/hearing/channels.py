"""What happens to a line between the speaker's mouth and our receiver. Codecs are FFmpeg's."""

import subprocess

import numpy as np

from bench.hearing.traffic import Line
from bench.hearing.voices import say
from radio.audio import RATE, Samples, active_power
from radio.simulate import hiss, over_the_air

LEAD_SECONDS = 1.0
_KEY_UP = RATE // 5
_HARDSHIP_DB = 25  # the hiss that goes with any other hardship
_CODECS = {
    "GSM": "-ar 8000 -c:a libgsm -f gsm",
    "codec2": "-ar 8000 -c:a libcodec2 -mode 3200 -f codec2",
    "MP3": "-ar 8000 -c:a libmp3lame -b:a 8k -f mp3",
}


def aired(line: Line) -> Samples:
    speech = np.concatenate([np.pad(part, (0, RATE // 5)) for part in _parts(line)])
    return through(speech, line.channel, line.seed)


def through(speech: Samples, channel: str, seed: int) -> Samples:
    """One transmission: on a channel with constant hiss, or, for odd seeds, with a squelch."""
    rng = np.random.default_rng(seed)
    noise_db = int(channel.split()[-2]) if channel.endswith("dB") else _HARDSHIP_DB
    if channel.startswith("face piece"):
        speech = face_piece(speech, rng)
    keyed = np.pad(speech, (_KEY_UP, 0))
    if channel == "clipped start":
        keyed = speech[round(rng.uniform(0.1, 0.3) * RATE) :]
    elif din := {"siren": siren, "PASS alarm": pass_alarm}.get(channel):
        sound = din(len(keyed) / RATE, rng)[: len(keyed)]
        keyed = keyed + sound * (active_power(speech) / active_power(sound) / 10) ** 0.5
    squelched = seed % 2
    keyed = over_the_air(keyed, noise_db, rng, squelch_tail=0.12 if squelched else 0)
    idle = 70 if squelched else noise_db
    audio = np.concatenate([hiss(LEAD_SECONDS, idle, rng), keyed, hiss(2.0, idle, rng)])
    return coded(audio, channel) if channel in _CODECS else audio


def call_ends(line: Line) -> float:
    """When, in `aired(line)`, its last "mayday" is over."""
    return LEAD_SECONDS + (_KEY_UP + len(_parts(line)[0])) / RATE


def _parts(line: Line) -> list[Samples]:
    """A MAYDAY call is synthesized apart from what follows, so that its end is known."""
    before, call, after = line.spoken.rpartition("mayday, ")
    texts = [f"{before}mayday.", after] if call else [line.spoken]
    return [say(text, line.voice, line.pace) for text in texts]


def coded(audio: Samples, codec: str) -> Samples:
    def ffmpeg(source: str, target: str, data: bytes) -> bytes:
        command = f"ffmpeg -loglevel error {source} -i - {target} -".split()
        return subprocess.run(command, input=data, capture_output=True, check=True).stdout

    plain, packed = f"-ar {RATE} -ac 1 -f f32le", _CODECS[codec]
    data = ffmpeg(f"-f {packed.split()[-1]}", plain, ffmpeg(plain, packed, audio.tobytes()))
    return np.frombuffer(data, np.float32).copy()


def face_piece(speech: Samples, rng: np.random.Generator) -> Samples:
    """A guess at one: a mask's cavity booms, rings for a millisecond, and loses the treble."""
    size = len(speech) + RATE // 10
    hz = np.fft.rfftfreq(size, 1 / RATE)
    boom = 1 + 1.5 * np.exp(-(((hz - rng.uniform(500, 900)) / 200) ** 2))
    ring = 1 / (1 - 0.4 * np.exp(-2j * np.pi * hz * rng.uniform(0.0007, 0.0012)))
    muffled = 1 / (1 + 1j * hz / 1500)
    return np.fft.irfft(np.fft.rfft(speech, size) * boom * ring * muffled, size).astype(np.float32)


def siren(seconds: float, rng: np.random.Generator) -> Samples:
    """A wail or a yelp."""
    times = np.arange(round(seconds * RATE)) / RATE
    hz = 1100 + 450 * np.sin(2 * np.pi * times * rng.choice([0.2, 3.0]) + rng.uniform(0, 6))
    return np.tanh(2 * np.sin(2 * np.pi * np.cumsum(hz) / RATE)).astype(np.float32)


def pass_alarm(seconds: float, rng: np.random.Generator) -> Samples:
    """Bursts of rising sweeps, as from a firefighter's distress alarm."""
    times = np.arange(round(seconds * RATE)) / RATE + rng.uniform(0, 2)
    hz = 2000 + 2000 * (times * rng.uniform(3, 6) % 1)
    return (np.sin(2 * np.pi * np.cumsum(hz) / RATE) * (times % 2 < 1.6)).astype(np.float32)
