"""One incident as a file: an HTML report, a PDF alarm log, CSV or JSON, or a zip with its audio."""

import base64
import json
from collections.abc import Callable, Iterator

from bot._reports import spreadsheet, templating
from bot._reports.critique import COLUMNS, Critique
from bot._reports.incidents import Incident
from bot._reports.narrative import Line, narrative
from bot._reports.published import record
from engine import events as ev
from engine.store import Log
from engine.terms import TYPED

TRANSCRIPT_NOTICE = "Words in quotes from the radio are machine transcripts, and may be wrong."
_CSV_FIELDS = ("department", "apparatus", "status", "level", "who", "channel")
_CSV_RADIO = ("radio", "speaker", "late")


def html(incident: Incident, *, on_the_console: bool = False) -> bytes:
    """The console also has each clip as MP3, for an older iPhone, which does not play Ogg."""
    audio = {name: base64.b64encode(clip).decode() for name, clip in incident.clips.items()}
    page = templating.template("report.html")
    return page.render(
        it=Critique(incident),
        columns=COLUMNS,
        audio=audio,
        notice=TRANSCRIPT_NOTICE,
        on_the_console=on_the_console,
    ).encode()


def _pdf(incident: Incident) -> bytes:
    from bot._reports.pdf import alarm_log

    return alarm_log(Critique(incident), TRANSCRIPT_NOTICE)


def _csv(incident: Incident) -> bytes:
    def cells(line: Line) -> list[object]:
        event, fields = line.event, record(line.event)
        return [
            incident.iso(line.at),
            event.name,
            *map(fields.get, _CSV_FIELDS),
            event.text if isinstance(event, ev.Heard) else line.text,
            "yes" if is_transcribed(event) else "",
            *(fields.get(name) or None for name in _CSV_RADIO),
        ]

    header = ["time", "event", *_CSV_FIELDS, "text", "machine_transcript", *_CSV_RADIO]
    lines = narrative(incident.entries, incident.profile)
    return b"".join(spreadsheet.table(header, map(cells, lines)))


def is_transcribed(event: ev.Event) -> bool:
    if isinstance(event, ev.Mayday | ev.AlertUpdate):
        return event.channel != TYPED
    return isinstance(event, ev.Heard) or (isinstance(event, ev.Unsure) and bool(event.doubt))


def timed_record(
    event: ev.Event, at: float, time: str | None, origin: float = 0.0
) -> dict[str, object]:
    """An event as `boxalarm log --json` gives it. Its times count from `origin`."""
    transcribed = {"machine_transcript": True} if is_transcribed(event) else {}
    return {"t": round(at - origin, 3), "time": time, **record(event, origin), **transcribed}


def records(incident: Incident) -> list[dict[str, object]]:
    return [
        timed_record(entry.event, entry.at, incident.iso(entry.at), incident.asked_at)
        for entry in incident.entries
    ]


def _json(incident: Incident) -> bytes:
    events = records(incident)
    whole = {**incident.summary(), "timezone": incident.profile.timezone, "events": events}
    return json.dumps(whole, ensure_ascii=False, indent=1).encode() + b"\n"


def zipped(log: Log, incident: Incident) -> Iterator[bytes]:
    """Its traffic as a records request gets it, with the alarm log and the events."""
    from bot._reports.archive import archive

    enclosures = {"alarm-log.pdf": _pdf(incident), "events.json": _json(incident)}
    yield from archive(log, incident.profile, incident.period, enclosures=enclosures)


FORMATS: dict[str, Callable[[Incident], bytes]] = {
    "html": html,
    "pdf": _pdf,
    "csv": _csv,
    "json": _json,
}
