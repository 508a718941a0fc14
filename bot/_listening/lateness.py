"""What may still come of words that are too old to act on, or that may be."""

from collections.abc import Sequence

from msgspec.structs import replace

from engine.commands import Command, Emergency, Heard, Mayday, PossibleMayday, Tones, Unsure
from radio.faults import span


def began(commands: Sequence[Command], at: float) -> tuple[str, float]:
    """The channel of what was delivered at `at`, and when it began there."""
    for command in commands:
        if isinstance(command, Heard | Tones):
            return command.channel, command.start
        if isinstance(command, Mayday | PossibleMayday):
            return command.channel, command.transmission or at
    return "", at


def too_late(commands: Sequence[Command], late: float) -> list[Command]:
    """The words are logged as late, and a call for help becomes a question for the dispatchers."""
    words = [replace(each, late=late) for each in commands if isinstance(each, Heard)]
    questions = [replace(each, late=late) for each in map(_question, commands) if each]
    return [*words, *questions[:1]]


def perhaps_live(commands: Sequence[Command], late: float, *, ask: bool) -> list[Command]:
    """For a call that is either `late`, or live and stamped by a slow clock.

    A call for help is taken as live. Anything else is logged, and with `ask` it is shown to the
    dispatchers if it would have done something.
    """
    words = [each for each in commands if isinstance(each, Heard)]
    if for_help := [each for each in commands if isinstance(each, Mayday | PossibleMayday)]:
        now = [replace(each, start=each.start + late, end=each.end + late) for each in words]
        return [*now, *for_help]
    logged = too_late(words, late)
    if ask and not all(isinstance(each, Heard | Tones) for each in commands):
        doubt = f"By the recorder's clock this was said {span(late)} ago, so it was not acted on."
        logged.append(Unsure(f"{doubt} If that clock is slow, it is live."))
    return logged


def _question(call: Command) -> PossibleMayday | None:
    if isinstance(call, Mayday) and not call.over:
        return PossibleMayday(
            call.channel,
            call.text,
            emergency=isinstance(call, Emergency),
            speaker=call.speaker,
            crews=call.crews,
            transmission=call.transmission,
        )
    return call if isinstance(call, PossibleMayday) else None
