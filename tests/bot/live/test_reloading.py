"""People and cards are reread while the service runs."""

import signal

import pytest

from bot._live.config_file import ConfigFile
from engine import EngineError
from rig.instance import CHIEF, DISPATCHER, PARTNER, STRANGER, TONEOUT, configure


def test_people_change_without_a_restart_and_a_bad_file_changes_nothing(tmp_path, api, run):
    bot = run(configure(tmp_path, api), "--console")
    configure(tmp_path, api, telegram={"dispatchers": [PARTNER], "chiefs": [STRANGER]})
    api.wait(PARTNER, "people were reloaded")
    api.type(DISPATCHER, "/mayday")
    api.wait(DISPATCHER, "not allowed")

    bot.config.write_text("[telegram]\nchiefs = [")
    api.wait(PARTNER, "the old one stands")
    assert "not valid TOML" in bot.type("/status")
    bot.process.send_signal(signal.SIGHUP)
    bot.wait("trouble", 3)
    api.type(PARTNER, "/mayday")
    api.wait(STRANGER, "MAYDAY")
    assert not api.to(CHIEF, "MAYDAY")


@pytest.mark.parametrize(
    ("change", "table"),
    [
        ({"voice": {"pace": 1.5}}, "[voice]"),
        ({"telegram": {"token_env": "OTHER"}}, "[telegram]"),
        ({"discord": {}}, "[discord]"),
    ],
)
def test_what_needs_a_restart_is_named_until_it_is_put_back(tmp_path, api, change, table):
    file = ConfigFile(configure(tmp_path, api))
    assert file.refresh(asked=True) is None
    configure(tmp_path, api, **change)
    assert f"Changes to {table} wait for a restart" in file.refresh(asked=False)
    assert list(file.directory.services) == ["telegram"]
    configure(tmp_path, api)
    assert file.refresh(asked=False)
    assert file.fault is None


def test_an_emptied_file_takes_nobody_off_the_list(tmp_path, api):
    file = ConfigFile(path := configure(tmp_path, api))
    path.write_text("")
    assert "[telegram]" in file.refresh(asked=False)
    assert file.directory.services["telegram"].chiefs == (CHIEF,)


def test_a_file_that_was_spoiled_while_we_ran_does_not_stop_the_next_start(tmp_path, api):
    file = ConfigFile(path := configure(tmp_path, api))
    configure(tmp_path, api, telegram={"chiefs": [PARTNER]})
    file.refresh(asked=False)
    path.write_text("[telegram]\nchiefs = [")
    file.refresh(asked=False)
    restarted = ConfigFile(path)
    assert restarted.config.telegram.chiefs == (PARTNER,)
    assert restarted.config.division.cards == tmp_path / "cards"
    assert "last good version is in use" in restarted.fault
    assert "not valid TOML" in restarted.fault

    configure(tmp_path, api)
    assert restarted.refresh(asked=False)
    assert restarted.fault is None
    path.write_text("[spoiled while stopped")
    with pytest.raises(EngineError, match="not valid TOML"):
        ConfigFile(path)


def test_a_card_and_a_roster_that_were_spoiled_while_we_ran_outlast_a_restart(tmp_path, run):
    bot = run(config := configure(tmp_path), "--console")
    for name in ("millbrook-21.csv", "departments.csv"):
        (tmp_path / "cards" / name).write_bytes(bytes(100))
    bot.wait("trouble", 2)
    bot.kill()

    bot = run(config, "--console")
    told = " ".join(bot.wait("trouble", count)["text"] for count in (1, 2))
    for said in (told, bot.type("/status")):
        assert "millbrook-21.csv" in said
        assert "departments.csv" in said
    bot.type(TONEOUT, "/confirm")
    assert bot.wait("due", apparatus="truck")["department"] == "Fairview"
