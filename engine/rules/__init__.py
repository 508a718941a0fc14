"""The dispatch rules: a board, a command and the time in; events out. No I/O, clock or thread.

Whatever the commands and their order:

- no company is committed to two alarms;
- every called seat of a working alarm is held, released or reported short;
- nothing is queued for the air that was not confirmed;
- each caller's MAYDAY has its own alert, and no request ends without an event that says so;
- the words that wait for the air are those that the board gives now;
- a command that cannot be carried out changes nothing, and says why.
"""

from engine.rules._air.proposing import outlook
from engine.rules._clocks import next_deadline
from engine.rules._decide import decide
from engine.rules._sending.linking import incidents_in
from engine.rules._sending.scripts import script_for
from engine.rules._sending.seating import fill_ins

__all__ = ["decide", "fill_ins", "incidents_in", "next_deadline", "outlook", "script_for"]
