"""The dispatcher's board (`_state`), and how each event changes it (`_fold`, `_fold_alarm`)."""

from engine.board._fold import apply
from engine.board._fold_alarm import apply_to_alarm
from engine.board._state import Alarm, Alert, Board, Company, Inquiry, Said

__all__ = ["Alarm", "Alert", "Board", "Company", "Inquiry", "Said", "apply", "apply_to_alarm"]
