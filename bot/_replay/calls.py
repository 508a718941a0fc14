"""A Trunk Recorder folder, played by its calls' own times."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from bot._errors import BotError
from bot._replay.player import Player
from engine.terms import IFERN
from radio import RadioError
from radio.calls import Repeats, read_folder
from radio.recordings import AudioFile
from radio.settings import InputSettings


class Calls:
    """Talk groups go to channels as uploads do. If none is mapped, all are taken for IFERN."""

    def __init__(
        self,
        folder: Path,
        channels: Mapping[str, InputSettings],
        ifern: int | None,
        warn: Callable[[str], None],
    ) -> None:
        self._channels, self._warn = channels, warn
        recorded = read_folder(folder, warn)
        found = sorted({each.call.talkgroups[0] for each in recorded})
        listed = ", ".join(map(str, found))
        if ifern is not None and ifern < 1:
            raise BotError(f"--talkgroup {ifern}: {folder} has {listed}")
        if ifern:
            others = {name: it for name, it in channels.items() if name != IFERN}
            channels = {IFERN: InputSettings(talkgroup=ifern), **others}
        if any(it.talkgroup for it in channels.values()):
            self._calls = [(name, it) for it in recorded if (name := it.call.channel(channels))]
        else:
            self._calls = [(IFERN, it) for it in recorded]
            if len(found) > 1:
                warn(f"{folder}: talk groups {listed} are all taken for IFERN; give --talkgroup N")
        if not self._calls:
            raise BotError(
                f"{folder}: no channel takes its talk groups ({listed}); give --talkgroup N"
            )

    def play(self, player: Player) -> None:
        shift = player.now - self._calls[0][1].call.start
        repeats: dict[str, Repeats] = defaultdict(Repeats)
        for name, (call, audio) in self._calls:
            try:
                samples = np.concatenate(list(AudioFile(audio).blocks(self._warn)))
            except RadioError as error:
                self._warn(str(error))
                continue
            channel = self._channels.get(name, InputSettings())
            parts = repeats[name].new_in(call.parts(samples, channel))
            parts = [replace(part, start=part.start + shift) for part in parts]
            player.hear_call(name, parts, call.is_digital(channel))
