"""A centre on a virtual clock. It keys no radio and sends no message."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from bot._center import Center, Endpoints, division_of, tone_plan, voice_of
from bot._chat.reply import Reply
from bot._config import Config
from bot._desk import Outcome
from bot._directory import Role, User
from bot._replay.script import Line
from cards.model import Binder
from engine import commands as cmd
from engine import events as ev
from engine.store import Log
from engine.terms import IFERN
from radio.audio import RATE, Samples
from radio.calls import Part
from radio.recordings import AudioFile
from speech.understanding import Net, understand

if TYPE_CHECKING:
    from bot._listening import Listening

_STEP = RATE // 4  # how much audio goes by between looks at the deadlines


class InstantAir:
    """In a script, our own transmissions take no time."""

    def send(self, queued: ev.Queued, center: Center) -> None:
        center.desk.handle([cmd.Keying(queued.number), cmd.Aired(queued.number)])

    def stop(self) -> None:
        """Nothing is ever on the air."""


class Player:
    def __init__(
        self,
        config: Config,
        binder: Binder,
        log: Log,
        origin: float,
        watcher: Callable[[Outcome], None],
        on_reply: Callable[[float, User, Reply], None] = lambda *_: None,
        read: Callable[[Path], Iterator[Samples]] = lambda path: AudioFile(path).blocks(),
        *,
        net: bool = True,  # without it, a script's words are read by the rules alone
    ) -> None:
        self.now = origin
        self._config, self._on_reply, self._read = config, on_reply, read
        division = replace(division_of(config, binder), transmitting=True, monthly_test=None)
        voice = cache(lambda: voice_of(config, repeatable=True))
        ends = Endpoints(lambda: self.now, InstantAir(), voice, watchers=[watcher], patience=None)
        ends = replace(ends, steady=ends.clock)
        self.center = Center(division, log, ends)
        self._net = Net(self.center.desk.trouble) if net else None
        self._listening: Listening | None = None
        self._playing: Iterator[Samples] | None = None
        self._played_to = origin
        self._in_call = False

    def run(self, script: Sequence[Line]) -> None:
        start = self.now
        for line in script:
            self.advance(start + line.at)
            self._act(line)
        if script[-1].speaker == "end":
            self._stop_playing()
        else:
            self.play_out()

    def play(self, blocks: Iterator[Samples]) -> None:
        """Start audio on IFERN. It goes by as the clock advances."""
        self._stop_playing()
        self._ears().open(IFERN, self.now)
        self._playing = (b[at : at + _STEP] for b in blocks for at in range(0, len(b), _STEP))
        self._played_to = self.now

    def hear_call(self, channel: str, parts: Sequence[Part], digital: bool) -> None:
        """A trunked call, whose times are on our clock."""
        plan = replace(tone_plan(self.center.desk.division.profile), digital=digital)
        if not parts:
            return
        self.advance(parts[0].start)
        self._in_call = True
        try:
            # All at once, as an upload is, since a late ID may have cut a sentence between parts.
            self._ears().hear_call(channel, parts, plan=plan)
        finally:
            self._in_call = False
        self.advance(max(part.end for part in parts))

    def play_out(self) -> None:
        while self._playing:
            self._feed()

    def advance(self, to: float) -> None:
        while self._playing and self._played_to + _STEP / RATE <= to:
            self._feed()
        self._tick(to)

    def finish(self) -> None:
        """Let the watch on any last tones run out, as it would have."""
        desk = self.center.desk
        while desk.board.watches and (deadline := desk.next_deadline()):
            self.advance(deadline)

    def close(self) -> None:
        if self._listening:
            self._listening.close()
        self.center.close()

    def chat(self, user: User, line: str) -> None:
        self._on_reply(self.now, user, self.center.chat.handle(user, line))

    def _act(self, line: Line) -> None:
        if line.speaker in ("radio", "fireground"):
            channel = IFERN if line.speaker == "radio" else line.speaker
            situation = self.center.desk.situation()
            understood = understand(line.text, situation, channel)
            if self._net:
                understood = self._net.behind(understood, line.text, situation, channel)
            self.center.hear([cmd.Heard(channel, line.text, self.now, self.now), *understood])
        elif line.speaker == "tones":
            tones = self.center.desk.division.profile.tones
            page = cmd.Tones("page", self.now, tuple(hz for hz, _ in tones.page))
            alert = cmd.Tones("alert", self.now, (tones.alert_hz,))
            self.center.hear([alert if line.text.lower() == "alert" else page])
        elif line.speaker == "play":
            self.play(self._read(Path(line.text)))
        elif line.speaker != "end":
            self.chat(User(line.speaker, Role[line.speaker.upper()]), line.text)

    def _ears(self) -> "Listening":
        if self._listening is None:
            # Imported here, so that a script of transcripts starts at once.
            from bot._listening import Listening
            from speech.hearing import Ears

            desk = self.center.desk
            ifern = self._config.receive.get(IFERN)
            plan = replace(tone_plan(desk.division.profile), digital=bool(ifern and ifern.digital))
            ears = Ears(self._config.speech)
            self._listening = Listening(ears, plan, desk.situation, self._deliver, desk.trouble)
        return self._listening

    def _deliver(self, commands: Sequence[cmd.Command], at: float, clip: Samples | None) -> None:
        self._tick(at)
        self.center.hear(commands, clip)

    def _feed(self) -> None:
        try:
            block = next(self._playing or iter(()), None)
        except BaseException:
            self._stop_playing()  # the last words before an interruption are still logged
            raise
        if block is None:
            self._stop_playing()
            return
        self._played_to += len(block) / RATE
        self._ears().channels[IFERN].feed(block)
        self._tick(self._played_to)

    def _stop_playing(self) -> None:
        if self._playing:
            self._ears().channels[IFERN].flush()
            self._playing = None

    def _tick(self, to: float) -> None:
        """Run the clock forward, stopping at each deadline on the way."""
        desk = self.center.desk
        talking = self._in_call or bool(self._playing and self._ears().mid_transmission)
        unread_since = self._ears().unread_since(IFERN) if self._playing else None
        tick = cmd.Tick(talking, unread_since=self.now if self._in_call else unread_since)
        while (deadline := desk.next_deadline(tick)) is not None and deadline <= to:
            self.now = max(self.now, deadline)
            desk.handle([tick])
        self.now = max(self.now, to)
