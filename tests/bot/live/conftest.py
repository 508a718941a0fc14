import contextlib

import pytest
from discord.gateway import DiscordWebSocket
from discord.http import Route

from rig.bot_api import TOKEN, BotApi, bot_api
from rig.discord_api import DiscordApi
from rig.instance import CHIEF, DISPATCHER, Instance, RunningTerm, configure
from rig.postgres import postgres
from rig.radio_parts import pulse_audio, rigctld


@pytest.fixture
def api():
    with bot_api() as server:
        yield server


@pytest.fixture
def run():
    """Starts `boxalarm run`. Afterwards, no instance may have crashed or logged the token."""
    instances = []

    def start(*arguments, **options):
        instances.append(Instance(*arguments, **options))
        return instances[-1].ready()

    yield start
    for instance in instances:
        instance.kill()
    output = "".join(line for each in instances for line in (*each.errors, str(each.events)))
    assert "Traceback" not in output
    assert TOKEN.partition(":")[2] not in output


@pytest.fixture
def on_duty(tmp_path, monkeypatch):
    for owner, name in ((Route, "BASE"), (DiscordWebSocket, "DEFAULT_GATEWAY")):
        monkeypatch.setattr(owner, name, getattr(owner, name))  # to be put back
    with contextlib.ExitStack() as stack:

        def start(server, **people):
            if isinstance(server, BotApi):
                path = configure(tmp_path, server, telegram=people)
            else:
                people = {"dispatchers": [DISPATCHER], "chiefs": [CHIEF]} | people
                path = configure(tmp_path, discord=server.settings | people)
            return stack.enter_context(contextlib.closing(RunningTerm(path)))

        yield start


@pytest.fixture
def discord():
    with DiscordApi() as server:
        yield server


@pytest.fixture
def pulse():
    with pulse_audio() as server:
        yield server


@pytest.fixture
def rig():
    with rigctld() as dummy:
        yield dummy


@pytest.fixture(scope="module")
def database_server():
    with postgres() as server:
        yield server
