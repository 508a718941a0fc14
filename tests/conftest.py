import contextlib
import itertools
import os
import signal
from pathlib import Path

import pytest

from rig import models
from rig.dispatch import Dispatch
from rig.division import REGION
from speech import SpeechError

# Each takes minutes. Begun last, it would leave the other workers idle.
SLOWEST = ("test_real_radio", "test_installed", "test_backup_center", "test_ears")


# What `make quick` leaves out: these need a model, a browser, a server or a Debian package.
NOT_QUICK = """
    bot/live bot/web bot/records/test_on_the_console.py bot/test_cards_command.py
    bot/test_commands.py bot/test_installed.py bot/test_listening.py bot/test_models_command.py
    bot/test_notify.py bot/test_real_radio.py bot/test_uploads.py
    cards/test_older_files.py cards/test_scans.py cards/test_shared_samples.py
    engine/test_store.py
    radio/test_files.py radio/test_listener.py radio/test_mdc.py radio/test_programme.py
    radio/test_ptt.py radio/test_streams.py radio/test_tones.py radio/test_transmissions.py
    radio/test_transmitter.py speech/hearing speech/test_kokoro.py speech/test_voice.py
    speech/understanding/test_net.py
""".split()


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only tests that need nothing fetched")


def pytest_ignore_collect(collection_path, config):
    left_out = (Path(__file__).parent / name for name in NOT_QUICK)
    return (config.getoption("quick") and collection_path in left_out) or None


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem not in SLOWEST)


def pytest_sessionstart(session):
    """Here, and not in a fixture, so that no test's time-out counts the first download."""
    # A shell's background job ignores Ctrl-C, and so would the programs that tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Tests start hundreds of processes, and compiling the product takes each over half a second.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if session.config.getoption("quick"):
        return
    try:
        models.fill_cache()
    except SpeechError as error:
        warning = pytest.PytestWarning(f"tests that hear or speak will fail: {error}")
        session.config.issue_config_time_warning(warning, stacklevel=2)


@pytest.fixture(autouse=True, scope="session")
def _cached_models(tmp_path_factory):
    """Whatever this machine has installed, tests get Whisper tiny unless they name another."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOXALARM_MODELS", str(models.link_cache(tmp_path_factory.mktemp("models"))))
        patch.setenv("HF_ENDPOINT", models.NO_HUB)
        yield


@pytest.fixture
def default_whisper(tmp_path_factory, monkeypatch):
    """Whisper small.en, for a test that needs its words understood."""
    folder = models.with_the_default_whisper(tmp_path_factory.mktemp("models"))
    monkeypatch.setenv("BOXALARM_MODELS", str(folder))


@pytest.fixture
def center(tmp_path):
    """Makes centres: `center()`, `center("division-131")`."""
    numbers = itertools.count()
    with contextlib.ExitStack() as stack:

        def make(profile="division-4", path=None, **options):
            made = Dispatch(path or tmp_path / f"{next(numbers)}.db", profile, **options)
            stack.callback(made.close)
            return made

        yield make


@pytest.fixture
def idle(center):
    return center()


@pytest.fixture
def fire(idle):
    """Alder Box 46 A-R is out at the Box level."""
    idle.out()
    return idle


@pytest.fixture
def region(center):
    """The division with its neighbours, teams and dispatch centres."""
    return center(binder=REGION)
