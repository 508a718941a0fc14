"""Checks of an installation. Each failure says how to mend it."""

import asyncio
import contextlib
import re
import shutil
import stat
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

from bot._center import division_of, voice_of
from bot._config import Config, DiscordPeople, People, ServiceName
from bot._doctor import systemd
from bot._doctor.rehearsal import rehearse
from bot._errors import BotError
from bot._outbox.chat_service import Message, RejectedError, UndeliverableError, UnreachableError
from bot._starter import unit
from bot._uploads.endpoint import upload_key
from cards import CardError
from cards.files import load_binder
from cards.model import Binder, Card
from engine import EngineError
from engine.board import Board
from engine.store import Database, Log
from engine.terms import IFERN
from radio import RadioError
from radio.audio import RATE, tone
from radio.devices import Loudspeaker, Speaker, device_names, measure_level
from radio.keying import PushToTalk, unkey
from radio.settings import STANDARD_INPUT, InputSettings
from speech import SpeechError
from speech.hearing import Ears
from speech.models import Kind, installed
from speech.understanding import Net, Situation, wording_mistakes

LOW_DISK = 200 * 2**20
QUIET_DB, HOT_DB = -55.0, -1.0
TEST_PAGE = "TEST from boxalarm. There is no alarm, and nothing to do."

Verdict = Literal["ok", "warning", "failed"]
Found = Iterator[tuple[Verdict, str]]


@dataclass(frozen=True)
class Finding:
    part: str
    verdict: Verdict
    text: str


