"""The console's view of a centre: one picture of it, kept fresh for everyone who is watching."""

import contextlib
import logging
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from bot._chat.commands import Chat
from bot._desk import Outcome
from bot._pages.notice import Moment
from bot._reports.published import record
from bot._web import alarms, errands, prompts, waiting
from bot._web.feed import Feed
from bot._web.transcript import Transcript
from engine.board import Board
from engine.division import Division
from engine.store import Log, StoreError

EARLIER_EVENTS = 500  # read for the transcript when a term of duty begins

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Post:
    """What only the running service knows of itself."""

    name: str
    division: Division
    role: str = "active"
    active: str | None = None  # which centre is, if that is known
    takes_commands: bool = True
    banner: str = ""
    levels: Mapping[str, float | None] = field(default_factory=dict)  # dB, by receiver
    faults: Sequence[str] = ()  # when there is no desk to ask


class Console:
    """It is made on the event loop, and has a desk only while its centre is on duty."""

    def __init__(self, log: Log, post: Callable[[], Post]) -> None:
        self.log, self.post = log, post
        self.chat: Chat | None = None
        self.feed = Feed(self.picture)
        self._transcript = Transcript(post().division.profile)

    def attach(self, chat: Chat) -> None:
        """Call this before the desk's first command.

        It reads the log, so it must not run on the event loop.
        """
        desk = chat.desk
        with contextlib.suppress(StoreError):  # duty does not wait on old transcripts
            self._transcript.begin(desk.log.latest(EARLIER_EVENTS))
        # First, since the air may answer at once, and its news must come second.
        desk.watchers.insert(0, self._watch)
        self.chat = chat
        self.feed.tell()

    def detach(self) -> None:
        self.chat = None
        self.feed.tell()

    def picture(self) -> dict[str, object]:
        post, desk = self.post(), self.chat.desk if self.chat else None
        moment = desk.moment() if desk else Moment(Board(), post.division, time.time())
        faults = [fault for source in desk.faults for fault in source()] if desk else post.faults
        return {
            "now": moment.now,
            "center": {
                "name": post.name,
                "division": moment.division.profile.name,
                "timezone": moment.division.profile.timezone,
                "role": post.role,
                "active": post.active,
                "has_board": bool(desk),
                "takes_commands": bool(desk) and post.takes_commands,
                "transmitting": moment.division.transmitting,
                "banner": post.banner,
            },
            "receivers": [
                {"name": name, "level_db": None if db is None else round(db)}
                for name, db in post.levels.items()
            ],
            "hearing_behind": int(desk.hearing_behind() or 0) if desk else 0,
            "faults": list(dict.fromkeys(faults)),
            "alerts": waiting.alerts(moment),
            "airings": waiting.airings(moment),
            "proposals": waiting.proposals(moment),
            "prompts": prompts.waiting(moment),
            "alarms": alarms.opened(moment),
            "closed": alarms.closed(moment),
            "out_of_service": errands.out_of_service(moment),
            "transcript": self._transcript.lines if desk else [],
        }

    def _watch(self, outcome: Outcome) -> None:
        try:
            self._transcript.add(outcome.entries)
        except Exception:  # the pages and the air come after this
            logger.exception("the console failed")
        self.feed.tell({"at": entry.at, **record(entry.event)} for entry in outcome.entries)
