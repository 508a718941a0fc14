"""/log: the list of incidents, the report of one, and search."""

import dataclasses
import re
from collections import deque

from bot._chat.reply import RefusedError, Reply
from bot._desk import Desk
from bot._letters import Attachment
from engine.store import StoreError

LARGEST_FILE = 8 * 2**20  # under both services' limits
PAGE = 20  # lines at a time


def answer(desk: Desk, words: str) -> Reply:
    from bot._reports import export, incidents

    desk.journal.settle(2)
    profile = desk.division.profile
    try:
        if found := re.fullmatch(rf"(?i)#?(\d{{1,9}})\s*({'|'.join(export.FORMATS)})?", words):
            form = (found[2] or "html").lower()
            if not (incident := incidents.load(desk.log, int(found[1]), profile)):
                raise RefusedError(f"There is no incident {found[1]}.")
            content, words = export.FORMATS[form](incident), incident.line()
            if len(content) > LARGEST_FILE:
                content = export.FORMATS[form](dataclasses.replace(incident, clips={}))
                words += "\nToo large with its audio; `boxalarm log` exports it whole."
            return Reply(words, file=Attachment(f"incident-{found[1]}.{form}", content))
        if words:
            hits = deque(incidents.search(desk.log, words), maxlen=PAGE)
            lines = [incidents.heard_line(*hit, profile) for hit in hits]
            return Reply("\n".join(["Machine transcripts:", *lines]) if lines else "Not heard.")
        lines = [incident.line() for incident in incidents.recent(desk.log, profile, PAGE)]
    except StoreError as error:
        raise RefusedError(f"The log cannot be read: {error}") from None
    return Reply("\n".join(lines) or "No incident has been logged.")