class Doctor:
    def __init__(
        self,
        config: Config,
        *,
        running: bool,
        key: bool,
        listen: float,
        notify: bool = False,
        file: Path | None = None,
    ) -> None:
        """`file` is the one that the configuration was read from."""
        self._config, self._key, self._listen, self._notify = config, key, listen, notify
        self._profile = config.profile()
        self._today = datetime.now(ZoneInfo(self._profile.timezone)).date()
        self._binder = Binder()
        self._running, self._file = running, file and file.resolve()

    def examine(self) -> Iterator[Finding]:
        config = self._config
        checks: list[tuple[str, Callable[[], Found], str]] = [
            ("profile", self._check_profile, ""),
            ("configuration", self._check_file, ""),
            ("cards", self._check_cards, "set division.cards to the folder of box cards"),
            ("phrases", self._check_phrases, ""),
            (
                "database",
                self._check_database,
                "check storage.database, its permissions and its server",
            ),
            ("hearing", self._check_hearing, "check [speech], or run `boxalarm models install`"),
            ("net", self._check_net, ""),
            ("voice", self._check_voice, "check [voice]"),
            ("devices", self._check_devices, "install PortAudio (Debian: libportaudio2)"),
            *(
                (name, partial(self._check_input, it), _input_remedy(name, it))
                for name, it in config.receive.items()
            ),
            ("transmitter", self._check_output, "check the cable and transmit.device"),
            (
                "push-to-talk",
                self._check_key,
                "check [transmit.ptt], the cable and its permissions",
            ),
            ("room", self._check_room, "check [room]"),
            *(
                (
                    name,
                    partial(self._check_chat, name, people),
                    "check its settings and the network",
                )
                for name, people in config.services.items()
            ),
            *(
                ("notify", partial(self._check_notify, variable), "check the URL and the network")
                for variable in dict.fromkeys(entry.url_env for entry in config.notify)
            ),
            ("systemd", self._check_unit, "check the unit"),
        ]
        for part, check, mend in checks:
            try:
                yield from (Finding(part, *found) for found in check())
            except (BotError, CardError, EngineError, RadioError, SpeechError, OSError) as error:
                yield Finding(part, "failed", f"{error}. To mend: {mend}.")
        if not (config.services or config.notify):
            yield Finding(
                "chat", "warning", "nobody is paged; add [telegram], [discord] or [[notify]]"
            )

    def _check_profile(self) -> Found:
        profile = self._profile
        transmit = self._config.transmit
        call_sign = transmit.call_sign or profile.primary.call_sign
        centre = f"{profile.primary.name}, {call_sign or 'with no call sign'}"
        yield "ok", f"{profile.name}, {profile.timezone}; on the air it is {centre}"
        if transmit.enabled and not call_sign:
            yield "warning", "no call sign is ever said; set transmit.call_sign"
        if "local" in profile.announcements.toneout.tones and not profile.tones.local:
            yield "warning", "the local tone is not set; enter it as tones.local in a profile file"

    def _check_phrases(self) -> Found:
        for mistake in wording_mistakes(self._profile, self._binder):
            yield "failed", f"{mistake} To mend: try its words with `boxalarm explain`."

    def _check_file(self) -> Found:
        config = self._config
        addresses = [config.storage.database, *(each.url or "" for each in config.receive.values())]
        has_password = any(re.search(r"://[^/@]*:[^/@]*@|password=", each) for each in addresses)
        secret = has_password or config.health.heartbeat_url
        files = [
            self._file if secret else None,
            *(it.token_file for it in config.services.values()),
        ]
        for file in filter(None, files):
            if file.exists() and file.stat().st_mode & stat.S_IROTH:
                yield "warning", f"everyone can read the secret in {file}; run `chmod 600` on it"

    def _check_unit(self) -> Found:
        if not (found := self._file and systemd.unit_for(self._file)):
            return
        installed = found.path == unit.INSTALLED
        verdict: Verdict = "failed" if installed else "warning"
        faults = list(systemd.faults_of(found, self._config, running=self._running))
        mend = "as the service's user, run `boxalarm init --unit`, and install the unit"
        for fault in faults:
            yield verdict, f"{found.path}: {fault}. To mend: {mend}."
        if missing := installed and systemd.missing_secrets(found, self._config):
            where = next(iter(found.environment_files), "an EnvironmentFile")
            yield "failed", f"the service is not given {', '.join(missing)}. To mend: use {where}."
        elif not faults:
            yield "ok", f"{found.path} gives the service the same models and sound devices"

    def _check_cards(self) -> Found:
        chosen = self._config.division
        if not chosen.cards:
            raise BotError("no cards are configured")
        self._binder = binder = load_binder(chosen.cards, chosen.roster)
        for problem in binder.problems:
            yield "failed", f"{problem}. To mend: correct it, and run `boxalarm cards check`."
        if not (cards := binder.in_force(self._today)):
            raise BotError(f"{chosen.cards}: no card is in force")
        yield "ok", f"{len(cards)} in force, {len(binder.roster.departments)} departments"
        numbers = {card.division for card in cards if card.division}
        if numbers and self._profile.division not in numbers:
            yield "warning", f"the cards are Division {min(numbers)}'s; set division.number"
        yield from self._rehearse(cards)

    def _rehearse(self, cards: list[Card]) -> Found:
        division, now = division_of(self._config, self._binder), time.time()
        ours = [card for card in cards if not division.is_neighbour(card.department)]
        faults = [(card, fault) for card in ours for fault in rehearse(card, division, now)]
        for card, fault in faults:
            yield fault.verdict, f"{fault.text} To mend: correct {card.source}, or the roster."
        failed = [card for card, fault in faults if fault.verdict == "failed"]
        if sound := [card for card in ours if card not in failed]:
            levels = sum(1 if card.interdivisional else len(card.levels) for card in sound)
            yield "ok", f"a dry run dispatched {len(sound)} of {len(ours)}, at {levels} levels"

    def _check_database(self) -> Found:
        name = self._config.log_name(self._profile)
        with contextlib.closing(Database(self._config.storage.database)) as database:
            database.migrate()
            with database.transaction(write=True):
                pass  # some can be read, and are unfit to write to
            board, events = Log(database, name).board()
        yield "ok", f"{database.name}: {events} events, {len(board.open_alarms)} open alarms"
        if database.path and (free := shutil.disk_usage(database.path.parent).free) < LOW_DISK:
            yield "warning", f"{free >> 20} MB free; make room, or lower storage.audio_days"

    def _check_hearing(self) -> Found:
        with Ears(self._config.speech) as ears:
            ears.warm(Situation(Board(), self._binder, self._profile, self._today))
            text, faults, channels = ears.describe(), ears.faults, ears.busy_channels()
        if channels is not None:
            text += f"; this machine can follow about {channels:.1f} busy channels"
        if self._config.speech.engine == "auto" and not (
            self._config.speech.vosk_model or installed(Kind.VOSK)
        ):
            text += "; to add Vosk beside it, run `boxalarm models install vosk`"
        yield "ok", text
        for fault in faults:
            yield "warning", fault
        if channels is not None and channels < len(self._config.receive):
            yield "warning", "it will fall behind if every channel is busy; IFERN is heard first"

    def _check_net(self) -> Found:
        net = Net(trouble=lambda _: None)
        net.load()
        yield ("warning", net.fault) if net.fault else ("ok", "the net for danger is loaded")

    def _check_voice(self) -> Found:
        with contextlib.closing(voice_of(self._config)) as voice:
            voice.load()
            seconds = sum(map(len, voice.speak("Radio check."))) / voice.rate
        text = f"{'Kokoro' if voice.phrasebook else 'Piper'} spoke for {seconds:.1f} s"
        if not (voice.phrasebook or self._config.voice.model):
            text += "; `boxalarm models install` fetches Kokoro, which is understood better"
        yield "ok", text

    def _check_devices(self) -> Found:
        config = self._config
        listens = any(each.uses_sound_device for each in config.receive.values())
        # A scan opens each device. With no receiver yet, the list is how one is chosen.
        if listens or config.transmit.enabled or config.room.device or not config.receive:
            try:
                names = "; ".join(device_names()) or "none"
            except RadioError as error:
                if listens or config.transmit.enabled:
                    raise
                names = f"none ({error})"
            yield "ok", f"sound devices: {names}"
        if IFERN not in self._config.receive:
            yield "warning", "nothing listens to IFERN; add [receive.IFERN] with its device"

    def _check_input(self, settings: InputSettings) -> Found:
        if settings.talkgroup:
            upload_key(self._config)
            yield "ok", f"takes uploads of talk group {settings.talkgroup}"
            return
        if settings.device == STANDARD_INPUT:
            yield "ok", "reads standard input, which cannot be checked from here"
            return
        level = measure_level(settings, self._listen)
        filled = round(min(max(level.peak_db + 60, 0), 60) / 3)
        meter = f"[{'#' * filled:<20}] peak {level.peak_db:.0f} dB, average {level.rms_db:.0f} dB"
        if level.peak_db > HOT_DB:
            yield "warning", f"{meter}; turn the radio or the input down"
        elif level.rms_db < QUIET_DB:
            yield "warning", f"{meter}; silent, so open the squelch and try again"
        else:
            yield "ok", meter

    def _check_output(self) -> Found:
        transmit = self._config.transmit
        if not transmit.enabled:
            yield "ok", "off; a dispatcher reads each confirmed script"
        elif self._running:
            yield "warning", "not tried, since the service is running; stop it first"
        else:
            Speaker(transmit.device, transmit.side).close()
            yield "ok", f"{transmit.device} opens"

    def _check_key(self) -> Found:
        if not (ptt := self._config.transmit.ptt):
            return
        if self._running:
            # Even releasing it could cut a tone-out short.
            yield "warning", "not tried, since the service is running; stop it first"
        elif not self._key or ptt.method == "vox":
            unkey(ptt)
            yield "ok", f"{ptt.method} is released; --key keys the radio for a second"
        elif not self._config.transmit.enabled:
            yield "warning", "not keyed, since transmit.enabled is false"
        else:
            with contextlib.closing(PushToTalk(ptt, lambda _: None)) as key:
                key.press()
                time.sleep(1)
                if not key.release():
                    raise RadioError("the key did not release; switch the radio off")
            yield "ok", "keyed for a second and released; its transmit light should have shown"

    def _check_room(self) -> Found:
        room = self._config.room
        if missing := room.missing_program():
            yield "failed", f"{missing}. To mend: check room.command."
        elif room.command:
            yield "ok", f"{room.command[0]} is there; it was not run"
        if not room.device:
            return
        if self._running:
            yield "warning", "not tried, since the service is running; stop it first"
            return
        with contextlib.closing(
            Loudspeaker(room.device, self._config.transmit.wired_to)
        ) as speaker:
            speaker.play(tone(590, 0.5), RATE, lambda: True)
        yield "ok", f"{room.device} should have beeped"

    def _check_chat(self, service: ServiceName, people: People) -> Found:
        from bot._chat_services import discord, telegram

        token = people.token(service)
        try:
            if isinstance(people, DiscordPeople):
                yield "ok", f"the token is {asyncio.run(discord.whose(people, token))}'s"
            else:
                yield "ok", f"the token is {asyncio.run(telegram.whose(people, token))}'s"
                if warning := asyncio.run(telegram.privacy_warning(people, token)):
                    yield "warning", warning
        except (UnreachableError, UndeliverableError, RejectedError) as error:
            raise BotError(str(error)) from None
        if not (people.dispatchers or any(people.roles.values())):
            yield (
                "warning",
                f"no dispatchers; send /start to the bot and list the ID in {service}.dispatchers",
            )
        roster = {each.name.casefold() for each in self._binder.roster.departments}
        for department in people.departments:
            if department.casefold() not in roster:
                yield "warning", f"{service}.departments: spell {department} as the roster does"

    def _check_notify(self, variable: str) -> Found:
        from bot._chat_services.apprise import Notifier

        notifier = Notifier(variable, self._config.notify)
        if not self._notify:
            yield "ok", f"{notifier.name} is for {notifier.service}; --notify sends it a test"
            return
        try:
            notifier.deliver(Message(TEST_PAGE, "test"))
        except UnreachableError as error:
            raise BotError(f"the test to {notifier.name} failed: {error}") from None
        yield "ok", f"{notifier.service} took a test for {notifier.name}; see that it arrived"


def _input_remedy(name: str, settings: InputSettings) -> str:
    if settings.uses_sound_device:
        return f"check the cable and receive.{name}.device"
    return f"check [receive.{name}]"
