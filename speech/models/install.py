"""Fetches or copies a model, checks it, and only then moves it among the installed ones."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import filelock

from speech import SpeechError
from speech._worker import Worker
from speech.models._catalogue import Checksum, HubModel, archive, official, on_the_hub
from speech.models._download import DownloadError, download, hub_files, verify
from speech.models._folder import NEVER_CHOSEN, SENTENCE_WEIGHTS, Kind, kind_of, models_folder
from speech.models._unpack import unpack


def install(
    source: str, out: TextIO, *, mirror: str | None = None, sha256: str | None = None
) -> tuple[Kind, Path]:
    """Install a model by name or URL, or from a folder, an archive or a voice's .onnx file.

    It becomes the one in use. Progress is shown on `out`.
    """
    local, pinned = Path(source).expanduser(), official(source)
    with _staging(out, wait=bool(pinned)) as files:
        if local.exists():
            name = _copy(local, files, sha256)
        elif model := on_the_hub(source):
            if sha256:
                raise SpeechError(
                    f"{source}: --sha256 is for an archive, and this model is several files"
                )
            folder = models_folder() / model.name
            if pinned and kind_of(folder) is model.kind and _loads(model.kind, folder):
                folder.touch()
                return model.kind, folder
            name = _from_the_hub(model, files, out, mirror)
        else:
            name = _from_an_archive(source, files, out, mirror, sha256)
        kind, folder = _admit(files, name, source)
        folder.touch()
    return kind, folder


def provide(model: HubModel) -> Path:
    """Fetch a model that a command needs now. Which one is in use does not change."""
    folder, out = models_folder() / model.name, sys.stderr
    with _staging(out, wait=True) as files:
        if kind_of(folder) is not model.kind:  # the process that we waited for may have fetched it
            _admit(files, _from_the_hub(model, files, out, None), model.name)
            os.utime(folder, (NEVER_CHOSEN, NEVER_CHOSEN))
    return folder


@contextlib.contextmanager
def _staging(out: TextIO, *, wait: bool) -> Iterator[Path]:
    """Give an empty folder beside the models, so that an install's last step is a rename.

    A lock lets only one install run at a time.
    """
    home = models_folder()
    home.mkdir(parents=True, exist_ok=True)
    lock, staging = filelock.FileLock(home / ".lock"), home / ".installing"
    try:
        held = lock.acquire(timeout=0)
    except filelock.Timeout:
        if not wait:
            raise SpeechError(f"{home}: another install is running") from None
        print(f"Waiting for another install in {home}", file=out, flush=True)
        held = lock.acquire()
    with held:
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir()
        try:
            # A new name each time, since a killed install's converter may still be writing.
            (files := Path(tempfile.mkdtemp(dir=staging), "files")).mkdir()
            yield files
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _copy(source: Path, files: Path, sha256: str | None) -> str:
    if source.is_dir():
        if sha256:
            raise SpeechError(f"{source}: --sha256 is for a file, and this is a folder")
        shutil.copytree(_only_model(source, str(source))[1], files, dirs_exist_ok=True)
        source = source.resolve()
        return source.parent.name if source.name in ("model", "data") else source.name
    if sha256:
        verify(source, Checksum("sha256", sha256.lower()), str(source))
    if source.suffix == ".onnx":
        for file in (source, source.with_suffix(".onnx.json")):
            shutil.copyfile(file, files / file.name)
    else:
        unpack(source, files, str(source))
    return source.name


def _from_the_hub(model: HubModel, files: Path, out: TextIO, mirror: str | None) -> str:
    try:
        wanted = list(hub_files(model, mirror))
        kept = _kept_downloads(model.name)
        print(f"Fetching the {model.kind} model {model.name}", file=out, flush=True)
        for each in wanted:
            download(each, kept / each.name, out)
    except DownloadError as error:
        raise SpeechError(
            f"{error}. Run this again to resume. With no network, run "
            f"`boxalarm models install {model.name}` on a machine that has one, and copy the "
            f"folder that it makes to {models_folder() / model.name}"
        ) from None
    if "model.safetensors" in model.files:
        print("Converting it", file=out, flush=True)
        _convert(kept, files)
    else:
        for each in wanted:
            (kept / each.name).rename(files / each.name)
    shutil.rmtree(kept)
    return model.name


def _from_an_archive(
    source: str, files: Path, out: TextIO, mirror: str | None, sha256: str | None
) -> str:
    wanted = archive(source, mirror, sha256)
    kept = _kept_downloads(wanted.name)
    try:
        download(wanted, kept / "archive", out)
    except DownloadError as error:
        raise SpeechError(f"{error}; a local folder or archive works too") from None
    whole = (kept / "archive").rename(files.with_name("archive"))
    shutil.rmtree(kept)
    unpack(whole, files, wanted.url)
    return wanted.name


def _kept_downloads(name: str) -> Path:
    """The folder for a model's downloads. It outlasts a failure, so that they can resume."""
    folder = models_folder() / ".downloads" / _folder_name(name)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _convert(source: Path, target: Path) -> None:
    """Convert Whisper's weights, in a process of its own so that all the memory is given back."""
    command = sys.executable, "-P", Path(__file__).with_name("_convert.py"), source, target
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        last_words = done.stderr.strip().rpartition("\n")[2]
        cause = last_words or "it was killed, perhaps for want of memory; `base` needs less"
        raise SpeechError(f"{source}: cannot convert this model ({cause})")


def _only_model(folder: Path, source: str) -> tuple[Kind, Path]:
    places = [folder, *folder.glob("[!._]*/"), *folder.glob("[!._]*/*/")]
    found = [(kind, place) for place in places if (kind := kind_of(place))]
    if len(found) > 1 and found[0][1] != folder and found[1][1].parent != found[0][1]:
        raise SpeechError(f"{source}: holds more than one model; install them one at a time")
    if not found:
        raise SpeechError(f"{source}: holds no Vosk model, faster-whisper model or Piper voice")
    return found[0]


def _admit(files: Path, name: str, source: str) -> tuple[Kind, Path]:
    """Check that a model loads, and move it among the installed ones.

    From then on it is used without being named, so a damaged one must not get that far.
    """
    kind, folder = _only_model(files, source)
    if not _loads(kind, folder):
        raise SpeechError(f"{source}: this {kind} model does not load; nothing was installed")
    return kind, _move(folder, models_folder() / _folder_name(name), files.with_name("replaced"))


def _loads(kind: Kind, folder: Path) -> bool:
    """Whether a model loads. It is tried in a child, since a damaged one can crash its library."""
    worker = Worker(kind, folder / SENTENCE_WEIGHTS if kind is Kind.SENTENCE else folder)
    try:
        worker.load()
    except SpeechError:
        return False
    finally:
        worker.close()
    return True


def _folder_name(name: str) -> str:
    bare = re.sub(r"\.(zip|whl|onnx|tgz|tar(\.\w+)?)$", "", name)
    return re.sub(r"[^\w.-]+", "-", bare).strip(".") or "model"


def _move(folder: Path, target: Path, aside: Path) -> Path:
    if target.exists():
        target.rename(aside)
    try:
        folder.rename(target)
    except BaseException:
        if aside.exists():
            aside.rename(target)
        raise
    return target
