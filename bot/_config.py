"""The configuration file. config.example.toml explains every key."""

import dataclasses
import os
import re
import shutil
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, field
from msgspec.structs import replace

from bot._errors import BotError
from cards.text import read_text
from engine.division import Monthly
from engine.profile import Profile, Section, load_profile
from engine.terms import IFERN
from engine.toml import convert, read_toml
from radio.settings import InputSettings, PttSettings, TransmitSettings
from speech.settings import HearingSettings

DEFAULT_FILE = Path("config.toml")
FILE_VARIABLE = "BOXALARM_CONFIG"

ServiceName = Literal["telegram", "discord"]
Id = Annotated[int, Meta(gt=0)]
Ids = tuple[Id, ...]
WebAddress = Annotated[str, Meta(pattern=r"^(https?|wss?)://\S+$")]


def _check_variable(key: str, value: str, secret: str) -> None:
    if not re.fullmatch(r"[A-Za-z_]\w{0,50}", value):
        raise ValueError(f"{key} is the name of an environment variable, not the {secret}")


class DivisionSettings(Section, frozen=True):
    profile: str = "division-4"
    number: Annotated[int, Meta(ge=0)] | None = None
    timezone: str | None = None
    cards: Path | None = None
    roster: Path | None = None
    center: str | None = None
    monthly_test: str | None = None

    def __post_init__(self) -> None:
        if self.monthly_test:
            Monthly.parse(self.monthly_test)


class Storage(Section, frozen=True):
    database: str = "data/boxalarm.db"
    name: str | None = None
    audio_days: Annotated[float, Meta(ge=0)] = 90


class VoiceSettings(Section, frozen=True):
    model: str | None = None
    pace: Annotated[float, Meta(ge=0.5, le=2)] = 1.0


@dataclasses.dataclass(frozen=True, kw_only=True)
class Transmit(TransmitSettings):
    enabled: bool = False
    automatic: bool = False
    call_sign: str = ""
    ctcss: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.enabled and self.ptt is None:
            raise ValueError("transmitting needs a [transmit.ptt] table with a method")

    @property
    def wired_to(self) -> str | None:
        """The output that reaches a radio. Even with transmitting off, sound there trips a VOX."""
        return self.device if self.ptt or self.device != TransmitSettings.device else None


class People(Section, frozen=True):
    token_env: str | None = None
    token_file: Path | None = None
    api_url: WebAddress | None = None
    dispatchers: Ids = ()
    chiefs: Ids = ()
    escalation: Ids = ()
    departments: dict[str, Ids] = field(default_factory=dict)
    dispatch_chat: int | None = None
    chiefs_chat: int | None = None
    transcript_chat: int | None = None
    dispatch_topic: Id | None = None
    chiefs_topic: Id | None = None
    transcript_topic: Id | None = None

    def __post_init__(self) -> None:
        if self.token_env:
            _check_variable("token_env", self.token_env, "token")
        for use in ("dispatch", "chiefs", "transcript"):
            if getattr(self, f"{use}_topic") and not getattr(self, f"{use}_chat"):
                raise ValueError(f"{use}_topic needs {use}_chat, the group that the topic is in")

    @property
    def all_chiefs(self) -> tuple[int, ...]:
        return (*self.chiefs, *(number for ids in self.departments.values() for number in ids))

    @property
    def everyone(self) -> set[int]:
        return {*self.dispatchers, *self.all_chiefs, *self.escalation}

    @property
    def roles(self) -> dict[int, bool]:
        """The Discord roles that grant access, and whether each makes a dispatcher."""
        return {}

    def variable(self, service: str) -> str:
        """The environment variable that holds the token, unless a file does."""
        return self.token_env or f"BOXALARM_{service.upper()}_TOKEN"

    def token(self, service: str) -> str:
        if self.token_file:
            token, source = read_text(self.token_file, 4096), str(self.token_file)
        else:
            source = self.variable(service)
            token = os.environ.get(source, "")
        if not token.strip():
            raise BotError(f"{service}: no token; put the bot's token in {source}")
        if not re.fullmatch(r"[\w.:-]+", token.strip(), re.ASCII):
            raise BotError(f"{service}: {source} must hold the token and nothing else")
        return token.strip()


class DiscordPeople(People, frozen=True):
    gateway_url: WebAddress | None = None
    dispatcher_roles: Ids = ()
    chief_roles: Ids = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dispatch_topic or self.chiefs_topic or self.transcript_topic:
            raise ValueError("topics are Telegram's; on Discord, give a thread's ID as the chat")
        if self.dispatcher_roles and not self.dispatch_chat:
            raise ValueError("dispatcher_roles needs a dispatch_chat for the role's pages")

    @property
    def roles(self) -> dict[int, bool]:
        return dict.fromkeys(self.chief_roles, False) | dict.fromkeys(self.dispatcher_roles, True)


class Health(Section, frozen=True):
    port: Annotated[int, Meta(ge=0, le=65535)] = 0
    heartbeat_url: WebAddress | None = None
    heartbeat_seconds: Annotated[float, Meta(ge=1)] = 60


