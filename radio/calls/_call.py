"""What a recorder says of a call, and the call cut into each radio's part. Times are Unix times."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Self

from msgspec import Meta, Struct

from radio.audio import RATE, Samples
from radio.settings import InputSettings

MAX_SECONDS = 600


class Source(Struct, frozen=True):
    """A key-up, as recorders list them. An ID of 0 or less is unknown."""

    src: Annotated[int, Meta(lt=2**32)] = 0
    pos: Annotated[float, Meta(ge=0, le=86_400)] = 0  # seconds into the audio
    time: Annotated[float, Meta(ge=0, lt=1e11)] = 0
    emergency: bool = False


@dataclass(frozen=True)
class KeyUp:
    radio: str | None
    start: float
    position: float
    emergency: bool = False


@dataclass(frozen=True, eq=False)
class Part:
    """One radio's turn."""

    radio: str | None
    start: float
    samples: Samples = field(repr=False)
    emergency: bool = False

    @property
    def end(self) -> float:
        return self.start + len(self.samples) / RATE


@dataclass(frozen=True)
class Call:
    talkgroups: tuple[int, ...]  # its own, and then any that are patched to it
    system: int | None
    key_ups: tuple[KeyUp, ...]

    @classmethod
    def of(
        cls,
        talkgroups: Iterable[int],
        system: int | None,
        start: float,
        sources: Sequence[Source],
        emergency: bool,
    ) -> Self:
        """A flag on the whole call is taken for the first radio's, unless another has its own."""
        key_ups: list[KeyUp] = []
        for source in sorted(sources or [Source()], key=lambda source: source.pos):
            radio = str(source.src) if source.src > 0 else None
            # Trunk Recorder leaves out the pauses, and gives times in whole seconds.
            began = max(start + source.pos, source.time)
            if radio and key_ups and key_ups[-1].radio == radio:  # a fade can split a sentence
                flagged = key_ups[-1].emergency or source.emergency
                key_ups[-1] = replace(key_ups[-1], emergency=flagged)
            else:
                key_ups.append(KeyUp(radio, began, source.pos, source.emergency))
        if key_ups[0].position:
            key_ups.insert(0, KeyUp(None, start, 0))
        if emergency and not any(each.emergency for each in key_ups):
            key_ups[0] = replace(key_ups[0], emergency=True)
        return cls(tuple(talkgroups), system, tuple(key_ups))

    @property
    def start(self) -> float:
        return self.key_ups[0].start

    def channel(self, channels: Mapping[str, InputSettings]) -> str | None:
        """The one that takes it, if any does."""
        takers = (
            name
            for talkgroup in self.talkgroups
            for name, it in channels.items()
            if it.talkgroup == talkgroup
            and (None in (it.system, self.system) or it.system == self.system)
        )
        return next(takers, None)

    def parts(self, samples: Samples) -> list[Part]:
        cuts = [round(each.position * RATE) for each in self.key_ups]
        return [
            Part(each.radio, each.start, samples[first:stop], each.emergency)
            for each, first, stop in zip(self.key_ups, cuts, [*cuts[1:], None], strict=True)
        ]
