"""The dispatcher's board (`_state`), and how each event changes it (`_fold` and its parts)."""

from engine.board._fold import apply
from engine.board._fold_alarm import apply_to_alarm
from engine.board._fold_duties import DUTY_SECONDS, INQUIRY_SECONDS
from engine.board._state import Alarm, Alert, Board, Company, Duty, Inquiry, Said, Step, Words

__all__ = [
    "DUTY_SECONDS",
    "INQUIRY_SECONDS",
    "Alarm",
    "Alert",
    "Board",
    "Company",
    "Duty",
    "Inquiry",
    "Said",
    "Step",
    "Words",
    "apply",
    "apply_to_alarm",
]
