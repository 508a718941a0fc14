"""A division's profile: its clocks, tones, wording and names, from a TOML file."""

import re
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from msgspec import Meta, Struct, field
from msgspec.structs import replace

from cards.model import Apparatus, ordinal
from engine import EngineError
from engine.events import Action
from engine.terms import Kind, Rig, Status
from engine.toml import convert, read_toml

BUILT_IN = Path(__file__).with_name("_profiles")

BLANKS = """call division stricken box level nature location staging talk_group drill
    non_emergency due departments center short_name call_sign next_center time""".split()

Hz = Annotated[float, Meta(ge=60, le=3500)]
Tone = tuple[Hz, Annotated[float, Meta(gt=0, le=10)]]
Minutes = Annotated[int, Meta(gt=0)]
Means = Literal["radio", "telephone"]


class Section(Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    pass


class Clock(Section, frozen=True):
    minutes: Annotated[float, Meta(gt=0)]
    until: Literal["acknowledged", "responding"]
    action: Action

    def runs_for(self, status: Status) -> bool:
        return status.before(Status(self.until))


class Benchmarks(Section, frozen=True):
    at: tuple[Minutes, ...] = ()
    then_every: Annotated[int, Meta(ge=0)] = 0

    def after(self, minutes: float) -> int | None:
        """The first benchmark later than this many minutes into the alarm."""
        if listed := [mark for mark in self.at if mark > minutes]:
            return min(listed)
        if not self.then_every:
            return None
        last = max(self.at, default=0)
        return last + (int(minutes - last) // self.then_every + 1) * self.then_every


class ToneSets(Section, frozen=True):
    page: Annotated[tuple[Tone, ...], Meta(min_length=2, max_length=2)]
    local: tuple[Tone, ...] = ()
    alert_hz: Hz = 1500.0
    ctcss_hz: Annotated[float, Meta(ge=0, le=260)] = 0.0

    def named(self, name: str) -> tuple[Tone, ...]:
        # Until a local tone is entered, a second page set alerts in its place.
        return self.local if name == "local" and self.local else self.page


class Wording(Section, frozen=True):
    text: str
    call: str = ""
    tones: tuple[Literal["page", "local"], ...] = ()

    def __post_init__(self) -> None:
        for blank in re.findall(r"\{([^{}]*)\}", self.text + self.call):
            if blank not in BLANKS:
                raise ValueError(f"{{{blank}}} is not one of {', '.join(sorted(BLANKS))}")


class Announcements(Section, frozen=True):
    toneout: Wording
    special_call: Wording
    strikeout: Wording
    retone: Wording
    fill_in: Wording
    non_emergency: Wording
    test: Wording

    def of(self, kind: Kind) -> Wording:
        wording: Wording = getattr(self, kind)
        return wording


class Center(Section, frozen=True):
    """Who a dispatch centre is on the air. No profile inherits this from another."""

    name: str = ""
    short_name: str = ""
    call_sign: str = ""
    next_center: str = ""  # whose test follows this one's
    aliases: tuple[str, ...] = ()  # what else it is called on the air


class Outbound(Section, frozen=True):
    by: Means
    rally_from: Annotated[int, Meta(gt=0)]
    clocks: tuple[Clock, ...]


class Reminders(Section, frozen=True):
    """What the dispatcher is told to do, and when. An empty one is not shown."""

    dispatch: str = ""  # an alarm's first level has gone out
    quarters: str = ""  # its first change of quarters has
    no_ambulance: str = ""  # its first level has no ambulance
    early_upgrade: str = ""  # a level is asked for before the box is in
    helicopter: str = ""  # landing-zone traffic is heard on IFERN


class Profile(Section, frozen=True):
    name: str
    division: Annotated[int, Meta(ge=0)]
    timezone: str
    first_level: str
    higher_level: str
    staging_supervisor: str
    required: tuple[Literal["nature", "location", "staging", "talk_group"], ...]
    fill_in_by: Means
    tones: ToneSets
    clocks: tuple[Clock, ...]
    benchmarks: Benchmarks
    outbound: Outbound
    apparatus: dict[Apparatus, str]
    synonyms: dict[str, Apparatus]
    announcements: Announcements
    primary: Center = Center()
    backup: Center = Center()
    simultaneous_reminder: str = ""
    reminders: Reminders = Reminders()
    team_minutes: Annotated[float, Meta(ge=0)] = 0  # for an answer to a card's call; 0 is no clock
    phrases: dict[str, str] = field(default_factory=dict)  # local wording, and what each means

    def __post_init__(self) -> None:
        for phrase, meaning in self.phrases.items():
            if not (re.search(r"[^\W_]", phrase) and re.search(r"[^\W_]", meaning)):
                raise ValueError(f"phrases: {phrase!r} = {meaning!r} needs words on both sides")
        try:
            ZoneInfo(self.timezone)
        except (LookupError, ValueError, OSError):
            raise ValueError(
                f"timezone: {self.timezone!r} is not one like America/Chicago"
            ) from None

    def level_name(self, level: int) -> str:
        if level == 1:
            return self.first_level
        return self.higher_level.replace("{ordinal}", ordinal(level))

    def apparatus_name(self, apparatus: Apparatus) -> str:
        return self.apparatus.get(apparatus, apparatus.title())

    def company_name(self, rig: Rig) -> str:
        kind = rig.equipment or self.apparatus_name(rig.apparatus)
        # A team with no department of its own is named for its equipment.
        return rig.department if kind == rig.department else f"{rig.department} {kind}"

    def center(self, backup: bool) -> Center:
        return self.backup if backup else self.primary

    @property
    def identified(self) -> bool:
        """Whether it has a call sign, or else a built-in division's own published identity."""
        published = (each.primary for each in _built_in() if each.division == self.division)
        return bool(self.primary.call_sign) or self.primary in published


def built_in_profiles() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


def load_profile(name: str, folder: Path = Path(), division: int | None = None) -> Profile:
    """A built-in profile by name, or a file's, which may begin `extends = "NAME"`.

    `division` takes the place of the profile's own number.
    """
    profile = _read(_find(name, folder))
    return _as_itself(profile if division is None else replace(profile, division=division))


def _read(path: Path) -> Profile:
    return convert(_table(path, ()), Profile, path)


@cache
def _built_in() -> tuple[Profile, ...]:
    return tuple(_read(BUILT_IN / f"{name}.toml") for name in built_in_profiles())


def _as_itself(profile: Profile) -> Profile:
    """Without another division's name, centres or call signs, which a copy of its file still has.

    A centre that is left with no name is called after the division.
    """
    others = [other for other in _built_in() if other.division != profile.division]
    theirs = [center for other in others for center in (other.primary, other.backup)]
    number = f"Division {profile.division}"
    name = f"MABAS {number}" if profile.name in (other.name for other in others) else profile.name

    def own(center: Center, role: str) -> Center:
        if center in theirs:
            center = Center()
        if center.call_sign in (other.call_sign for other in theirs):
            center = replace(center, call_sign="")
        return replace(center, name=center.name or f"{number if profile.division else name} {role}")

    primary, backup = own(profile.primary, "Dispatch"), own(profile.backup, "Back-up")
    return replace(profile, name=name, primary=primary, backup=backup)


def _find(name: str, folder: Path) -> Path:
    if name.strip().lower() in built_in_profiles():
        return BUILT_IN / f"{name.strip().lower()}.toml"
    if (folder / name).is_file():
        return folder / name
    raise EngineError(f"{name}: no such profile file, nor one of {', '.join(built_in_profiles())}")


def _table(path: Path, seen: tuple[Path, ...]) -> dict[str, Any]:
    if path.resolve() in seen:
        raise EngineError(f"{path}: `extends` leads back to this file")
    table = read_toml(path)
    if "extends" not in table:
        return table
    base = _table(_find(str(table.pop("extends")), path.parent), (*seen, path.resolve()))
    inherited = {key: value for key, value in base.items() if key not in ("primary", "backup")}
    return _overlay(inherited, table)


def _overlay(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _overlay(base[key], value) if nested else value
    return merged
