"""The words that go on the air, from the profile's wording."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cards.model import Call, Destination, station_title
from engine.board import Alarm, Company
from engine.division import Division
from engine.profile import Profile, Wording
from engine.terms import Script, Subject, Topic

DRILL = "RESPONSE DRILL"
NO_BOX = "special call"  # stands for the box number of a response that has no card


_TO_ALL = "All units due on {title}, "
# Words that no profile prescribes. They go out with no tones.
_PLAIN = {
    Topic.ADDRESS: _TO_ALL + "the address is {location}.[ Staging is at {staging}.]",
    Topic.STAGING: _TO_ALL + "staging is at {staging}.",
    Topic.NO_DRILL: _TO_ALL + "the exercise is over. This is a real incident[ at {location}].",
    Topic.PROGRESS: "{words}",
    Topic.NOT_DUE: "{words}",
}


class _Wording(NamedTuple):
    """Like a profile's, but it may use blanks that a profile may not."""

    text: str
    call: str = ""
    tones: tuple[str, ...] = ()


def script_for(subject: Subject, alarm: Alarm, division: Division) -> Script:
    """The words for this subject, as the alarm stands now."""
    profile, topic = division.profile, subject.topic
    plain = _PLAIN.get(topic)
    wording = _Wording(plain) if plain else getattr(profile.announcements, topic)
    script = _about_alarm(wording, profile, alarm, subject)
    return Script(division.signed(script.text), script.tones)


def _about_alarm(
    wording: _Wording | Wording, profile: Profile, alarm: Alarm, subject: Subject
) -> Script:
    companies = (alarm.company(rig) for rig in subject.rigs)
    due = [company for company in companies if company and company.committed]
    details = alarm.details
    blanks = {
        "stricken": alarm.stricken,
        "box": None if alarm.box == NO_BOX else alarm.box,
        "level": profile.level_name(subject.level or alarm.now.level),
        "nature": details.nature and with_article(details.nature),
        "location": details.location,
        "staging": details.staging,
        "talk_group": details.talk_group,
        "drill": DRILL if details.drill else None,
        "non_emergency": "non-emergency" if details.non_emergency else None,
        "due": roll_call(profile, due, subject.calls),
        "departments": ", ".join(dict.fromkeys(company.rig.department for company in due)),
        "center": profile.primary.name,
        "title": alarm.title,
        "words": subject.words,
    }
    script = _worded(wording, profile, blanks)
    if details.drill and DRILL not in script.text:
        # Whatever the profile says, all of a drill's traffic must say that it is one.
        return Script(f"This is a {DRILL}. {script.text}", script.tones)
    return script


def monthly_test(profile: Profile, backup: bool, time: str) -> Script:
    center = profile.center(backup)
    blanks = {
        "center": center.name,
        "short_name": center.short_name or center.name,
        "call_sign": center.call_sign,
        "next_center": center.next_center,
        "time": f"{time} hours",
    }
    return _worded(profile.announcements.test, profile, dict(blanks))


def roll_call(profile: Profile, companies: Sequence[Company], calls: Sequence[Call] = ()) -> str:
    """Those due at the scene, then the changes of quarters, which never use lights and siren."""
    scene = [profile.company_name(c.rig) for c in companies if c.to is Destination.SCENE]
    scene += [call.text for call in calls]
    quarters = [
        profile.company_name(c.rig) + (f" to {station_title(c.station)}" if c.station else "")
        for c in companies
        if c.to is Destination.QUARTERS
    ]
    parts = [", ".join(scene)] if scene else []
    if quarters:
        parts.append(f"change of quarters, no lights or siren: {', '.join(quarters)}")
    return "; ".join(parts)


def with_article(nature: str) -> str:
    if re.match(r"(an?|the|multiple|several|two|three|\d+)\b", nature, re.IGNORECASE):
        return nature
    return f"{'an' if nature[0].lower() in 'aeiou' else 'a'} {nature}"


def _worded(wording: _Wording | Wording, profile: Profile, blanks: dict[str, str | None]) -> Script:
    blanks = {"division": str(profile.division), **blanks}
    blanks["call"] = _fill(wording.call, blanks)
    text = " ".join(_fill(wording.text, blanks).split())
    return Script(re.sub(r"(?<!\.)\.\.(?!\.)", ".", text), wording.tones)  # "Ave.." ends in one


def _fill(template: str, blanks: dict[str, str | None]) -> str:
    def optional(part: re.Match[str]) -> str:
        return part[1] if all(map(blanks.get, re.findall(r"\{(\w+)\}", part[1]))) else ""

    # Brackets are settled before any blank is filled, so a user's own brackets stay text.
    kept = re.sub(r"\[([^\[\]]*)\]", optional, template)
    return re.sub(r"\{(\w+)\}", lambda blank: blanks.get(blank[1]) or "", kept)
