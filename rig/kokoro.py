"""Kokoro, for tests and benchmarks. Its voices are taken from its author's npm package."""

import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

import filelock
from huggingface_hub import hf_hub_download

from rig.machine import need
from rig.models import CACHE, HUB
from speech.models import BEST_VOICE
from speech.models._catalogue import official

_PACKAGE = "kokoro-js@1.2.1"


def kokoro(name=BEST_VOICE):
    """The folder of a Kokoro voice. It is kept where no test finds it unless it asks."""
    folder = CACHE / ".kokoro" / name
    folder.parent.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(folder.parent / ".lock"):
        if not folder.exists():
            with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
                _assemble(official(BEST_VOICE), name, Path(scratch)).rename(folder)
    return folder


def _assemble(model, name, scratch):
    (folder := scratch / name).mkdir()
    for path in ("onnx/model.onnx", "tokenizer.json"):
        file = hf_hub_download(model.repository, path, revision=model.revision, endpoint=HUB)
        shutil.copyfile(file, folder / Path(path).name)
    archive = subprocess.check_output([need("npm"), "pack", "--silent", _PACKAGE], cwd=scratch)
    style = f"{name.removeprefix('kokoro-')}.bin"
    with tarfile.open(scratch / archive.decode().strip()) as package:
        (folder / style).write_bytes(package.extractfile(f"package/voices/{style}").read())
    return folder
