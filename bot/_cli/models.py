"""`boxalarm models`: install and list speech models and voices."""

import argparse
import json
import sys

from speech import SpeechError
from speech.models import (
    BEST_VOICE,
    DEFAULTS,
    NOMINATOR,
    SUGGESTED,
    Kind,
    in_use,
    installed,
    models_folder,
)


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(action=_list, json=False)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")
    job = "download a model, or copy one from a folder or an archive"
    install = actions.add_parser("install", help=job, description=job)
    install.set_defaults(action=_install)
    install.add_argument(
        "source",
        nargs="?",
        metavar="NAME|PATH|URL",
        help="a name from `boxalarm models list`, a folder or an archive "
        "(default: the default Whisper, voice and sentence model)",
    )
    install.add_argument("--sha256", metavar="HEX", help="the checksum that an archive must have")
    install.add_argument(
        "--mirror", metavar="URL", help="a server to use in place of the usual one"
    )
    job = "show what is installed and what can be"
    listing = actions.add_parser("list", help=job, description=job)
    listing.add_argument("--json", action="store_true", help="print the installed as JSON Lines")


def run(args: argparse.Namespace) -> None:
    args.action(args)


def _install(args: argparse.Namespace) -> None:
    if args.source:
        if args.source == BEST_VOICE:
            _install_one(DEFAULTS[Kind.VOICE], args)  # its stand-in
        _install_one(args.source, args)
        return
    for source in (NOMINATOR, *DEFAULTS.values()):  # the later Whisper is the one that is used
        _install_one(source, args)
    try:
        _install_one(BEST_VOICE, args)
    except SpeechError as error:
        print(f"{error}. Until then the voice is {DEFAULTS[Kind.VOICE]}.", file=sys.stderr)


def _install_one(source: str, args: argparse.Namespace) -> None:
    from speech.models.install import install

    kind, folder = install(source, sys.stdout, mirror=args.mirror, sha256=args.sha256)
    print(f"Installed {folder.name} in {folder.parent}.")
    print(f"It is the {kind} model from the next start, unless the configuration names another.")


def _list(args: argparse.Namespace) -> None:
    rows = [
        (kind, folder.name, folder, folder == in_use(kind))
        for kind in Kind
        for folder in installed(kind)
    ]
    if args.json:
        for kind, name, folder, default in rows:
            print(
                json.dumps(
                    {"kind": kind.lower(), "name": name, "path": str(folder), "default": default}
                )
            )
        return
    print(f"Installed (in {models_folder()}; * is used unless the configuration names another):")
    for kind, name, _, default in rows:
        print(f"  {'*' if default else ' '} {kind:8} {name}")
    for kind, name in DEFAULTS.items():
        if not in_use(kind):
            print(f"    {kind:8} none yet; {name} is fetched when it is first needed")
    print("\nFor `boxalarm models install NAME`:")
    for name, what in SUGGESTED.items():
        print(f"    {name:30} {what}")
