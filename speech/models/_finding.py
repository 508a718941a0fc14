"""Which model a name in the configuration means, and which is used when none is named."""

import sys
from pathlib import Path

from speech import SpeechError
from speech.models._catalogue import BEST_VOICE, DEFAULTS, official
from speech.models._folder import NEVER_CHOSEN, Kind, installed, kind_of, models_folder


def in_use(kind: Kind) -> Path | None:
    """Of those installed, the one used when none is named: the latest chosen, else the default."""
    folders = installed(kind)
    chosen = [folder for folder in folders if folder.stat().st_mtime != NEVER_CHOSEN]
    defaults = [f for name in (BEST_VOICE, DEFAULTS.get(kind)) for f in folders if f.name == name]
    return next(iter(chosen + defaults), None)


def find_model(kind: Kind, choice: str | Path | None = None, *, fetch: bool = True) -> Path | None:
    """The model with this folder or name; with neither, the one in use, else the default.

    A missing official model is fetched, with progress on standard error. The answer is None
    if `fetch` forbids that, or if nothing is named or installed and the kind has no default.
    """
    if not choice and ((folder := in_use(kind)) or kind not in DEFAULTS):
        return folder
    if kind is Kind.VOICE and fetch and choice in (None, BEST_VOICE):
        stand_in = find_model(kind, DEFAULTS[kind])
        if not choice:
            return _best_voice_or(stand_in)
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


def _best_voice_or(stand_in: Path | None) -> Path | None:
    try:
        return find_model(Kind.VOICE, BEST_VOICE)
    except SpeechError as error:
        print(f"{error}. Until then the voice is {DEFAULTS[Kind.VOICE]}.", file=sys.stderr)
        return stand_in
