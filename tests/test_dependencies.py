"""Each dependency is used, and a command loads only the libraries that it uses."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import grimp
import pytest

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
# Another library loads each of these for us.
INDIRECT = {"defusedxml", "psycopg", "tzdata"}
# We name these only to use the library that brings them.
BROUGHT = {"pdfminer-six", "yarl"}

LARGE = {"aiohttp", "av", "jinja2", "numpy", "rich", "sqlalchemy"}
# These wait until a configuration, a file or a model calls for them.
ON_DEMAND = {
    *("apprise", "discord", "telegram", "psycopg", "huggingface_hub"),
    *("cv2", "docx", "openpyxl", "pdfplumber", "rapidocr", "reportlab"),
    *("ctranslate2", "faster_whisper", "onnxruntime", "piper", "vosk"),
}


def normalised(requirement):
    return re.sub(r"[_.]", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def test_what_is_declared_is_what_is_imported():
    ours = PROJECT["tool"]["importlinter"]["root_packages"]
    graph = grimp.build_graph(*ours, include_external_packages=True, cache_dir=None)
    others = {name.partition(".")[0] for name in graph.modules} - {*ours, *sys.stdlib_module_names}
    distributions = packages_distributions()
    providers = {name: set(map(normalised, distributions[name])) for name in others}
    declared = set(map(normalised, PROJECT["project"]["dependencies"]))
    assert [name for name in others if not providers[name] & (declared | BROUGHT)] == []
    assert declared.difference(*providers.values()) == INDIRECT


@pytest.mark.parametrize(
    ("commands", "used"),
    [
        ("init models unkey cards", set()),
        ("backup restore log users", {"sqlalchemy"}),
        ("tones", {"av", "numpy", "rich"}),
        ("replay demo", {"av", "numpy", "rich", "sqlalchemy"}),
        ("run doctor", LARGE),
    ],
)
def test_a_command_loads_only_the_libraries_that_it_uses(commands, used):
    imports = "".join(f"import bot._cli.{name}\n" for name in commands.split())
    program = f"{imports}import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert set(loaded) & (LARGE | ON_DEMAND) <= used
