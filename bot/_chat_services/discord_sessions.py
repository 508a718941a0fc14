"""How often a gateway session may be started. After 1,000 in a day, Discord resets the token.

Discord says how many are left, and we stop short of that. We also keep a budget of our own in the
log, so that a service that restarts in a loop never comes near the limit, and has sessions left
when it is mended. Pages need no session: only commands and buttons wait.
"""

import asyncio
import time
from collections.abc import Callable

from discord.http import Route

from bot._chat_services.discord_rest import Rest, translated
from bot._desk import Desk
from bot._outbox.chat_service import UndeliverableError, UnreachableError

AT_ONCE = 100  # and then one in each GAP_SECONDS: 820 in a day at the most
GAP_SECONDS = 120
RESERVE = 20  # of Discord's count, left for another program that has the token
ASK_SECONDS = SAVE_SECONDS = 5


class NoSessionError(Exception):
    """A session may not be started now."""


class Sessions:
    def __init__(self, desk: Desk, whose: str, rest: Rest, trouble: Callable[[str], None]) -> None:
        self._desk, self._rest, self._trouble = desk, rest, trouble
        self._memo = f"discord-sessions:{whose}"
        self._reported = False

    async def wait_for_one(self) -> None:
        while (wait := max(self._our_wait(), await self._their_wait())) > 0:
            if not self._reported:
                self._reported = True
                self._trouble(
                    "Discord has been connected to too often, so its commands and buttons are off "
                    f"for {wait:.0f} s to protect the token. Pages still go."
                )
            await asyncio.sleep(max(wait, 1))

    async def take_one(self, *, just_asked: bool) -> None:
        """Count a session that is about to start, or raise NoSessionError."""
        if self._our_wait() > 0 or (not just_asked and await self._their_wait() > 0):
            raise NoSessionError
        self._reported = False
        self._desk.remember(self._memo, str(self._whole_at() + GAP_SECONDS))
        await asyncio.to_thread(self._desk.journal.settle, SAVE_SECONDS)  # a crash may come next

    def _whole_at(self) -> float:
        """When the budget will be whole again. Each session puts that off by one gap."""
        now, stored = time.time(), float(self._desk.memos.get(self._memo, 0))
        if stored > (spent := now + AT_ONCE * GAP_SECONDS):  # the clock has been set back
            self._desk.remember(self._memo, str(stored := spent))
        return max(stored, now)

    def _our_wait(self) -> float:
        return self._whole_at() - time.time() - (AT_ONCE - 1) * GAP_SECONDS

    async def _their_wait(self) -> float:
        """The seconds until Discord's own count allows a session, or 0 if it does not say."""
        try:
            with translated():
                async with asyncio.timeout(ASK_SECONDS):
                    answer = await self._rest.request(Route("GET", "/gateway/bot"))
            limit = answer["session_start_limit"]
        except (UnreachableError, UndeliverableError, KeyError):
            return 0.0
        return (
            max(float(limit["reset_after"]) / 1000, 1.0) if limit["remaining"] <= RESERVE else 0.0
        )
