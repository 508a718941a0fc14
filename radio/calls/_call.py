"""What a recorder says of a call, and the call cut into each radio's part. Times are Unix times."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Self

from msgspec import Meta, Struct

from radio.audio import RATE, Samples, silence
from radio.receive import Receiver, TonePlan, Transmission
from radio.settings import InputSettings

MAX_SECONDS = 600

# Below the 700 MHz band, an analog fire channel is conventional. Above it, it is usually trunked.
_TRUNKED_FROM_HZ = 700e6
_LARGEST_MDC_ID = 0xFFFF


class Source(Struct, frozen=True):
    """A key-up, as recorders list them. An ID of 0 or less is unknown."""

    src: Annotated[int, Meta(lt=2**32)] = 0
    pos: Annotated[float, Meta(ge=0, le=86_400)] = 0  # seconds into the audio
    time: Annotated[float, Meta(ge=0, lt=1e11)] = 0
    emergency: bool = False


@dataclass(frozen=True)
class KeyUp:
    radio: int | None
    start: float
    position: float
    emergency: bool = False


@dataclass(frozen=True, eq=False)
class Part:
    """One radio's turn in a call.

    A part with no samples stands for an emergency flag that cannot be placed on any one radio.
    """

    radio: str | None
    start: float
    samples: Samples = field(repr=False)
    emergency: bool = False
    among: tuple[str | None, ...] = ()  # the radios that such a flag may be from

    @property
    def end(self) -> float:
        return self.start + len(self.samples) / RATE


@dataclass(frozen=True)
class RecordedCall:
    talkgroups: tuple[int, ...]  # its own, and then any that are patched to it
    system: int | None
    key_ups: tuple[KeyUp, ...]
    emergency: bool = False  # the flag on the whole call, which does not say whose it is
    frequency: float | None = None
    digital: bool | None = None  # None if the recorder does not say

    @classmethod
    def of(
        cls,
        talkgroups: Iterable[int],
        system: int | None,
        start: float,
        sources: Sequence[Source],
        emergency: bool,
        frequency: float | None = None,
        digital: bool | None = None,
    ) -> Self:
        key_ups: list[KeyUp] = []
        for source in sorted(sources or [Source()], key=lambda source: source.pos):
            radio = source.src if source.src > 0 else None
            # Trunk Recorder leaves out the pauses, and gives times in whole seconds.
            began = max(start + source.pos, source.time)
            if radio and key_ups and key_ups[-1].radio == radio:  # a fade can split a sentence
                flagged = key_ups[-1].emergency or source.emergency
                key_ups[-1] = replace(key_ups[-1], emergency=flagged)
            else:
                key_ups.append(KeyUp(radio, began, source.pos, source.emergency))
        if key_ups[0].position:
            key_ups.insert(0, KeyUp(None, start, 0))
        return cls(tuple(talkgroups), system, tuple(key_ups), emergency, frequency, digital)

    @property
    def start(self) -> float:
        return self.key_ups[0].start

    @property
    def flagged(self) -> bool:
        """Whether it or any of its radios is in emergency."""
        return self.emergency or any(each.emergency for each in self.key_ups)

    def end(self, samples: Samples) -> float:
        last = self.key_ups[-1]
        return last.start + max(len(samples) / RATE - last.position, 0)

    def channel(self, channels: Mapping[str, InputSettings]) -> str | None:
        """The name of the configured channel that takes this call, if any does."""
        takers = (
            name
            for talkgroup in self.talkgroups
            for name, it in channels.items()
            if it.talkgroup == talkgroup
            and (None in (it.system, self.system) or it.system == self.system)
        )
        return next(takers, None)

    def is_digital(self, channel: InputSettings) -> bool:
        """One talk group can carry both kinds of call, so the recorder's word comes first."""
        return channel.digital if self.digital is None else self.digital

    def parts(self, samples: Samples, channel: InputSettings) -> list[Part]:
        """Cut the call into each radio's turn, leaving out the radio that we transmit with.

        Trunk Recorder gives an MDC ID to all that it has no other for, even if the ID was sent on
        unkeying or the next radio sends none. Our receiver knows which words a burst belongs to.
        """
        mdc = self._has_mdc_ids(channel)
        ours = _written(channel.own_radio, mdc)
        cuts = [round(each.position * RATE) for each in self.key_ups]
        parts = [
            Part(_written(each.radio, mdc), each.start, samples[first:stop], each.emergency)
            for each, first, stop in zip(self.key_ups, cuts, [*cuts[1:], None], strict=True)
        ]
        if ours and any(part.radio == ours for part in parts):
            parts = list(_without(ours, parts, mdc))
        elif mdc and not self.flagged and any(it.radio for it in _transmissions(samples)):
            parts = [Part(None, self.start, samples)]
        return _with_the_flag_placed(parts, self.start) if self.flagged else parts

    def _has_mdc_ids(self, channel: InputSettings) -> bool:
        if self.is_digital(channel):
            return False
        if channel.mdc is not None:
            return channel.mdc
        return 0 < (self.frequency or 0) < _TRUNKED_FROM_HZ


def _written(radio: int | None, mdc: bool) -> str | None:
    """Recorders send every ID in decimal, but an MDC1200 radio shows its own in hexadecimal."""
    if radio is None:
        return None
    return f"{radio:04X}" if mdc and radio <= _LARGEST_MDC_ID else str(radio)


def _with_the_flag_placed(parts: list[Part], start: float) -> list[Part]:
    """A flag on the whole call is one radio's only if no other was on the call."""
    if not parts or any(part.emergency for part in parts):
        return parts
    radios = tuple(dict.fromkeys(part.radio for part in parts))
    if len(radios) == 1:
        return [replace(parts[0], emergency=True), *parts[1:]]
    return [Part(None, start, silence(0), emergency=True, among=radios), *parts]


def _without(ours: str, parts: list[Part], mdc: bool) -> Iterator[Part]:
    for part in parts:
        if part.radio != ours:
            yield part
        elif mdc and (said := _transmissions(part.samples)):
            # Whoever answers us, with a radio that sends no ID, is recorded under ours.
            last = next((it for it in reversed(said) if it.radio == ours), said[0])
            if last is not said[-1]:
                yield Part(None, part.start + last.end, part.samples[round(last.end * RATE) :])


def _transmissions(samples: Samples) -> list[Transmission]:
    receiver = Receiver(TonePlan())
    signals = [*receiver.feed(samples), *receiver.flush()]
    return [signal for signal in signals if isinstance(signal, Transmission)]
