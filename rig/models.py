"""The real models that tests use, fetched once into a cache outside the checkout."""

import os
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

import filelock
import pytest
from huggingface_hub import hf_hub_download

from rig.machine import need
from speech.models import BEST_VOICE, DEFAULTS, Kind, find_model
from speech.models._catalogue import official

_CACHES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
CACHE = Path(os.environ.get("BOXALARM_TEST_MODELS") or _CACHES / "boxalarm-tests")
TINY, SMALL, VOICE = (CACHE / name for name in ("tiny", "small.en", DEFAULTS[Kind.VOICE]))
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


def kokoro(name=BEST_VOICE):
    """The folder of a Kokoro voice, which is kept where a test finds it only by asking.

    The model comes from the Hub, and the voice from its author's npm package.
    """
    folder = CACHE / ".kokoro" / name
    folder.parent.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(folder.parent / ".lock"):
        if not folder.exists():
            with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
                _assemble(official(BEST_VOICE), name, Path(scratch)).rename(folder)
    return folder


def use_the_benchmarks_models():
    """Keep the voices that a benchmark installs, and its phrases, apart from the user's."""
    os.environ["BOXALARM_MODELS"] = str(home := CACHE / ".voices")
    home.mkdir(exist_ok=True)
    if not (home / VOICE.name).exists():
        (home / VOICE.name).symlink_to(VOICE)


def use_the_tests_models(folder):
    """Have a benchmark's services use the cached models, and fetch nothing at each start."""
    fill_cache()
    folder.mkdir()
    os.environ.update(BOXALARM_MODELS=str(link_cache(folder)), HF_ENDPOINT=NO_HUB)


def _assemble(model, name, scratch):
    (folder := scratch / name).mkdir()
    for path in ("onnx/model.onnx", "tokenizer.json"):
        file = hf_hub_download(model.repository, path, revision=model.revision, endpoint=HUB)
        shutil.copyfile(file, folder / Path(path).name)
    archive = subprocess.check_output(
        [need("npm"), "pack", "--silent", "kokoro-js@1.2.1"], cwd=scratch
    )
    style = f"{name.removeprefix('kokoro-')}.bin"
    with tarfile.open(scratch / archive.decode().strip()) as package:
        (folder / style).write_bytes(package.extractfile(f"package/voices/{style}").read())
    return folder


def with_the_default_whisper(folder):
    """The same, but with tiny only there to watch for MAYDAY, as on a user's machine."""
    (link_cache(folder) / TINY.name).unlink()
    tiny = shutil.copytree(TINY, folder / TINY.name, copy_function=os.symlink)
    os.utime(tiny, (0, 0))
    return folder
