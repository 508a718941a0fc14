"""Looking after the database: its running time, old audio, and a file that has been deleted."""

import asyncio
import contextlib
import math
import time

from bot._live.service import Service
from bot._reports import holds
from engine.store import Log, StoreError

POLL_SECONDS = 5
COUNT_SECONDS = 60  # the most running time that a crash leaves uncounted
PRUNE_SECONDS = 3600
# Between two deletions. A writer that SQLite has kept waiting tries again within this time.
PAUSE_SECONDS = 0.1


class Housekeeper:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._counted_to = time.monotonic()
        self._pruned_at = -math.inf

    async def keep_time(self) -> None:
        """Count the time that we are active, and delete the audio that it has made too old."""
        while True:
            if self._service.leadership.role != "active":
                self._counted_to = time.monotonic()  # the active centre is counting
                await asyncio.sleep(POLL_SECONDS)
                continue
            with contextlib.suppress(StoreError):  # the journal reports a failed database
                await self._tidy()
            await asyncio.sleep(COUNT_SECONDS)

    async def watch_the_file(self) -> None:
        """SQLite goes on writing to a deleted file without a word."""
        service, path = self._service, self._service.database.path
        while path and path.exists():
            await asyncio.sleep(POLL_SECONDS)
        if path:
            service.lost_database = f"The database {path.name} is gone; nothing more will be kept."
            service.trouble(service.lost_database)

    async def _tidy(self) -> None:
        log, days = self._service.log, self._service.config.storage.audio_days
        began, self._counted_to = self._counted_to, time.monotonic()
        now = await asyncio.to_thread(log.count_running_time, self._counted_to - began)
        if days and now and self._counted_to - self._pruned_at > PRUNE_SECONDS:
            await delete_old_audio(log, now - days * 86400)
            self._pruned_at = self._counted_to
        # Each time, since a reader such as a backup may have been in the way the last time.
        await asyncio.to_thread(log.database.shrink)


async def delete_old_audio(log: Log, before: float) -> None:
    """Delete the clips from before that running time, except those that are held."""
    while True:
        revision = await asyncio.to_thread(holds.revision, log)
        held = await asyncio.to_thread(holds.held_clips, log)
        for names in await asyncio.to_thread(log.old_clips, before, held):
            if await asyncio.to_thread(holds.revision, log) != revision:
                break  # someone has placed a hold meanwhile, so the list is made again
            await asyncio.to_thread(log.drop_clips, names)
            await asyncio.sleep(PAUSE_SECONDS)
        else:
            return
