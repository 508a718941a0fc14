"""The real models that tests use, fetched once into a cache outside the checkout."""

import os
from pathlib import Path

import pytest

from speech.models import DEFAULTS, Kind, find_model

_CACHES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
CACHE = Path(os.environ.get("BOXALARM_TEST_MODELS") or _CACHES / "boxalarm-tests")
TINY, SMALL, VOICE = (CACHE / name for name in ("tiny", "small", DEFAULTS[Kind.VOICE]))
SENTENCE = CACHE / DEFAULTS[Kind.SENTENCE]

HUB = os.environ.get("HF_ENDPOINT") or "https://huggingface.co"
NO_HUB = "http://127.0.0.1:9"


def fill_cache():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOXALARM_MODELS", str(CACHE))
        find_model(Kind.VOICE, VOICE.name)
        find_model(Kind.SENTENCE)
        find_model(Kind.WHISPER, TINY.name).touch()  # as if chosen by `models install tiny`
        find_model(Kind.WHISPER, SMALL.name)


def link_cache(folder):
    """Make `folder` a folder of models. What is then installed there stays out of the cache."""
    for model in (TINY, SMALL, VOICE, SENTENCE):
        (folder / model.name).symlink_to(model)
    return folder
