"""A draft's review: who must see it, what changes for them, and by when.

The periods are those of Division 4's procedure XI.B, which the card-design practice (4.5) shares.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from cards._reading.dates import in_words
from cards.model import DIVISION, Binder, Card
from cards.review._diff import changes_between

_NOTICE = timedelta(days=30)
_COMMENT = timedelta(days=10)  # for the committees, and again for the departments
_FINAL = timedelta(days=10)


@dataclass(frozen=True)
class Circulation:
    title: str
    source: str
    replaces: str | None  # the source of the card in force
    effective: date
    send_by: date  # the drafts, to everyone
    final_by: date  # the signed and dated card, to the secretary
    changes: tuple[str, ...]  # those that are no one department's
    affected: dict[str, list[str]]  # what changes for each department
    also_see: tuple[str, ...]


def circulate(draft: Card, binder: Binder, today: date, effective: date | None) -> Circulation:
    """With no `effective` date here or on the draft, it is the earliest that today allows."""
    effective = effective or draft.effective or today + _NOTICE
    old = next((c for c in binder.in_force(today) if c.edition[:2] == draft.edition[:2]), None)
    # That a draft is unsigned and undated is no news to its readers.
    before = (
        replace(old, draft=True, effective=draft.effective, signature=draft.signature)
        if old
        else None
    )
    changes = changes_between(before or Card(draft.department, draft.box), draft)
    affected: dict[str, list[str]] = {}
    for text, names in changes:
        for name in names:
            affected.setdefault(name, []).append(text)
    members = {card.department for card in binder.cards if card.division == draft.division}
    others = (members | draft.departments) - {*affected, draft.department}
    return Circulation(
        title=draft.title,
        source=draft.source,
        replaces=old.source if old else None,
        effective=effective,
        send_by=effective - _NOTICE,
        final_by=effective - _FINAL,
        changes=tuple(text for text, names in changes if old and not names),
        affected=dict(sorted(affected.items())),
        also_see=tuple(sorted(name for name in others if not DIVISION.match(name))),
    )


def circulation_in_words(review: Circulation, today: date) -> Iterator[str]:
    against = f"replaces {review.replaces}" if review.replaces else "a new box"
    yield f"{review.title} ({review.source}): {against}"
    yield f"  To take effect on {in_words(review.effective)}:"
    for day, step in (
        (review.send_by, "30 days before: the draft goes out, through the division's secretary"),
        (review.send_by + _COMMENT, "the committees' comments are due"),
        (review.final_by, "10 days before: departments' comments close; silence is consent"),
        (review.final_by, "the signed and dated card goes to the secretary"),
    ):
        yield f"    {in_words(day):<19} {step}"
    if review.send_by < today:
        earliest = in_words(today + _NOTICE)
        yield f"  TOO LATE for that date: sent today, it can take effect on {earliest}"
    yield from (f"  {change}" for change in review.changes)
    if review.affected:
        yield "  Must see it, as their assignments change:"
    for name, changes in review.affected.items():
        yield f"    {name}"
        yield from (f"      {change}" for change in changes)
    named = f"{', '.join(review.also_see)}, and " if review.also_see else ""
    yield f"  Must see it too: {named}every other member of the division"


def as_circulated(drafts: Sequence[Card]) -> list[Card]:
    """Drafts go out stamped, unsigned, and with the effective date blank."""
    return [replace(draft, signature="", effective=None) for draft in drafts]
