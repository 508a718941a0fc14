"""`boxalarm unkey`, for a service manager to run however the service ended."""

import argparse

from bot._config import load_config
from radio._ptt import unkey


def arguments(parser: argparse.ArgumentParser) -> None:
    """It has none of its own."""


def run(args: argparse.Namespace) -> None:
    if ptt := load_config(args.config).transmit.ptt:
        unkey(ptt)
        print("Push-to-talk is released.")
    else:
        print("No push-to-talk is configured.")
