"""Printing on a terminal. This file loads no library, so that any command may use it."""

import json
import re


def printable(text: str) -> str:
    """Users' text must not carry escape sequences to a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def elapsed(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{second:02}"
        if minutes >= 60
        else f"{minutes:02}:{second:02}"
    )


def print_json(value: object) -> None:
    print(json.dumps(value), flush=True)
