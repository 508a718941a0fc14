"""The demo: an invented incident, spoken by a synthetic voice and really listened to."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bot._config import Config
from bot._desk import Outcome
from bot._directory import Role, User
from bot._replay.callers import Callers
from bot._replay.player import Player
from bot._terminal.views import Readable
from cards.model import Binder
from engine import events as ev
from engine.store import Log
from engine.terms import Kind, Script
from radio.audio import Samples
from radio.recordings import write_wav

DISPATCHER = User("Dispatcher", Role.DISPATCHER)


@dataclass(frozen=True)
class Cue:
    """A transmission, the event it should cause, and what a dispatcher types if it does not."""

    words: str
    causes: str
    typed: str = ""
    after: float = 6.0  # seconds since the last thing


# A line that begins with "/" is typed by the dispatcher; any other is narration.
STORY: tuple[Cue | str, ...] = (
    "A commander asks for a box.",
    Cue(
        "Division 4, Millbrook Command is requesting box 21 to the box alarm level, "
        "for a structure fire at 410 Maple Street. Staging is at the high school.",
        "requested",
        "/toneout Millbrook box 21 for a structure fire at 410 Maple Street",
        after=0,
    ),
    "Nothing heard on the radio keys the transmitter. A dispatcher confirms.",
    "/confirm",
    "/note A demonstration: the division is invented and the audio is synthetic.",
    "The companies answer. One cannot come, and the card gives its fill-in.",
    Cue("Division 4, Ashford engine responding.", "status", "/unit Ashford responding", 20),
    Cue("Cedar Ridge engine is en route to Millbrook.", "status", "/unit Cedar Ridge responding"),
    Cue("Fairview truck is out of service, unable to respond.", "status", "/unit Fairview unable"),
    "/confirm fill_in",
    Cue("Pine Hollow ambulance responding.", "status", "/unit Pine Hollow responding"),
    Cue("Division 4, Riverton truck responding.", "status", "/unit Riverton responding", 25),
    Cue("Ashford engine is in staging.", "status", "/unit Ashford staged", 150),
    Cue("Riverton truck is on scene.", "status", "/unit Riverton on scene", 70),
    Cue("Cedar Ridge engine on scene.", "status", "/unit Cedar Ridge on scene", 30),
    Cue("Pine Hollow ambulance is in staging.", "status", "/unit Pine Hollow staged", 20),
    "A firefighter is in trouble. Everyone is paged before the call has ended.",
    Cue("Mayday, mayday, mayday. Firefighter trapped on the second floor.", "mayday", after=240),
    "/ack",
    "/cancel toneout",
    "/clear",
    "The firefighter is out, and the fire is under control.",
    Cue("Division 4, Millbrook Command, strike out box 21.", "proposal", "/strikeout", 600),
    "/confirm strikeout",
    Cue(
        "Millbrook Command to Division 4, all companies are released.",
        "closed",
        "/unit all companies released",
        180,
    ),
)


class Demo:
    def __init__(
        self, binder: Binder, log: Log, origin: float, view: Readable, folder: Path
    ) -> None:
        self._view, self._folder = view, folder
        self._events: list[ev.Event] = []
        self._heard: list[Samples] = []
        self._callers = Callers(binder)
        self.player = Player(Config(), binder, log, origin, self._watch, view.reply)

    def run(self) -> None:
        for step in STORY:
            self._events.clear()
            if isinstance(step, Cue):
                self._transmit(step)
            elif step.startswith("/"):
                self._type(step)
            else:
                self._view.console.print(f"\n{step}", style="bold")
        write_wav(self._folder / "radio.wav", np.concatenate(self._heard))

    def _watch(self, outcome: Outcome) -> None:
        self._events += outcome.events
        self._view.outcome(outcome)

    def _transmit(self, cue: Cue) -> None:
        self.player.advance(self.player.now + cue.after)
        self._on_the_channel(self._callers.say(cue.words))
        if cue.typed and not any(event.name == cue.causes for event in self._events):
            self._view.console.print("The bot did not act on that, so the dispatcher types it.")
            self._type(cue.typed)

    def _type(self, command: str) -> None:
        self.player.advance(self.player.now + 4)
        self._view.line(self.player.now, DISPATCHER.name, command, "bold magenta")
        self.player.chat(DISPATCHER, command)
        for queued in [event for event in self._events if isinstance(event, ev.Queued)]:
            if queued.kind is Kind.TONEOUT:
                audio = self.player.center.render(Script(queued.text, queued.tones))
                write_wav(self._folder / "toneout.wav", audio)
                self._view.console.print(
                    "\nThe bot hears its own tone-out, and knows it.", style="bold"
                )
                self._on_the_channel(self._callers.received(audio))

    def _on_the_channel(self, audio: Samples) -> None:
        self._heard.append(self._callers.with_quiet(audio))
        self.player.play(iter(self._heard[-1:]))
        self.player.play_out()
