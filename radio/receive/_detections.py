"""What a receiver listens for, and what it reports. Times are in seconds."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from radio.audio import Samples

ToneKind: TypeAlias = Literal["page", "alert", "other"]


@dataclass(frozen=True)
class TonePlan:
    """The tones that mean something: the page as (hz, seconds) pairs, and the alert."""

    page: tuple[tuple[float, float], ...] = ((1082.0, 1.5), (701.0, 3.5))
    alert_hz: float = 1500.0
    # The audio has been through a P25 or DMR vocoder, which moves each tone to its nearest step.
    digital: bool = False


@dataclass(frozen=True, eq=False)
class ToneSet:
    """One page, one alert, or one pair, tone or warble of someone else's, as it ends."""

    kind: ToneKind
    start: float
    end: float
    hz: tuple[float, ...]
    clip: Samples = field(repr=False)


@dataclass(frozen=True, eq=False)
class Speech:
    """The next piece of the transmission in progress. A Transmission always follows."""

    start: float
    samples: Samples = field(repr=False)
    radio: str | None = None  # the ID that was sent before the words
    last_word: float = 0.0  # when the latest so far ended
    # Given once in a pause. Unless more is said, or a tone or a squelch tail has to be taken out,
    # the pieces so far and then this are the whole of the Transmission's samples.
    likely_rest: Samples | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Transmission:
    """One speaker's turn, from first word to last.

    `clip` is the audio as heard, with a moment on either side. `samples` is the same stretch with
    tones, data bursts and squelch tails taken out; it is how the Speech pieces began.
    """

    start: float
    end: float
    samples: Samples = field(repr=False)
    clip: Samples = field(repr=False)
    doubled: bool = False  # two stations were keyed at once
    radio: str | None = None  # the ID that was sent before or after the words


@dataclass(frozen=True, eq=False)
class EmergencyButton:
    """A radio says that its button has been pressed. It goes on saying so until it is answered."""

    radio: str | None


Signal: TypeAlias = ToneSet | Speech | Transmission | EmergencyButton
