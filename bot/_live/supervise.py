"""A part that crashes is reported and started again."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable

logger = logging.getLogger(__name__)


async def supervise(
    name: str, part: Callable[[], Awaitable[None]], trouble: Callable[[str], None]
) -> None:
    crashes, began = 0, time.monotonic()
    while True:
        try:
            await part()
            return
        except Exception as error:
            crashes = 1 if time.monotonic() - began > 300 else crashes + 1
            logger.exception("%s crashed", name)
            # Only the kind of error: its text could hold a token.
            if crashes == 1:
                trouble(f"{name} crashed ({type(error).__name__}) and is being restarted.")
        await asyncio.sleep(min(2 ** min(crashes - 1, 5), 30))
        began = time.monotonic()
