"""A binder's findings, cut down to what a person will read."""

from dataclasses import replace

from cards._words import squash
from cards.review._check import ASSUMPTIONS, Finding, Severity

_EXAMPLES = 2
_MOST_ASSUMPTIONS = 20  # those of a card or two are worth reading in full


def summarised(findings: list[Finding]) -> list[Finding]:
    """Whatever could change a dispatch in full, and then each other kind once, with a count."""
    groups: dict[object, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.kind or _shared_doubt(finding) or finding, []).append(finding)
    return [line for group in groups.values() for line in _lines(group)]


def _shared_doubt(finding: Finding) -> str:
    """A binder repeats its standing notes on card after card, and so would we our doubts."""
    _, _, doubt = finding.text.partition(": the notes: ")
    return squash(doubt) if finding.severity is Severity.WARNING else ""


def _lines(group: list[Finding]) -> list[Finding]:
    first, *others = group
    if not others or (first.kind == ASSUMPTIONS and len(group) <= _MOST_ASSUMPTIONS):
        return group
    if not first.kind:
        files = ", ".join(other.text.partition(": the notes: ")[0] for other in others)
        return [replace(first, text=f"{first.text} (also in {files})")]
    examples = " | ".join(finding.text for finding in group[:_EXAMPLES])
    lead = ", such as" if len(group) > _EXAMPLES else ":"
    return [replace(first, text=f"{len(group)} {first.kind}{lead} {examples}")]
