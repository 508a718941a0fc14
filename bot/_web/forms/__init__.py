"""The console's forms. Each describes its fields to the page, and turns them into a chat command.

What is typed in a field is taken word for word, and is never read as radio traffic.
"""

from bot._web.forms import _aid, _alarm, _division
from bot._web.forms._form import Context, Form, FormError

__all__ = ["FORMS", "FOR_CHIEFS", "Context", "Form", "FormError"]

FORMS = {
    "special-call": _alarm.special_call,
    "add-company": _alarm.add_company,
    "details": _alarm.details,
    "another-card": _alarm.another_card,
    "commander": _alarm.commander,
    "replace": _alarm.replace,
    "transport": _alarm.transport,
    "team": _alarm.team,
    "note": _alarm.note,
    "ask-division": _aid.ask_division,
    "division-answered": _aid.division_answered,
    "send-aid": _aid.send_aid,
    "neighbours-box": _aid.neighbours_box,
    "follow": _division.follow,
    "out-of-service": _division.out_of_service,
    "say": _division.say,
    "mayday": _division.mayday,
}
FOR_CHIEFS = frozenset({"out-of-service"})