class WebSettings(Section, frozen=True):
    port: Annotated[int, Meta(ge=0, le=65535)] = 0
    host: Annotated[str, Meta(pattern=r"^\S+$")] = "127.0.0.1"
    certificate: Path | None = None
    private_key: Path | None = None  # unless it is in the certificate's file

    def __post_init__(self) -> None:
        if self.private_key and not self.certificate:
            raise ValueError("private_key needs its certificate")


class Notify(Section, frozen=True):
    url_env: str
    to: Literal["chiefs", "dispatchers", "escalation"] = "chiefs"
    alerts_only: bool = False
    from_level: Annotated[int, Meta(ge=1)] = 1
    sms: bool = False  # for a gateway that cannot be told from e-mail or a webhook

    def __post_init__(self) -> None:
        _check_variable("url_env", self.url_env, "URL")


class RoomSettings(Section, frozen=True):
    device: Annotated[str, Meta(pattern=r"\S")] | None = None
    command: tuple[str, ...] = ()

    def missing_program(self) -> str | None:
        if self.command and not shutil.which(self.command[0]):
            return f"{self.command[0]}: no such program, or it may not be run"
        return None


class Config(Section, frozen=True):
    division: DivisionSettings = DivisionSettings()
    storage: Storage = Storage()
    speech: HearingSettings = field(default_factory=HearingSettings)
    voice: VoiceSettings = VoiceSettings()
    receive: dict[str, InputSettings] = field(default_factory=dict)
    transmit: Transmit = field(default_factory=Transmit)
    telegram: People | None = None
    discord: DiscordPeople | None = None
    health: Health = Health()
    room: RoomSettings = RoomSettings()
    web: WebSettings = WebSettings()
    notify: tuple[Notify, ...] = ()

    def __post_init__(self) -> None:
        room, radio = self.room.device, self.transmit.wired_to
        if room and radio and room.strip().casefold() == radio.strip().casefold():
            raise ValueError("room.device is the transmitter's output; name a loudspeaker")

    def profile(self) -> Profile:
        profile = load_profile(self.division.profile, division=self.division.number)
        return replace(profile, timezone=self.division.timezone or profile.timezone)

    @property
    def services(self) -> dict[ServiceName, People]:
        both: dict[ServiceName, People | None] = {
            "telegram": self.telegram,
            "discord": self.discord,
        }
        return {name: people for name, people in both.items() if people}

    def log_name(self, profile: Profile) -> str:
        return self.storage.name or f"division-{profile.division}"


def find_config(named: Path | None) -> Path:
    path = named or Path(os.environ.get(FILE_VARIABLE) or DEFAULT_FILE)
    if not path.exists():
        raise BotError(f"{path}: no such configuration; run `boxalarm init`, or give --config FILE")
    return path


def load_config(named: Path | None) -> Config:
    """Relative paths in the file are taken from its own folder."""
    path = find_config(named)
    table = read_toml(path)
    for service, settings in table.items():
        if isinstance(settings, dict) and "token" in map(str.lower, settings):
            raise BotError(
                f"{path}: {service}.token: keep it out of this file; use token_env or token_file"
            )
    config = convert(table, Config, path)

    def beside(name: str | None) -> str | None:
        """A name such as "division-4" stands for itself, unless a file of that name is there."""
        file = path.parent / Path(name or "").expanduser()
        return str(file) if name and file.exists() else name

    division = replace(config.division, profile=beside(config.division.profile))
    storage = config.storage
    if "://" not in storage.database:
        storage = replace(storage, database=str(path.parent / Path(storage.database).expanduser()))
    receive = {IFERN if name.upper() == IFERN else name: it for name, it in config.receive.items()}
    models = [beside(name) for name in (config.speech.whisper_model, config.speech.vosk_model)]
    speech = dataclasses.replace(config.speech, whisper_model=models[0], vosk_model=models[1])
    voice = replace(config.voice, model=beside(config.voice.model))
    room = config.room
    if room.command and "/" in room.command[0]:
        program = path.parent.absolute() / Path(room.command[0]).expanduser()
        room = replace(room, command=(str(program), *room.command[1:]))
    config = replace(
        config,
        division=division,
        storage=storage,
        receive=receive,
        speech=speech,
        voice=voice,
        room=room,
    )
    try:
        profile = config.profile()
    except ValueError as error:
        raise BotError(f"{path}: division.{error}") from None
    if config.transmit.enabled and not (config.transmit.call_sign or profile.identified):
        raise BotError(
            f"{path}: transmitting needs your station's own call sign, which is never inherited; "
            "set transmit.call_sign, or primary.call_sign in your profile"
        )
    return config


def load_ptt(named: Path | None) -> PttSettings | None:
    """Read only the push-to-talk settings.

    A mistake elsewhere in the file must not keep the key from being released.
    """
    path = find_config(named)
    table: Any = read_toml(path)
    for name in ("transmit", "ptt"):
        table = {key.lower(): value for key, value in table.items()}.get(name)
        if not isinstance(table, dict):
            return None
    return convert(table, PttSettings, path)
