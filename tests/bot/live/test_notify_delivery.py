"""[[notify]] in the running service: real Apprise, to loopback HTTP and SMTP servers."""

import contextlib

import pytest
from apprise.plugins.twilio import NotifyTwilio

from rig.instance import TONEOUT, RunningTerm, configure
from rig.machine import wait_until
from rig.notify_servers import MailServer, Webhooks

SECRET = "s3cretT0ken"


@pytest.fixture
def hooks():
    with Webhooks() as server:
        yield server


def test_with_no_chat_at_all_pages_outlast_an_outage_a_kill_and_a_reordering(tmp_path, hooks, run):
    smtp = MailServer()
    env = {
        "PAGER": f"json://user:{SECRET}@{hooks.host}/pager/{SECRET}",
        "DESK": f"json://{hooks.host}/desk/{SECRET}",
        "MAIL": smtp.url(f"&name={SECRET}"),
    }
    entries = [{"url_env": "PAGER", "sms": True}, {"url_env": "MAIL"}]
    entries.append({"url_env": "DESK", "to": "dispatchers"})
    hooks.chaos = lambda route: 503 if route == "pager" else None
    first = run(configure(tmp_path, notify=entries), "--console", env=env)
    first.type(TONEOUT, "/confirm", "/mayday Ashford is missing", "/clear")
    hooks.wait("desk", "Messages to $PAGER are held up: it answered 503")
    hooks.wait("desk", "Messages to $MAIL are held up: there is no connection")
    first.kill()
    stored = b"".join(file.read_bytes() for file in (tmp_path / "data").iterdir())
    assert b"PAGER" in stored
    assert SECRET.encode() not in stored

    hooks.chaos = lambda route: None
    with smtp:
        second = run(configure(tmp_path, notify=entries[::-1]), env=env)
        assert "Due: Ashford Engine" in smtp.wait("BOX ALARM Millbrook Box 21").get_content()
        assert smtp.mail[0]["X-Priority"] == "1"
    assert hooks.wait("pager", "BOX ALARM").text.startswith(
        "BOX ALARM Millbrook Box 21. 410 Maple Street. Staging: the school."
    )
    assert [it.text.split()[0] for it in hooks.to("pager")] == ["MAYDAY", "console", "BOX"]
    assert not hooks.to("desk", "Map:")
    assert SECRET not in str([(bot.errors, bot.events) for bot in (first, second)])


def test_the_dispatchers_are_told_when_chat_is_down(tmp_path, api, hooks, run):
    api.stop()
    entry = {"url_env": "DESK", "to": "dispatchers", "alerts_only": True}
    run(configure(tmp_path, api, notify=[entry]), env={"DESK": f"json://{hooks.host}/desk"})
    assert hooks.wait("desk", "Telegram commands are not arriving")


def test_one_bad_number_does_not_have_the_others_paged_again_by_a_restart(
    tmp_path, hooks, monkeypatch
):
    monkeypatch.setattr(NotifyTwilio, "notify_sms_url", f"{hooks.url}/twilio")
    monkeypatch.setenv("SMS", f"twilio://AC{'a' * 32}:{SECRET}@15550100000/15550100001/15550100002")
    hooks.refusing = {"+15550100002"}
    with contextlib.closing(RunningTerm(configure(tmp_path, notify=[{"url_env": "SMS"}]))) as duty:
        duty.type("/mayday")
        wait_until(lambda: "only some" in "".join(duty.troubles))
        hooks.refusing = set()
        duty.restart()
        wait_until(lambda: not duty.term.desk.log.letters())
    assert [posted.fields["To"] for posted in hooks.sent] == ["+15550100001", "+15550100002"]


def test_a_slow_entry_delays_nobody_and_not_even_its_own_mayday(tmp_path, hooks, monkeypatch):
    names = [f"SLOW{number}" for number in range(8)]
    for name in (*names, "QUICK"):
        monkeypatch.setenv(name, f"json://{hooks.host}/{name}")
    hooks.faults.update({name: ["hang"] for name in names})
    config = configure(tmp_path, notify=[{"url_env": name} for name in (*names, "QUICK")])
    with contextlib.closing(RunningTerm(config)) as duty:
        duty.type(TONEOUT, "/confirm")
        hooks.wait("QUICK", "BOX ALARM")
        wait_until(lambda: hooks.injected["hang"] == len(names))
        duty.type("/mayday")
        assert all(hooks.wait(name, "MAYDAY") for name in (*names, "QUICK"))
        assert not any(hooks.to(name, "BOX ALARM") for name in names)
