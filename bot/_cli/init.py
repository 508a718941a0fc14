"""`boxalarm init`."""

import argparse
import json
import shutil
from pathlib import Path

from bot import _starter
from bot._cli._shared import add_profile
from bot._config import DEFAULT_FILE, find_config
from bot._errors import BotError
from bot._live.private_files import write_private
from bot._starter import unit
from cards.sample import SAMPLE_DIVISION
from engine.profile import BUILT_IN, built_in_profiles, load_profile
from speech.models import DEFAULTS, in_use

_STARTER = Path(_starter.__file__).parent


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this one")
    parser.add_argument(
        "--unit", action="store_true", help="only write the systemd unit, in place of the old one"
    )
    add_profile(parser)


def run(args: argparse.Namespace) -> None:
    config: Path = args.config or args.folder / DEFAULT_FILE
    folder, profile = config.parent, args.profile or "division-4"
    if args.unit:
        (folder / unit.NAME).write_text(unit.written_for(find_config(config).resolve()), "utf-8")
        print(f"{folder / unit.NAME}: copy it to {unit.INSTALLED}, then `systemctl daemon-reload`")
        return
    if config.exists():
        raise BotError(f"{config}: already exists; edit it, or name another folder")
    load_profile(profile)
    built_in = profile.lower() in built_in_profiles()
    chosen = profile.lower() if built_in else str(Path(profile).resolve())

    folder.mkdir(parents=True, exist_ok=True)
    cards = folder / "cards"
    if not (cards.exists() and any(cards.iterdir())):
        shutil.copytree(SAMPLE_DIVISION, cards, dirs_exist_ok=True)
        print(f"{cards}: sample cards of an invented division; replace them with yours")
    _write(folder / unit.NAME, unit.written_for(config.resolve()), "a systemd unit")
    if built_in:
        wording = (BUILT_IN / f"{chosen}.toml").read_text("utf-8")
        _write(
            folder / "profile.toml",
            wording,
            "if yours differs, edit this and name it in division.profile",
        )
    text = _example().replace('profile = "division-4"', f"profile = {json.dumps(chosen)}")
    write_private(config, text.encode())  # its addresses may come to hold passwords
    print(f"{config}: the configuration; it listens to nothing and transmits nothing yet")
    if not all(map(in_use, DEFAULTS)):
        print("`boxalarm models install` fetches the speech models (1 GB); so does their first use")
    print(f"Next: boxalarm doctor --config {config}, then boxalarm run --console --config {config}")


def _example() -> str:
    # A wheel carries it in the package; a checkout keeps it at the top, where people look.
    places = (_STARTER / "config.example.toml", _STARTER.parents[1] / "config.example.toml")
    return next(place for place in places if place.exists()).read_text("utf-8")


def _write(path: Path, text: str, what: str) -> None:
    if not path.exists():
        path.write_text(text, "utf-8")
        print(f"{path}: {what}")
