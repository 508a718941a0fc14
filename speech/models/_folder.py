"""The folder of installed speech models. Each model's modification time is when it was chosen."""

import os
from enum import StrEnum
from pathlib import Path

NEVER_CHOSEN = 0  # the time of a model that was fetched only because a command needed it
SENTENCE_WEIGHTS = "model_quantized.onnx"


class Kind(StrEnum):
    VOSK = "Vosk"
    WHISPER = "Whisper"
    VOICE = "voice"
    SENTENCE = "sentence"


def models_folder() -> Path:
    if chosen := os.environ.get("BOXALARM_MODELS"):
        return Path(chosen).expanduser()
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(data, "boxalarm", "models")


def kind_of(folder: Path) -> Kind | None:
    """What sort of model a folder holds, by its files."""
    if (folder / "am" / "final.mdl").is_file() or (folder / "final.mdl").is_file():
        return Kind.VOSK
    if all((folder / name).is_file() for name in ("model.bin", "config.json", "tokenizer.json")):
        return Kind.WHISPER
    if all((folder / name).is_file() for name in (SENTENCE_WEIGHTS, "tokenizer.json")):
        return Kind.SENTENCE
    voices = [file for file in folder.glob("*.onnx") if file.with_suffix(".onnx.json").is_file()]
    return Kind.VOICE if len(voices) == 1 or is_kokoro(folder) else None


def is_kokoro(folder: Path) -> bool:
    """Whether a folder holds Kokoro's model with one of its voices."""
    shared = all((folder / name).is_file() for name in ("model.onnx", "tokenizer.json"))
    return shared and len(list(folder.glob("*.bin"))) == 1


def installed(kind: Kind) -> list[Path]:
    """The latest chosen first."""
    found = [f for f in models_folder().glob("[!.]*/") if kind_of(f) is kind]
    return sorted(found, key=lambda folder: (-folder.stat().st_mtime, folder.name))
