"""Words into the engine's commands, for the chat commands whose arguments are read like traffic."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from engine import buttons
from engine import commands as cmd
from engine.terms import Reading, Which
from speech.understanding import Arguments, Situation

_ABOUT_AN_ALARM: dict[str, Callable[[Which], cmd.Command]] = {
    "retone": cmd.Retone,
    "undo": cmd.Undo,
    "close": cmd.Close,
    "par": lambda which: cmd.Par(complete=True, which=which),
}
_READERS: dict[str, Callable[[Arguments], Sequence[cmd.Command]]] = {
    "toneout": Arguments.toneout,
    "upgrade": Arguments.upgrade,
    "strikeout": Arguments.strikeout,
    "follow": Arguments.follow,
    "update": Arguments.update,
    "unit": Arguments.unit,
    "fill": Arguments.fill,
    "interdivisional": Arguments.interdivisional,
    "neighbour": Arguments.neighbour,
    "called": Arguments.called,
    "out": Arguments.out_of_service,
    "in": Arguments.in_service,
    "say": lambda arguments: [cmd.Say(arguments.text)],
}


def read(verb: str, words: str, situation: Situation) -> Sequence[cmd.Command] | None:
    """None if it is not one of these commands."""
    arguments = Arguments(words, situation)
    if verb in _ABOUT_AN_ALARM:
        which = arguments.about_an_alarm(verb)
        return [which if isinstance(which, cmd.Unsure) else _ABOUT_AN_ALARM[verb](which)]
    return _READERS[verb](arguments) if verb in _READERS else None


def with_typed_buttons(command: cmd.Command, situation: Callable[[], Situation]) -> cmd.Command:
    """A question comes from understanding with its answers in words.

    They are read now, while they mean what the question means, and never again.
    """
    if not isinstance(command, cmd.Unsure | cmd.Unread):
        return command
    return replace(command, readings=tuple(_typed(it, situation()) for it in command.readings))


def _typed(reading: Reading, situation: Situation) -> Reading:
    verb, _, words = reading.command.removeprefix("/").partition(" ")
    commands = read(verb, words, situation)
    if not commands or any(isinstance(command, cmd.Unsure) for command in commands):
        return reading  # it is exact already, or pressing it asks a further question
    return buttons.button(reading.label, situation.board, *commands)
