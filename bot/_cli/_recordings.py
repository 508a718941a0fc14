"""What the subcommands that read recordings need."""

import argparse
import contextlib
import dataclasses
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace
from rich.console import Console
from rich.progress import Progress

from bot._config import DEFAULT_FILE, FILE_VARIABLE, Config, load_config
from engine.terms import IFERN
from radio.audio import RATE, Samples
from radio.recordings import AudioFile
from radio.settings import InputSettings

LONG_FILE_SECONDS = 120


def add_digital(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--digital", action="store_true", help="the audio is from a P25 or DMR receiver"
    )


def config_for_recordings(args: argparse.Namespace, **division: object) -> Config:
    """The configuration, if there is one, with the command line's choices over it."""
    found = args.config or os.environ.get(FILE_VARIABLE) or DEFAULT_FILE.exists()
    config = load_config(args.config) if found else Config()
    given = {"profile": args.profile, **division}
    chosen = replace(config.division, **{k: v for k, v in given.items() if v is not None})
    ifern = config.receive.get(IFERN, InputSettings())
    ifern = dataclasses.replace(ifern, digital=ifern.digital or args.digital)
    return replace(config, division=chosen, receive={**config.receive, IFERN: ifern})


def warn(text: str) -> None:
    print(f"boxalarm: warning: {text}", file=sys.stderr)


def blocks_with_progress(path: Path) -> Iterator[Samples]:
    """A recording's audio. A long one shows its progress on standard error."""
    audio = AudioFile(path)
    if not audio.duration or audio.duration < LONG_FILE_SECONDS:
        yield from audio.blocks(warn)
        return
    # A bar would be drawn through the output when both go to one terminal.
    bar = sys.stderr.isatty() and not sys.stdout.isatty()
    with contextlib.ExitStack() as stack:
        progress = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
        task = progress.add_task(path.name, total=audio.duration)
        if bar:
            stack.enter_context(progress)
        done, tenths = 0.0, 0
        for block in audio.blocks(warn):
            yield block
            done += len(block) / RATE
            progress.update(task, completed=done)
            if not bar and tenths < (tenths := min(int(10 * done / audio.duration), 10)):
                print(f"{path.name}: {tenths * 10}%", file=sys.stderr)
