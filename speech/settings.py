"""The `[speech]` table of the configuration."""

from dataclasses import dataclass, field
from typing import Literal

MOST_THREADS = 64


@dataclass(frozen=True)
class HearingSettings:
    """A model is a folder, or the name of an installed one. None means the best one installed."""

    engine: Literal["auto", "vosk", "whisper"] = "auto"
    whisper_model: str | None = None
    vosk_model: str | None = None
    # For Vosk: a written word, and how it sounds in words that the model has.
    aliases: dict[str, str | tuple[str, ...]] = field(default_factory=dict)
    threads: int | None = None  # for each call to Whisper; None suits the machine
    device: Literal["auto", "cpu", "cuda"] = "auto"

    def __post_init__(self) -> None:
        if self.threads is not None and not 1 <= self.threads <= MOST_THREADS:
            raise ValueError(f"threads must be from 1 to {MOST_THREADS}")
