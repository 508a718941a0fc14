"""One incident as a file: an HTML report, a PDF alarm log, CSV or JSON."""

import base64
import csv
import io
import json
from collections.abc import Callable
from pathlib import Path

from bot._reports.critique import COLUMNS, Critique
from bot._reports.incidents import Incident
from bot._reports.published import record
from bot._reports.wording import describe
from engine import events as ev
from engine.terms import TYPED

TRANSCRIPT_NOTICE = "Words in quotes from the radio are machine transcripts, and may be wrong."
_CSV_FIELDS = ("department", "apparatus", "status", "level", "who", "channel")
_CSV_RADIO = ("radio", "speaker", "late")


def _html(incident: Incident) -> bytes:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    audio = {name: base64.b64encode(clip).decode() for name, clip in incident.clips.items()}
    page = environment.get_template("report.html")
    return page.render(
        it=Critique(incident), columns=COLUMNS, audio=audio, notice=TRANSCRIPT_NOTICE
    ).encode()


def _pdf(incident: Incident) -> bytes:
    from bot._reports.pdf import alarm_log

    return alarm_log(Critique(incident), TRANSCRIPT_NOTICE)


def _csv(incident: Incident) -> bytes:
    out = io.StringIO()
    rows = csv.writer(out)
    rows.writerow(["time", "event", *_CSV_FIELDS, "text", "machine_transcript", *_CSV_RADIO])
    for entry in incident.entries:
        event, fields = entry.event, record(entry.event)
        if text := describe(event, incident.profile):
            cells = [incident.iso(entry.at), event.name, *map(fields.get, _CSV_FIELDS)]
            cells += [
                event.text if isinstance(event, ev.Heard) else text,
                "yes" if _transcribed(event) else "",
                *(fields.get(name) or None for name in _CSV_RADIO),
            ]
            rows.writerow(map(_as_text, cells))
    return out.getvalue().encode("utf-8-sig")  # without the mark, Excel guesses a code page


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that begins like a formula."""
    formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if formula else cell


def _transcribed(event: ev.Event) -> bool:
    if isinstance(event, ev.Mayday | ev.AlertUpdate):
        return event.channel != TYPED
    return isinstance(event, ev.Heard) or (isinstance(event, ev.Unsure) and bool(event.doubt))


def records(incident: Incident) -> list[dict[str, object]]:
    origin = incident.asked_at
    return [
        {
            "t": round(entry.at - origin, 3),
            "time": incident.iso(entry.at),
            **record(entry.event, origin),
        }
        | ({"machine_transcript": True} if _transcribed(entry.event) else {})
        for entry in incident.entries
    ]


def _json(incident: Incident) -> bytes:
    events = records(incident)
    whole = {**incident.summary(), "timezone": incident.profile.timezone, "events": events}
    return json.dumps(whole, ensure_ascii=False, indent=1).encode() + b"\n"


FORMATS: dict[str, Callable[[Incident], bytes]] = {
    "html": _html,
    "pdf": _pdf,
    "csv": _csv,
    "json": _json,
}
