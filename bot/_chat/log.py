"""/log: the list of incidents, the report of one, and search."""

import dataclasses
import re
from itertools import islice

from bot._chat.reply import RefusedError, Reply
from bot._desk import Desk
from bot._errors import BotError
from bot._letters import Attachment
from bot._reports import export, incidents
from bot._reports.search import search
from engine.store import StoreError
from engine.terms import Reading

LARGEST_FILE = 8 * 2**20  # under both services' limits
PAGE = 20  # lines at a time
BESIDE_A_REPORT = 3  # lines about a unit that has the same number as the incident

_INCIDENT = re.compile(rf"(?i)#?(?P<number>\d{{1,9}})\s*(?P<format>{'|'.join(export.FORMATS)})?")


def answer(desk: Desk, words: str) -> Reply:
    desk.journal.settle(2)
    try:
        if asked := _INCIDENT.fullmatch(words):
            return _by_number(desk, words, int(asked["number"]), asked["format"] or "html")
        if words:
            return Reply(_found(desk, words, PAGE) or "Not heard, and not in the log.")
        lines = [it.line() for it in incidents.recent(desk.log, desk.division.profile, PAGE)]
    except StoreError as error:
        raise RefusedError(f"The log cannot be read: {error}") from None
    except BotError as error:
        raise RefusedError(f"That cannot be looked for: {error}.") from None
    return Reply("\n".join(lines) or "No incident has been logged.")


def _by_number(desk: Desk, words: str, number: int, form: str) -> Reply:
    """A bare number may be an incident's or a unit's, so it is looked up as both."""
    incident, bare = incidents.load(desk.log, number, desk.division.profile), words.isdecimal()
    if not incident:
        if bare and (found := _found(desk, words, PAGE)):
            return Reply(found)
        raise RefusedError(f"There is no incident {number}.")
    write, text = export.FORMATS[form.lower()], incident.line()
    if len(content := write(incident)) > LARGEST_FILE:
        content = write(dataclasses.replace(incident, clips={}))
        text += "\nToo large with its audio; `boxalarm log` exports it whole."
    report = Attachment(f"incident-{number}.{form.lower()}", content)
    if bare and (found := _found(desk, words, BESIDE_A_REPORT)):
        more = Reading(f"Search for {words}", f'/log "{words}"')
        return Reply(f"{text}\n\n{words} is also in the log. {found}", (more,), file=report)
    return Reply(text, file=report)


def _found(desk: Desk, words: str, most: int) -> str:
    hits = list(islice(search(desk.log, words, newest_first=True), most + 1))
    if not hits:
        return ""
    latest = f"The latest {most}. " if len(hits) > most else ""
    lines = [hit.line(desk.division.profile) for hit in sorted(hits[:most], key=lambda it: it.at)]
    return "\n".join([f"{latest}Machine transcripts may be wrong.", *lines])
