"""What can be said right now: the roster, the cards and who is due."""

import re
from dataclasses import dataclass

from speech._understanding import Situation

# Whisper's prompt holds about 220 tokens, and a longer list is copied from less surely.
_PROMPTED_NAMES = 30
_PROMPTED_COMPANIES = 16


@dataclass(frozen=True)
class Vocabulary:
    """Plain text, so that it can go to a recogniser's process and be a key in its cache."""

    prompt: str
    names: tuple[str, ...]
    boxes: tuple[str, ...]  # "box 46 A-R"
    companies: tuple[tuple[str, str], ...]  # those at work: department and apparatus
    phrases: tuple[str, ...]  # the division's own, beyond the phraseology
    pronounced: tuple[tuple[str, str], ...]


def vocabulary_of(situation: Situation) -> Vocabulary:
    profile, roster = situation.profile, situation.binder.roster.departments
    cards = [card for card in situation.binder.cards if not card.interdivisional]
    rigs = [company.rig for company in situation.companies(None, None)]
    companies = dict.fromkeys(
        (rig.department, (rig.equipment or profile.apparatus_name(rig.apparatus)).lower())
        for rig in rigs
    )
    # Likeliest first.
    names = dict.fromkeys([
        *sorted(situation.stricken),
        *(rig.department for rig in rigs),
        *(card.department for card in cards),
        *(slot.department for card in cards for slot in card.slots),
        *(department.name for department in roster),
    ])  # fmt: skip
    aliases = [alias for department in roster for alias in department.aliases]
    division = f"Division {profile.division}"
    return Vocabulary(
        _prompt(list(names), list(companies), sorted(situation.stricken), division),
        names=tuple(name for name in (*names, *aliases) if letters(name)),
        boxes=tuple(sorted({f"{box} {c.box}" for c in cards for box in ("box", "Box Number")})),
        companies=tuple(companies),
        phrases=(division, profile.primary.name, profile.backup.name, *profile.synonyms),
        pronounced=tuple((d.name, d.pronounced) for d in roster if d.pronounced),
    )


def letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.lower())


def _prompt(
    names: list[str], companies: list[tuple[str, str]], stricken: list[str], division: str
) -> str:
    companies = companies[-_PROMPTED_COMPANIES:]
    working = {name for name, _ in companies}
    others = [name for name in names[:_PROMPTED_NAMES] if name not in working]
    lists = [", ".join(reversed(others)), ", ".join(map(" ".join, companies))]
    ending = f"responding to {stricken[-1]}" if stricken else "requesting a box alarm"
    return " ".join(f"{part}." for part in (*lists, f"MABAS {division}, {ending}") if part)
