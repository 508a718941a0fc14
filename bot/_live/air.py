"""Confirmed transmissions, onto the real transmitter, and what its voice makes ready for them."""

import re
import time
from collections.abc import Callable, Iterator

from msgspec import structs

from bot._center import Center, pronunciations
from cards.model import station_title
from engine import commands as cmd
from engine import events as ev
from engine.division import Division
from engine.profile import Profile
from engine.terms import Kind, Rig
from radio.transmit import Job, Outcome, Transmitter
from speech.voice import Voice

COMMIT_SECONDS = 2.0
_PRIORITY = {Kind.TONEOUT: 4, Kind.FILL_IN: 3, Kind.RETONE: 3, Kind.SAY: 2, Kind.STRIKEOUT: 1}


class LiveAir:
    def __init__(
        self,
        transmitter: Transmitter | None,
        voice: Callable[[], Voice],
        in_charge: Callable[[], bool],
        on_key: Callable[[float], None] = lambda _: None,
    ) -> None:
        self._transmitter, self._voice = transmitter, voice
        self._in_charge, self._on_key = in_charge, on_key
        self._stopped_at = 0.0
        self._expected: list[str] = []

    def prepare(self, center: Center) -> None:
        """Have the voice work on what is on the air or may soon be, in the order that it would go.

        Call this whenever the board changes. It does not block.
        """
        if self._transmitter is None:
            return
        board = center.desk.board
        airings = sorted(board.airings.values(), key=lambda it: (not it.keyed, _place(it.queued)))
        proposals = sorted(board.proposals.values(), key=_place)
        texts = [each.queued.text for each in airings] + [each.text for each in proposals]
        if texts != self._expected:
            self._expected = texts
            self._voice().expect(texts, center.pronunciations())

    def send(self, queued: ev.Queued, center: Center) -> None:
        if self._transmitter is None:
            return  # the rules queue nothing while transmitting is off
        desk, number, confirmed_at = center.desk, queued.number, time.monotonic()

        def before_key() -> bool:
            # On record first: after a crash, what may have gone out must be known.
            keyed = self._in_charge() and desk.handle([cmd.Keying(number)]).events
            self._on_key(time.monotonic() - confirmed_at)
            return bool(keyed and desk.journal.settle(COMMIT_SECONDS) and self._in_charge())

        def on_outcome(outcome: Outcome) -> None:
            reason = outcome.reason
            if outcome.result == "vetoed":
                reason = (
                    "it could not be put in the log first; sound the tones and read it yourself"
                )
            # After /stop nobody wants it again; after a shut-down or a lost lease they may.
            wanted = outcome.result != "stopped" or self._stopped_at < confirmed_at
            failed = cmd.NotAired(number, reason, wanted, outcome.result == "busy")
            desk.handle([cmd.Aired(number) if outcome.sent else failed])

        voice = self._voice()
        job = Job(
            tones=center.tones(queued.tones),
            voice=voice.speak_live(queued.text, center.pronunciations()),
            voice_rate=voice.rate,
            priority=_PRIORITY.get(queued.kind, 0),
            regardless=queued.insist,
            held=lambda: number in desk.board.held,
            before_key=before_key,
            on_outcome=on_outcome,
        )
        self._transmitter.submit(job)

    def stop(self) -> None:
        self._stopped_at = time.monotonic()
        if self._transmitter:
            self._transmitter.stop()


def _place(transmission: ev.Queued | ev.Proposal) -> int:
    return -_PRIORITY.get(transmission.kind, 0)


def keep_ready(voice: Voice, division: Division) -> None:
    voice.stock(stock_phrases(division), pronunciations(division.binder))


def stock_phrases(division: Division) -> list[str]:
    """What may be said whatever the fire: the profile's fixed words, and each company's name."""
    profile, cards = division.profile, division.binder.cards
    slots = [slot for card in cards for slot in card.slots]
    slots.sort(key=lambda slot: slot.level)  # the Box level's companies are needed soonest
    companies = [
        profile.company_name(Rig(slot.department, slot.apparatus, equipment=slot.equipment))
        + (f" to {station_title(slot.station)}" if slot.station else "")
        for slot in slots
    ]
    levels = range(1, max((card.last_level for card in cards), default=1) + 1)
    fixed = [clause for level in levels for clause in _fixed_clauses(profile, level)]
    quarters = "change of quarters, no lights or siren"
    return list(dict.fromkeys([*fixed, quarters, *companies, division.call_sign]))


def _fixed_clauses(profile: Profile, level: int) -> Iterator[str]:
    known = {
        "division": str(profile.division),
        "center": profile.primary.name,
        "level": profile.level_name(level),
    }
    for wording in structs.astuple(profile.announcements):
        template = wording.text.replace("{call}", wording.call)
        text = re.sub(r"\{(\w+)\}", lambda blank: known.get(blank[1], blank[0]), template)
        # Once without the words in brackets, and once with them.
        for variant in (re.sub(r"\[.*?\]", "", text), re.sub(r"[][]", "", text)):
            yield from (each for each in re.split(r"(?<=[.,;:]) ", variant) if "{" not in each)
