"""Which model a name in the configuration means, and which is used when none is named."""

import sys
from pathlib import Path

from speech import SpeechError
from speech.models._catalogue import BEST_VOICE, DEFAULTS, NOMINATOR, PREFERRED, official
from speech.models._folder import NEVER_CHOSEN, Kind, installed, is_kokoro, kind_of, models_folder


def in_use(kind: Kind) -> Path | None:
    """Of those installed, the one used when none is named: the latest chosen, else the default."""
    folders = installed(kind)
    chosen = [folder for folder in folders if folder.stat().st_mtime != NEVER_CHOSEN]
    defaults = [f for name in PREFERRED for f in folders if f.name == name]
    return next(iter(chosen + defaults), None)


def find_model(kind: Kind, choice: str | Path | None = None, *, fetch: bool = True) -> Path | None:
    """The model with this folder or name; with neither, the one in use, else the default.

    A missing official model is fetched, with progress on standard error. The answer is None
    if `fetch` forbids that, or if nothing is named or installed and the kind has no default.
    """
    if kind is Kind.VOICE and fetch:
        return _voice(choice)
    return _find(kind, choice, fetch)


def _find(kind: Kind, choice: str | Path | None, fetch: bool = True) -> Path | None:
    if not choice and ((folder := in_use(kind)) or kind not in DEFAULTS):
        return folder
    choice = choice or DEFAULTS[kind]
    given = Path(choice).expanduser()
    places = [given, models_folder() / given]
    model = official(str(choice))
    if model and model.kind is kind:
        places.append(models_folder() / model.name)
    if folder := next((place for place in places if kind_of(place) is kind), None):
        return folder.absolute()
    if model and model.kind is kind:
        if not fetch:
            return None
        from speech.models.install import provide

        return provide(model).absolute()
    if folder := next((place for place in places if place.is_dir()), None):
        raise SpeechError(f"{folder}: this folder does not hold a {kind} model")
    raise SpeechError(f"{choice}: no such {kind} model; see `boxalarm models list`")


def find_nominator(whisper: Path) -> Path | None:
    """The Whisper that watches for MAYDAY beside this one, if it needs one and can have it."""
    if whisper.name.partition(".")[0] == NOMINATOR:
        return None
    try:
        return find_model(Kind.WHISPER, NOMINATOR)
    except SpeechError as error:
        print(f"{error}. Until then, watching for MAYDAY takes more time.", file=sys.stderr)
        return None


def _voice(choice: str | Path | None) -> Path | None:
    """Kokoro comes with its stand-in, which is also the voice when Kokoro cannot be had."""
    piper = DEFAULTS[Kind.VOICE]
    if choice or in_use(Kind.VOICE):
        if (folder := _find(Kind.VOICE, choice)) and is_kokoro(folder):
            _find(Kind.VOICE, piper)
        return folder
    stand_in = _find(Kind.VOICE, piper)
    try:
        return _find(Kind.VOICE, BEST_VOICE)
    except SpeechError as error:
        cause = (
            error.__context__ or error
        )  # without its advice, which is for a model that is needed
        print(
            f"The voice is {piper}, because the clearer {BEST_VOICE} could not be had. "
            f"`boxalarm models install` tries again. The cause: {cause}",
            file=sys.stderr,
        )
        return stand_in
