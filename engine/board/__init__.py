"""The dispatcher's board (`_state`), and how each event changes it (`_fold` and its parts)."""

from engine.board._fold import apply
from engine.board._fold_alarm import apply_to_alarm
from engine.board._fold_duties import DUTY_SECONDS, INQUIRY_SECONDS
from engine.board._state import (
    Absence,
    AbsenceStep,
    Alarm,
    Alert,
    Board,
    Company,
    Duty,
    Inquiry,
    Said,
    Step,
    Team,
    Words,
    one_for_each_incident,
)

__all__ = [
    "DUTY_SECONDS",
    "INQUIRY_SECONDS",
    "Absence",
    "AbsenceStep",
    "Alarm",
    "Alert",
    "Board",
    "Company",
    "Duty",
    "Inquiry",
    "Said",
    "Step",
    "Team",
    "Words",
    "apply",
    "apply_to_alarm",
    "one_for_each_incident",
]
