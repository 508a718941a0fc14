"""What Whisper is told before it listens.

It will recite a prompt over audio that it cannot make out. So none holds the word MAYDAY, and the
log's holds nothing of ours.
"""

from collections.abc import Collection

from engine.terms import IFERN
from speech.understanding import Situation

# Shows it that call signs and short answers are words too, or it leaves them out.
PLAIN = "Car 12, 1457, go ahead. Copy, we're there now. 10-4, thank you."
PLAIN_CALL_SIGNS = ("Car 12", "1457")  # what it writes for a call sign that it cannot make out
# Shows it how numbers are written without digits.
IN_WORDS = "Engine one twenty-two, go to fifteen oh six, box forty-one."

# As sentences about nobody, since a bare list is what it would carry on reciting.
_REPORTS = (
    "Engine 1 is responding. Our truck is en route. Tanker 3 is on scene. "
    "Our squad has arrived in staging. Ladder 4 is on location. "
    "Medic 5 cannot respond, unavailable, out of service. Battalion chief released and returning."
)
_REQUESTS = (
    "We need a box for a structure fire. Second alarm, third alarm. "
    "Command is requesting the box alarm level."
)
_MOST_OTHERS, _MOST_TALKING = 16, 2
_LEAST_COMPANIES = 5


def roster_prompt(situation: Situation) -> str:
    """The likeliest names come last, since a long prompt loses its beginning."""
    profile, alarms = situation.profile, situation.board.open_alarms
    rigs = [company.rig for company in situation.companies(None, None)]
    due = dict.fromkeys(rig.department for rig in rigs)
    later = dict.fromkeys(slot.department for alarm in alarms for slot in alarm.card.slots)
    cards = [alarm.card for alarm in alarms] or situation.binder.cards
    stricken = dict.fromkeys(card.department for card in cards if not card.interdivisional)
    parts = (
        _REPORTS if alarms else _REQUESTS,
        ", ".join([name for name in later if name not in due][:_MOST_OTHERS]),
        ", ".join(f"{name} Command" for name in stricken),
        ", ".join(
            dict.fromkeys(f"{rig.department} {rig.equipment or rig.apparatus}" for rig in rigs)
        ),
        f"MABAS Division {profile.division}",
        ", ".join(situation.talking(IFERN)[:_MOST_TALKING]),
    )
    return " ".join(f"{part.removesuffix('.')}." for part in parts if part)


def scoring_prompt(situation: Situation, phrases: Collection[str]) -> str:
    """For weighing readings that have these phrases of ours in them.

    Each reading pays for the whole prompt, so it is short. Some companies that nobody named are in
    it, or it would make too much of the names that are.
    """
    rigs = [company.rig for company in situation.companies(None, None)]
    named = [rig for rig in rigs if rig.department in phrases]
    unnamed = [rig for rig in rigs if rig.department not in phrases]
    shown = {*named, *unnamed[: max(_LEAST_COMPANIES - len(named), 0)]}
    due = dict.fromkeys(f"{r.department} {r.equipment or r.apparatus}" for r in rigs if r in shown)
    others = sorted(phrase for phrase in phrases if not any(phrase in each for each in due))
    parts = ", ".join(others), ", ".join(due), f"MABAS Division {situation.profile.division}"
    return " ".join(f"{part}." for part in parts if part)
