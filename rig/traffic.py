"""Lines of radio traffic, each heard at the same moment of the same fire, and what came of them.

Alder Box 46 A-R is out, at 9 Mill Road with staging at the school. Birch Lake Engine 32, Holt
Harbor Ambulance 44 and Wenonah Battalion 33 are on their way. The Dunmore engine, the Garvey truck,
the Holt squad and the Ivanhoe engine (for a change of quarters) have not answered.
"""

import dataclasses

from bot._reports.published import record
from engine import commands as cmd
from engine.rules import decide
from engine.terms import IFERN, RADIO
from rig.dispatch import Dispatch
from speech.understanding import understand

ROLLING = ("Birch Lake Engine 32", "Holt Harbor Ambulance 44", "Wenonah Battalion 33")
QUESTION, SHOWN, NOTHING = "question", "shown", "nothing"


class Fire:
    def __init__(self, path):
        centre = Dispatch(path)
        centre.out()
        centre.radio(*(f"Division 4, {company} responding" for company in ROLLING))
        centre.wait(45)
        self.situation, self._division = centre.desk.situation(), centre.desk.division
        centre.close()

    def outcome(self, line):
        """In words. " || " parts transmissions, and "fireground: " puts one on that channel."""
        situation, found = self.situation, []
        for part in line.split(" || "):
            text = part.removeprefix("fireground: ")
            channel, now = IFERN if text == part else "Red", situation.now + 5
            board = situation.board
            said = understand(text, situation, channel)
            for command in (cmd.Heard(channel, text, now, now), *said):
                board, events = decide(board, command, RADIO, now, self._division)
                found += [words for event in events for words in _in_words(command, record(event))]
            situation = dataclasses.replace(situation, board=board, now=now)
        return list(dict.fromkeys(found)) or [NOTHING]


def _in_words(command, event):
    match event["event"]:
        case "status":
            yield f"{event['department']} {event['status'].replace('_', ' ')}"
        case "not_due":
            yield f"{event['department']} not due"
        case "requested" if event["stricken"] != "Alder":
            yield f"{event['stricken']} box {event['box']}"
        case "requested" if isinstance(command, cmd.Request):
            if not event["special_call"]:
                yield f"level {event['level']}"
            yield from (f"{kind}s to level {level}" for kind, level in command.reach)
            yield from (f"call {resource.words}" for resource in command.resources)
        case "dispatched":
            yield f"dispatched {event['stricken']} level {event['level']}"
        case "proposal" if event["kind"] == "strikeout":
            yield "strike-out"
        case "amended":
            yield from (f"{field} {text}" for field, text in event["details"].items())
        case "struck_out" | "special_call" | "mayday" | "emergency" | "test":
            yield event["event"].replace("_", " ")
        case "unsure":
            yield QUESTION
        case "unread":
            yield SHOWN
