"""The HTML templates of the files that the log is exported to. They escape all that they show."""

import base64
import functools
import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import jinja2

TEMPLATES = Path(__file__).with_name("templates")


def environment(*more_folders: Path) -> "jinja2.Environment":
    import jinja2  # a listing or a search has no use for it

    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*more_folders, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.globals |= {"asset": asset, "digest": digest}
    return made


@functools.cache
def template(name: str) -> "jinja2.Template":
    return environment().get_template(name)


@functools.cache
def asset(name: str) -> str:
    """A style sheet or script, which an exported page carries inside itself."""
    return (TEMPLATES / name).read_text(encoding="utf-8")


def digest(name: str) -> str:
    """How a Content-Security-Policy lets that one asset through."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(asset(name).encode()).digest()).decode()}'"
