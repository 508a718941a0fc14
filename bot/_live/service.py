"""Wires the live service: a station that always listens, and a term while it is the active one.

`failover/succession.py` decides when a term begins and ends.
"""

import asyncio
import contextlib
import dataclasses
import logging
import socket
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from bot._center import Endpoints, division_of
from bot._desk import Outcome
from bot._errors import BotError
from bot._live.air import LiveAir, keep_ready
from bot._live.config_file import ConfigFile
from bot._live.failover.leadership import CLAIM_EVERY, Leadership
from bot._live.failover.overheard import Overheard
from bot._live.failover.succession import Succession
from bot._live.metrics import Latencies
from bot._live.room import Room
from bot._live.station import Station
from bot._live.while_active import Term
from bot._web.console import Console
from cards.files import CardFolder
from engine import commands as cmd
from engine.board import Alert, Board
from engine.store import Database, Log
from radio.audio import Samples
from speech.understanding import Situation, wording_mistakes

LONG_BACKLOG = 10
REPEAT_PATIENCE = 45  # seconds; an untaken alert is repeated sooner

logger = logging.getLogger(__name__)


class Service:
    def __init__(
        self, file: ConfigFile, watchers: Sequence[Callable[[Outcome], None]] = ()
    ) -> None:
        config = file.config
        if not config.division.cards:
            raise BotError("division.cards: name the folder of box cards in the configuration")
        self.config, self._file = config, file
        self.name = config.division.center or socket.gethostname()
        self.tokens = {name: people.token(name) for name, people in config.services.items()}
        self.database = Database(config.storage.database)
        self.cards = CardFolder(
            config.division.cards, config.division.roster, memory=self._own_file("cards.json")
        )
        self.division = division_of(config, self.cards.binder)
        self._wording_mistakes = wording_mistakes(self.division.profile, self.division.binder)
        self.log = Log(self.database, config.log_name(self.division.profile))
        self.leadership = Leadership(self.database, self.log.division, self.name)
        uploads = self._own_file("uploads")
        self.station = station = Station(
            config, self.division.profile, self.situation, self._hear, self.trouble, uploads
        )
        self._room = Room(config, self._untaken, lambda: station.voice, station.on_fault)
        self._watchers = [self._room.watch, *watchers]
        self.lost_database: str | None = None
        self.latencies = Latencies()
        self.term: Term | None = None
        self.console: Console | None = None
        self.epoch: int | None = None  # of the term; None for one that has no database
        self.ready = False
        self._succession = Succession(self)
        self._overheard = Overheard()
        self._reporter = ThreadPoolExecutor(1, "trouble")

    def _own_file(self, name: str) -> Path:
        """Where this machine keeps what it needs after a restart, even with no database to ask."""
        if database := self.database.path:
            return database.with_name(f"{database.name}-{name}")
        return self._file.path.parent / "data" / f"{self._file.path.stem}-{name}"

    @property
    def turned_at(self) -> float:
        """When the lease was last tended, by `time.monotonic`."""
        return self._succession.turned_at

    @property
    def transmitting(self) -> bool:
        return bool(self.station.transmitter and self.station.transmitter.pending)

    async def refuse_a_twin(self) -> None:
        """On SQLite, stop a second instance before it can touch the first one's radio."""
        if not self.database.shared:
            await self.leadership.claim()

    async def start(self) -> None:
        await asyncio.to_thread(self.station.start)
        self._stock_the_voice()
        self._room.start()
        await self._succession.take_turn()
        # Not waited for: there may be hundreds of stored calls, and the lease must be tended.
        catch_up = partial(self.station.hear_uploads, self.log, self._all_saved)
        threading.Thread(target=catch_up, name="stored uploads", daemon=True).start()
        self.ready = True

    async def tend_the_lease(self) -> None:
        while True:
            await asyncio.sleep(CLAIM_EVERY)
            await self._succession.take_turn()

    async def guard_the_key(self) -> None:
        """An instance that may have been replaced stops transmitting, in mid-word if need be."""
        while transmitter := self.station.transmitter:
            await asyncio.sleep(0.05)
            if transmitter.pending and self.leadership.role != "active":
                await asyncio.to_thread(transmitter.stop)

    async def close(self) -> None:
        self._room.close()
        await asyncio.to_thread(self.station.close)
        await asyncio.to_thread(self._reporter.shutdown)  # its last report may be why we stop
        await self._succession.close()

    def situation(self) -> Situation:
        if term := self.term:
            return term.desk.situation()
        division = self.division
        return Situation(
            Board(), division.binder, division.profile, division.local(time.time()).date()
        )

    def trouble(self, text: str, *, urgent: bool = False, chat: bool = False) -> None:
        """Log a fault and tell the dispatchers of it.

        Any thread may call this, even one that the desk is waiting for.
        """
        logger.warning("%s", text)
        if term := self.term:
            with contextlib.suppress(RuntimeError):  # shutting down
                self._reporter.submit(term.desk.handle, [cmd.Trouble(text, urgent, chat)])

    def ailments(self) -> list[str]:
        """The faults of the radio, the hearing and the database. A term lists its own faults."""
        backlog = self.station.backlog
        behind = (
            backlog >= LONG_BACKLOG and f"{backlog} transmissions are waiting to be transcribed"
        )
        others = (self.leadership.failure, self.lost_database, behind)
        return [*self.station.faults, *(each for each in others if each)]

    def reload_people(self, asked: bool) -> None:
        news = self._file.refresh(asked)
        if term := self.term:
            term.desk.directory = self._file.directory
        if news:
            self.trouble(news)

    def reload_cards(self) -> None:
        before = self.division.binder
        if (binder := self.cards.refresh()) is None:
            return
        self.division = dataclasses.replace(self.division, binder=binder)
        self._wording_mistakes = wording_mistakes(self.division.profile, binder)
        if term := self.term:
            term.center.reload(binder)
        self._stock_the_voice()
        for problem in binder.problems:
            if problem not in before.problems:
                self.trouble(f"Cards: {problem}")
        if binder.cards != before.cards:
            self.trouble(
                f"Cards reloaded: {len(binder.cards)}. Open alarms keep the ones they began with."
            )

    def _stock_the_voice(self) -> None:
        if self.station.transmitter:
            keep_ready(self.station.voice, self.division)

    def _all_saved(self) -> bool:
        return not (term := self.term) or not term.desk.journal.unsaved

    def _bad_files(self) -> list[str]:
        cards = [f"Cards: {problem}" for problem in self.division.binder.problems]
        return [*cards, *self._wording_mistakes, *filter(None, [self._file.fault])]

    def own_faults(self) -> list[str]:
        return [*self._bad_files(), *self.station.faults]

    def _untaken(self) -> list[Alert]:
        alerts = term.desk.board.untaken if (term := self.term) else []
        # With nobody able to acknowledge, the room falls silent when the repeats do.
        since = time.time() - REPEAT_PATIENCE if self.leadership.adrift else 0
        return [alert for alert in alerts if alert.paged_at > since]

    def _hear(self, commands: Sequence[cmd.Command], clip: Samples | None) -> None:
        for command in commands:
            if isinstance(command, cmd.Heard) and not command.late:
                self.latencies.hearing.observe(max(time.time() - command.end, 0))
        if not (term := self.term) or self.leadership.role != "active":
            self._overheard.keep(commands, clip)
        if term:
            term.center.hear(commands, clip)

    async def begin_term(self, log: Log, epoch: int | None, took_over: bool = False) -> None:
        def in_charge() -> bool:
            return self.epoch == epoch and self.leadership.role == "active"

        station = self.station
        air = LiveAir(
            station.transmitter, lambda: station.voice, in_charge, self.latencies.keying.observe
        )
        ends = Endpoints(
            time.time,
            air,
            lambda: station.voice,
            self._file.directory,
            self._watchers,
            partial(self.leadership.lease.fence, epoch) if epoch else None,
            handover=self._succession.handover,
        )
        term = await asyncio.to_thread(
            Term,
            self.division,
            log,
            ends,
            lambda: cmd.Tick(
                station.talking, not epoch or self.leadership.adrift, station.unread_since
            ),
        )
        term.desk.watchers.append(lambda _: air.prepare(term.center))
        if self.console:
            await asyncio.to_thread(self.console.attach, term.center.chat)
        if self.database.shared:
            term.desk.on_log_trouble = self._succession.log_news.append
        term.start(self.config, self.tokens, self.trouble, self.latencies.delivery.observe)
        term.desk.faults += [self.ailments, self._bad_files, self._succession.standbys.faults]
        term.desk.hearing_behind = lambda: station.behind
        faults = self.own_faults()
        opening = [cmd.Start(self.name, took_over), *map(cmd.Trouble, faults)]
        await asyncio.to_thread(term.desk.handle, opening)
        untaken = term.desk.board.untaken
        self.term, self.epoch = term, epoch
        for fault in self.own_faults():
            if fault not in faults:  # it came while there was no term to tell
                self.trouble(fault)
        for alert in untaken[-1:]:
            self._room.signal(alert.kind, alert.text)
        try:
            await asyncio.to_thread(self._catch_up, term, bool(epoch))
        finally:
            term.run_clocks()

    def _catch_up(self, term: Term, logged: bool) -> None:
        overheard = self._overheard
        for missed in overheard.missed_by(self.log) if logged else overheard.fresh_alerts():
            term.center.hear(missed.commands, missed.clip)

    async def end_term(self, *, drain: bool) -> None:
        term, self.term, self.epoch = self.term, None, None
        if self.console:
            self.console.detach()
        if term:
            await term.end(drain=drain)
